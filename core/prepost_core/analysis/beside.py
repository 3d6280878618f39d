"""The efficient analysis, which stands beside the one that a protocol names."""

from prepost_core.model.progress import Progress
from prepost_core.model.results.analysis import Analysis


def with_beside(analysis: Analysis, progress: Progress) -> Analysis:
    return analysis
