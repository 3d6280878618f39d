"""Texts whose number takes a decision: a decimal mark, words, slashes, and the questions about them."""
