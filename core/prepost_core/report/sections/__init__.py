"""Analysis -> the blocks of a Document."""
