"""A trial in which each person had every treatment: its periods, sequences and faults."""
