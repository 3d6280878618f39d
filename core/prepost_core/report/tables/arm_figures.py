"""What describes an arm's values: a mean, a median or a count, whichever suits the outcome and its primary method."""

from collections.abc import Collection
from dataclasses import dataclass

from prepost_core.analysis.advising.two_values import baseline_is_another_measure
from prepost_core.model.messages.numerals import number
from prepost_core.model.results.summaries import Summary
from prepost_core.report.document import Cell
from prepost_core.report.formatting import mean_sd_cell, median_cell, share_cell
from prepost_core.report.voice import Voice

RATIO_DECIMALS = 2


@dataclass(frozen=True)
class ArmFigure:
    name: str  # in a heading
    parts: tuple[str, ...]
    in_full: str  # where no legend is at hand


MEAN = ArmFigure("mean (SD)", ("mean", "SD"), "mean (standard deviation)")
MEDIAN = ArmFigure("median (IQR)", ("median", "lower quartile", "upper quartile"), "median (interquartile range)")
GEOMETRIC = ArmFigure(
    "geometric mean (GSD)", ("geometric mean", "GSD"), "geometric mean (geometric standard deviation)"
)
COUNT = ArmFigure("number (%)", ("number", "%"), "number (%)")


def followup_figure(voice: Voice) -> ArmFigure:
    if voice.method.of_ranks:
        return MEDIAN
    if voice.scale.own_mean:
        return GEOMETRIC
    return MEAN if voice.scale.is_continuous or voice.trial.primary_visit is None else COUNT


def baseline_figure(voice: Voice) -> ArmFigure:
    figure = followup_figure(voice)
    return MEAN if figure == COUNT and baseline_is_another_measure(voice.trial) else figure


def figure_cell(voice: Voice, figure: ArmFigure, summary: Summary) -> Cell:
    if figure == MEDIAN:
        return median_cell(summary.quartiles, voice.value_decimals)
    if figure == GEOMETRIC:
        return _geometric_cell(summary, voice.value_decimals)
    if figure == COUNT and summary.mean is not None and voice.scale.event is not None:
        no_event = voice.scale.event - 1
        return share_cell(round((summary.mean - no_event) * summary.n), summary.n)
    return mean_sd_cell(summary.mean, summary.sd, voice.value_decimals)


def _geometric_cell(summary: Summary, decimals: int) -> Cell:
    """The geometric SD is a factor, so it is rounded as a ratio whatever the outcome's unit."""
    mean, sd = summary.geometric_mean, summary.geometric_sd
    return Cell(number(mean, decimals) + ("" if sd is None else f" ({number(sd, RATIO_DECIMALS)})"), (mean, sd))


def abbreviations(figures: Collection[ArmFigure]) -> list[str]:
    """Those that the figures' names use, for a table's legend."""
    meanings = {
        GEOMETRIC: "GSD, geometric standard deviation",
        MEDIAN: "IQR, interquartile range",
        MEAN: "SD, standard deviation",
    }
    return [meaning for figure, meaning in meanings.items() if figure in figures]
