"""The command line's grammar."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import NoReturn

from prepost_core.methods.registry import METHODS, USUAL
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings import catalogue
from prepost_core.model.settings.file_choices import ASSUMPTIONS, READ_AS, SHAPES
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.recipes import CHANGES
from prepost_core.version import __version__
from prepost_gui.cli.planning_options import plan_options, simulate_options


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise SettingsError(f"{message[0].upper()}{message[1:]}. See “{self.prog} --help”.")


def _ids(ids: Iterable[str]) -> str:
    return ", ".join(ids)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="prepost", description="Analyse a randomized trial measured before and after treatment.")
    parser.add_argument("--version", action="version", version=f"PrePost {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        # An abbreviation that works today could become ambiguous in a later release.
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    _analyze(command("analyze", "Analyse a data file or a saved study."))
    _inspect(command("inspect", "Show the arms, measures and clusters that a data file seems to hold."))
    plan_options(plan := command("plan", "Give each method's sample size, or its power."))
    _output_options(plan)
    simulate_options(simulate := command("simulate", "Try the methods on simulated trials."))
    _method_options(simulate)
    _output_options(simulate)
    check = command("self-check", "Check that this copy reads, computes, draws and exports correctly.")
    check.add_argument("--pdf", type=Path, metavar="OUT", help="save a one-page certificate")
    return parser


def _method_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("methods").add_argument
    add("--methods", metavar="ID,...", help=f"all, or from: {_ids(METHODS)}")
    add("--population", choices=catalogue.POPULATIONS, help=f"default: {Plan.population}")
    add("--variance", metavar="ID,...", help=f"all, or from: {catalogue.DEFAULT}, {_ids(catalogue.VARIANCES)}")
    add("--covariance", metavar="ID,...", help=f"all, or from: {catalogue.DEFAULT}, {_ids(catalogue.COVARIANCES)}")
    add("--df", choices=catalogue.DEGREES_OF_FREEDOM, help=f"of HC2 and the adjusted HC (default: {Plan.df})")
    add("--level", type=float, help=f"confidence level (default: {Plan.level})")
    add("--resamples", type=int, metavar="N", help=f"for the bootstrap (default: {Plan.resamples})")
    add("--seed", type=int, metavar="N", help=f"default: {Plan.seed}")


def _output_options(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print JSON instead of tables")
    group.add_argument("--pdf", type=Path, metavar="OUT", help="write the report")
    group.add_argument("--paper", choices=("a4", "letter"), help="default: a4")
    return group


def _reading_options(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("reading", "Each is detected unless given.")
    add = group.add_argument
    add("--sheet", metavar="NAME")
    add("--header-row", type=int, metavar="N", help="the row of column names, or 0 for none")
    add("--separator", metavar="CHAR", help="one character, or tab")
    add("--decimal", metavar="point|comma")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1251")
    add("--missing-code", action="append", metavar="VALUE", help="a value that means missing; may be repeated")
    add("--shape", action="append", choices=SHAPES, metavar="HOW", help=f"to rearrange the file: {_ids(SHAPES)}")
    return group


def _inspect(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a data file")
    parser.add_argument("--json", action="store_true", help="print JSON")
    _reading_options(parser)


def _analyze(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a data file, or a .prepost study")
    add = parser.add_argument_group("columns").add_argument
    add("--arm", metavar="COL", help="the column that holds each person's arm")
    add("--control", metavar="LEVEL", help="the control arm")
    add("--treatment", action="append", metavar="LEVEL", help="with more than two arms, the one to compare")
    add("--all-arms", action="store_true", default=None, help="compare every other arm, or each --treatment named")
    add("--cluster", metavar="COL", help="the clinics or other groups that were randomized")
    add("--clusters-restart", choices=("yes", "no"), help="do their numbers start again in each arm?")
    add("--individual", action="store_true", default=None, help="each person was randomized: look for no cluster")
    add("--arm-name", nargs=2, action="append", metavar=("LEVEL", "NAME"), help="what the report calls an arm")
    add("--id", metavar="COL", help="long layout: the column that identifies the person")
    add("--time", metavar="COL", help="long layout: the column that names the visit")
    add("--covariate", action="append", metavar="COL", help="adjust for a number; may be repeated")
    add("--factor", action="append", metavar="COL", help="adjust for a category; may be repeated")
    add("--stratified-by", action="append", metavar="COL", help="of the randomization; adjusts for nothing")
    add("--column-name", nargs=2, action="append", metavar=("COL", "NAME"), help="what the report calls one of these")
    add("--column-unit", nargs=2, action="append", metavar=("COL", "UNIT"), help="such as years")
    add("--level-name", nargs=3, action="append", metavar=("COL", "LEVEL", "NAME"), help="the same for a level")
    add("--real-value", nargs=2, action="append", metavar=("COL", "VALUE"), help="it only looks like a missing code")
    add("--subgroup", metavar="COL", help="an exploratory analysis by this category")

    add = parser.add_argument_group("rows and people", "Each may be repeated. Values match as displayed.").add_argument
    for flag, purpose in (("--keep", "only rows with one of these values"), ("--exclude", "no row with one of them")):
        add(flag, nargs="+", action="append", metavar=("COL VALUE", "VALUE"), help=purpose)
    add("--reason", nargs=2, action="append", metavar=("COL", "TEXT"), help="why that column's filter removes people")
    add("--rows-only", action="append", metavar="COL", help="that column's filter picks among each person's rows")
    add("--exclude-person", nargs=2, action="append", metavar=("ID", "REASON"), help="the report gives only the reason")
    add("--one-row-each", action="store_true", default=None, help="wide layout: rows that share --id are one person")

    about = "Name one visit's items. In a wide layout each visit gets a total: q1_pre and q1_6m give NAME_pre, NAME_6m."
    add = parser.add_argument_group("built columns", about).add_argument
    for flag, purpose in (("--sum", "a new column, the sum of these"), ("--mean", "a new column, their mean")):
        add(flag, nargs="+", action="append", metavar=("NAME COL", "COL"), help=purpose)
    add("--min-items", type=int, metavar="N", help="with this many, missing items take their mean (default: all)")
    add("--rebuild", nargs=2, action="append", metavar=("COL", "KIND"), help=f"this follow-up is a: {_ids(CHANGES)}")
    add("--join", nargs="+", action="append", metavar=("SHEET", "ID"), help="add its columns by ID: ours, then its own")

    about = "Repeat these for further outcomes. The first is primary. An option given once holds for all."
    add = parser.add_argument_group("outcomes", about).add_argument
    add("--baseline", action="append", metavar="COL", help="a column or, in a long layout, a visit")
    add("--followup", action="append", metavar="COL", help="the same; with --visits, the primary one")
    add("--visits", nargs="+", action="append", metavar="VISIT", help="all the follow-ups, in time order")
    add("--average", action="store_true", default=None, help="in place of --followup: their average is primary")
    add("--visit-name", nargs=2, action="append", metavar=("VISIT", "NAME"), help="what the report calls a visit")
    add("--value", action="append", metavar="COL", help="long layout: the column that holds the outcome")
    add("--label", action="append", help="what the report calls the outcome")
    add("--unit", action="append", help="such as kg")
    add("--scale", action="append", choices=catalogue.SCALES, help="default: difference")
    add("--better", action="append", choices=("lower", "higher"), help="which direction is good")
    add("--margin", action="append", type=float, metavar="X", help="its size; on the ratio scale, a ratio")
    add("--hypothesis", action="append", choices=catalogue.HYPOTHESES, help="default: non-inferiority")

    add = _reading_options(parser).add_argument
    add("--assume", action="append", choices=ASSUMPTIONS, metavar="WHAT", help=f"of its rows: {_ids(ASSUMPTIONS)}")
    add("--read-as", action="append", nargs="+", metavar=("HOW", "COL"), help=f"from: {_ids(READ_AS)}")
    add("--scores", action="append", nargs="+", metavar="WORD=N", help="the scores of answers in words")

    _method_options(parser)
    add = parser.add_argument_group("analysis").add_argument
    add("--primary", metavar="ID", help=f"default: {USUAL.id}, or else the first of --methods")
    add("--missing", choices=catalogue.MISSING, help=f"for missing follow-up values (default: {Plan.missing})")
    add("--imputations", type=int, metavar="N", help=f"default: {Plan.imputations}")
    add(
        "--delta",
        action="append",
        type=float,
        metavar="X",
        help="added to the treatment arms' imputed values; once for each outcome",
    )
    for flag, purpose in (
        ("--sensitivity", "compare the ways of handling dropouts, and find the tipping point"),
        ("--fill-baseline", "keep people who lack a baseline or covariate, by filling it in"),
        ("--standardised", "also give the effect in standard deviations"),
        ("--holm", "adjust the outcomes' p-values for multiplicity"),
    ):
        add(flag, action="store_true", default=None, help=purpose)

    add = _output_options(parser).add_argument
    add("--docx", type=Path, metavar="OUT", help="write the report for Word")
    add("--xlsx", type=Path, metavar="OUT", help="write the tables for Excel")
    add("--r-script", type=Path, metavar="OUT", dest="r", help="write an R script, with its data beside it")
    add("--save", type=Path, metavar="OUT.prepost", help="save a study, which holds patient data")
    add("--only-used-columns", action="store_true", help="keep no other column in the saved study")
    add("--table1", nargs="+", action="extend", metavar="COL", help="further columns to describe at baseline")
    add("--table1-factor", nargs="+", action="extend", metavar="COL", help="the same, for numbers that are codes")
    add("--figures", type=Path, metavar="FOLDER", help="write each figure as a vector PDF and a 600 dpi PNG")
    add("--figure-width", choices=catalogue.FIGURE_WIDTHS, default="page", help="85 mm, or the default of 175 mm")
    add("--title")
    add("--authors")
    add("--registration", help="the trial's registration number")
    add("--prespecified", choices=("yes", "no"), help="was the primary method chosen before seeing the data?")
