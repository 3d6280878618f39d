"""The options of `prepost plan` and `prepost simulate`."""

import argparse
from collections.abc import Callable
from typing import TypeVar

from prepost_core.methods.registry import METHODS
from prepost_core.model.settings import catalogue
from prepost_core.planning.design import SCENARIOS, Design, Goal

T = TypeVar("T")


def _pair(convert: Callable[[str], T]) -> Callable[[str], tuple[T, T]]:
    def pair(text: str) -> tuple[T, T]:
        values = [convert(part) for part in text.split(",")]
        if len(values) > 2:
            raise ValueError(text)
        return values[0], values[-1]

    return pair


def _design_options(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("design", "A pair is the control, then each treatment arm.")
    add = group.add_argument
    add("--effect", type=float, metavar="X", help="treatment minus control (with --margin, default: 0)")
    add("--sd-baseline", type=float, metavar="X")
    add("--sd-followup", type=_pair(float), metavar="X[,X]")
    add("--correlation", type=_pair(float), metavar="R[,R]", help="of baseline with follow-up")
    add("--arms", type=int, metavar="N", help=f"counting the control (default: {Design.arms})")
    add("--cluster-size", type=int, metavar="N", help="people in each cluster, if clusters are randomized")
    add("--icc", type=float, metavar="R", help="the intracluster correlation")
    add("--margin", type=float, metavar="X", help="its size, to show non-inferiority or equivalence")
    add("--hypothesis", choices=catalogue.HYPOTHESES, help=f"default: {Design.hypothesis}")
    add("--better", choices=("lower", "higher"), help="which direction is good")
    return group


def plan_options(parser: argparse.ArgumentParser) -> None:
    add = _design_options(parser).add_argument
    add(
        "--proportions",
        type=_pair(float),
        metavar="P[,P]",
        dest="risks",
        help="for a yes/no outcome, in place of the effect, SDs and correlation: the shares with the event, such as "
        "0.3,0.5. A margin is then a proportion too",
    )
    add("--ratio", type=float, metavar="K", help="each treatment arm over the control (default: 1)")
    add("--power", type=float, metavar="P", help=f"of each comparison (default: {Goal.power})")
    add("--alpha", type=float, metavar="A", help=f"two-sided; a margin is tested at half (default: {Goal.alpha})")
    add("--dropout", type=float, metavar="SHARE", help="expected share without a follow-up value (default: 0)")
    add("--n", type=_pair(int), metavar="N0,N1", dest="sizes", help="give the power for these numbers of people")
    add("--population", choices=catalogue.POPULATIONS, help="homogeneous plans for OLS and a pooled covariance")
    planned = [id for id, method in METHODS.items() if method.planned or method.of_events]
    add("--primary", choices=planned, dest="method", help="for the protocol's paragraph")
    _within_person_options(parser)


def _within_person_options(parser: argparse.ArgumentParser) -> None:
    about = "Two treatments. Give --sd-difference, or --sd-followup and --within-correlation."
    add = parser.add_argument_group("crossover and paired trials", about).add_argument
    add("--within-person", action="store_true", help="each person has both treatments, in two periods")
    add("--no-periods", action="store_true", default=None, help="they have both at once, as on two limbs")
    add("--sd-difference", type=float, metavar="X", help="of the difference between a person's two follow-up values")
    add("--within-correlation", type=float, metavar="R", help="of a person's two follow-up values")
    add("--people", type=int, metavar="N", help="give the power for this number in all")


def simulate_options(parser: argparse.ArgumentParser) -> None:
    add = _design_options(parser).add_argument
    add("--n", type=_pair(int), metavar="N0,N1", dest="sizes", help="people in each arm")
    add("--preset", choices=SCENARIOS, help="one of the paper's scenarios; other options override it")
    add("--within-person", action="store_true", help=argparse.SUPPRESS)  # only to be refused with a reason
    add("--trials", type=int, default=10_000, metavar="N", help="default: 10000")
