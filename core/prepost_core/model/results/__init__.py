"""What an analysis yields. No number in it is NaN."""
