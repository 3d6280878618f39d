"""What describes an arm's values: a mean, a median or a count, whichever suits the outcome and its primary method."""

from dataclasses import dataclass

from prepost_core.analysis.advising.two_values import baseline_is_another_measure
from prepost_core.model.results.summaries import Summary
from prepost_core.report.document import Cell
from prepost_core.report.formatting import mean_sd_cell, median_cell, share_cell
from prepost_core.report.voice import Voice


@dataclass(frozen=True)
class ArmFigure:
    name: str  # in a heading
    parts: tuple[str, ...]
    in_full: str  # in a sentence


MEAN = ArmFigure("mean (SD)", ("mean", "SD"), "mean (standard deviation)")
MEDIAN = ArmFigure("median (quartiles)", ("median", "lower quartile", "upper quartile"), "median (quartiles)")
COUNT = ArmFigure("number (%)", ("number", "%"), "number (percentage)")


def followup_figure(voice: Voice) -> ArmFigure:
    if voice.method.of_ranks:
        return MEDIAN
    return MEAN if voice.scale.is_continuous or voice.trial.primary_visit is None else COUNT


def baseline_figure(voice: Voice) -> ArmFigure:
    figure = followup_figure(voice)
    return MEAN if figure == COUNT and baseline_is_another_measure(voice.trial) else figure


def figure_cell(voice: Voice, figure: ArmFigure, summary: Summary) -> Cell:
    if figure == MEDIAN:
        return median_cell(summary.quartiles, voice.value_decimals)
    if figure == COUNT and summary.mean is not None and voice.scale.event is not None:
        no_event = voice.scale.event - 1
        return share_cell(round((summary.mean - no_event) * summary.n), summary.n)
    return mean_sd_cell(summary.mean, summary.sd, voice.value_decimals)
