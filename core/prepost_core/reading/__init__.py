"""File -> Table: the cells as they were saved, and notes on what was assumed."""
