"""A design's numbers from the open trial."""

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from prepost_core.model.messages.errors import DataError
from prepost_core.model.results.analysis import Analysis
from prepost_core.planning.design import Design, RiskDesign
from prepost_core.planning.within_person import WithinPersonDesign

D = TypeVar("D", Design, RiskDesign)


def design_from(analysis: Analysis) -> tuple[Design, float]:
    """The SDs and correlations of the control and first treatment, any clusters, and the share of dropouts.

    The effect is left at zero: the trial's own is too uncertain to plan on.
    """
    control, treatment = arms = analysis.arms[:2]
    if analysis.trial.event:
        raise DataError("This outcome is yes/no, and has no SDs or correlation. Choose another, or type the figures.")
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
    return _with_clusters(design, analysis), _dropout(analysis)


def risks_from(analysis: Analysis) -> tuple[RiskDesign, float]:
    """The same for a yes/no outcome. Both arms get the control's risk."""
    risk = analysis.arms[0].followup.mean
    if risk is None or not 0 < risk < 1:
        raise DataError("Nobody in the control arm had the event, or everybody did. Type the share that you expect.")
    return _with_clusters(RiskDesign((risk, risk)), analysis), _dropout(analysis)


def differences_from(analysis: Analysis) -> tuple[WithinPersonDesign, float]:
    """The SD of people's differences between the first treatment and the control, and the share who lack one.

    It is pooled within sequences, so that a period effect does not swell it.
    """
    trial = analysis.trial
    if (pairing := trial.pairing) is None:
        raise DataError(
            "In the open data each person had one treatment, so they give no SD of the differences. "
            "Type the figures, or choose a parallel design."
        )
    if trial.event or not analysis.scale.measure.in_outcome_units:
        raise DataError("Planning uses differences in means. Set the outcome's scale to “Difference in means” first.")
    values = np.full((len(trial.arms), pairing.people), np.nan)
    values[trial.arm, pairing.person] = trial.followup
    differences = values[1] - values[0]
    has_both = ~np.isnan(differences)
    sequence = pairing.sequences.codes
    by_sequence = [differences[has_both & (sequence == code)] for code in np.unique(sequence[has_both])]
    squares = sum(len(each) * each.var() for each in by_sequence)
    if not squares:
        raise DataError("The open data have too few varying differences to give their SD. Type the figures.")
    sd = math.sqrt(squares / (has_both.sum() - len(by_sequence)))
    return WithinPersonDesign(0, sd, periods=pairing.periods is not None), float(1 - has_both.mean())


def _with_clusters(design: D, analysis: Analysis) -> D:
    if clusters := analysis.clusters:
        found = [icc for icc in (clusters.plain_icc, clusters.adjusted_icc) if isinstance(icc, float)]
        if not found:
            raise DataError("The open data have too few clusters to give an intracluster correlation.")
        design = replace(design, cluster_size=max(round(analysis.trial.size / clusters.clusters), 2), icc=max(found))
    return design


def _dropout(analysis: Analysis) -> float:
    control, treatment = analysis.arms[:2]
    return 1 - (control.followup.n + treatment.followup.n) / (control.in_file + treatment.in_file)
