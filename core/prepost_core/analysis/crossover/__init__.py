"""The analysis of a trial in which each person had every treatment, in periods or on different parts of the body."""
