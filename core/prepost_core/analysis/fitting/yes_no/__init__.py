"""The methods for a yes/no outcome."""
