"""Analysis -> Document -> PDF, Word, Excel, text and the window. A number is formatted once."""
