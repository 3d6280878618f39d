"""Excel workbooks: calamine gives the values, and the XML is searched for what it does not tell."""
