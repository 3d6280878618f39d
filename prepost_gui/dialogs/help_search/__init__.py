"""The search of Help: its topics, how a query finds them, and the dialog. Only the last knows Qt."""
