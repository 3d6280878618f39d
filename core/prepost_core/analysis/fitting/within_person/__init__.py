"""The regressions of a trial in which each person had every treatment."""
