"""Document -> PDF, Word, Excel, HTML and text; Findings -> R."""
