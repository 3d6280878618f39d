"""What is said to the user: errors, questions and notes, and the words and numbers in them."""
