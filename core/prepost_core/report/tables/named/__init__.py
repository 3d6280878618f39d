"""Tables of the analyses that protocols name."""
