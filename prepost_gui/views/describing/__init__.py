"""The page "Describe your trial". Each part shows what was found, and puts the answers into the settings."""
