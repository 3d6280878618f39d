"""Values that may be codes for missing."""
