"""Where in a grid the table is: its header and its body."""
