"""A design's numbers from the open trial."""

import math
from dataclasses import replace

from prepost_core.model.messages.errors import DataError
from prepost_core.model.results.analysis import Analysis
from prepost_core.planning.design import Design


def design_from(analysis: Analysis) -> tuple[Design, float]:
    """The SDs and correlations of the control and first treatment, any clusters, and the share of dropouts.

    The effect is left at zero: the trial's own is too uncertain to plan on.
    """
    control, treatment = arms = analysis.arms[:2]
    if not analysis.scale.measure.in_outcome_units:
        raise DataError("Planning uses differences in means. Set the outcome's scale to “Difference in means” first.")
    if not analysis.trial.has_baseline:
        raise DataError("This outcome has no baseline to give a correlation. Choose another, or type the figures.")
    if control.correlation is None or treatment.correlation is None:
        raise DataError("The open data have too few varying values to give a correlation in each arm.")
    squares = sum((arm.baseline.n - 1) * (arm.baseline.sd or 0) ** 2 for arm in arms)
    design = Design(
        effect=0,
        sd_baseline=math.sqrt(squares / (control.baseline.n + treatment.baseline.n - 2)),
        sd_followup=(control.followup.sd or 0, treatment.followup.sd or 0),
        correlation=(control.correlation, treatment.correlation),
    )
    if clusters := analysis.clusters:
        found = [icc for icc in (clusters.plain_icc, clusters.adjusted_icc) if isinstance(icc, float)]
        if not found:
            raise DataError("The open data have too few clusters to give an intracluster correlation.")
        design = replace(design, cluster_size=max(round(analysis.trial.size / clusters.clusters), 2), icc=max(found))
    return design, 1 - (control.followup.n + treatment.followup.n) / (control.in_file + treatment.in_file)
