"""Study files: the data as imported, every decision, and the results as saved. See docs/study-format.md."""
