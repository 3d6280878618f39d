"""The little that is kept in the user's profile. It holds no patient data."""
