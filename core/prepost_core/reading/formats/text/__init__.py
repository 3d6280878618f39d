"""Text files: their encoding, separator and quoting."""
