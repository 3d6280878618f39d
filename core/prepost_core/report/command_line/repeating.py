"""The provenance's rows that say how to repeat the analysis, with no patient's identifier or value in them."""

import sys
from dataclasses import replace

import prepost_resources as resources
from prepost_core.model.messages.words import listed
from prepost_core.model.settings.filters import BLANK
from prepost_core.model.settings.options import changed_options
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.model.source import Source
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.yes_no_words import says_yes
from prepost_core.report.command_line.quoting import UntypableError, shell_word, typed_options
from prepost_core.report.command_line.to_options import options_for

STUDY = "study.prepost"


class _NoCommandError(Exception):
    """Its text ends the sentence "The full command is not shown, because..."."""


def repeating_facts(source: Source, settings: Settings) -> list[tuple[str, str]]:
    program, where = "prepost", ""
    if getattr(sys, "frozen", False):
        program, where = "prepost-cli", " prepost-cli is in PrePost's own folder: put that on the PATH, or name it."
    try:
        return [
            ("To repeat it", f"Run the command below, as one line, in the folder that holds the data.{where}"),
            ("Command line", f"{program} analyze {_arguments(source, settings)}"),
        ]
    except _NoCommandError as reason:
        advice = (
            f"The full command is not shown, because {reason}. Save the study as {STUDY}, and run the command below in "
            "the same folder."
        )
        return [
            ("To repeat it", advice + where),
            ("Command line", f"{program} analyze {STUDY}"),
            ("Options in the study", _public_options(settings)),
        ]


def _arguments(source: Source, settings: Settings) -> str:
    if source.synthetic and source.name not in (example.file for example in resources.EXAMPLES):
        raise _NoCommandError("the data were simulated, and are in no file")
    if private := _private_choices(settings.roles):
        raise _NoCommandError(f"it would reveal {listed(private)}")
    if len(source.sheets) > 1:  # the window and the command line have different clues to the sheet
        settings = replace(settings, reading=replace(settings.reading, sheet=source.reading.sheet))
    if (given := options_for(settings)) is None:
        raise _NoCommandError("a choice that was made in the window has no command-line option")
    try:
        file = shell_word(f"./{source.name}" if source.name.startswith("-") else source.name)
        return " ".join([file, *typed_options(given)])
    except UntypableError:
        raise _NoCommandError("a name has characters that cannot be typed alike on every system") from None


def _private_choices(roles: Roles) -> list[str]:
    """Those that quote cells. A code such as 999 is nobody's value, but a remark that means missing may be."""
    codes = [code for each in roles.conversions for code in each.codes]
    renamed = [level for each in roles.column_names for level, _ in each.levels]
    filtered = [value for each in roles.every_filter for value in each.values]
    choices = {
        "who was excluded": roles.every_exclusion,
        "which data values were used to include or exclude people": not all(map(_names_nobody, filtered)),
        "the cells corrected": roles.corrections,
        "the spellings of arms that were merged": roles.arm_merges,
        "the values confirmed as real": roles.real_values,
        "the words that were scored": any(each.scores for each in roles.conversions),
        "the levels that were renamed": not all(map(_is_a_code, renamed)),
        "the words that mean missing": not all(map(is_number, codes)),
    }
    return [name for name, made in choices.items() if made]


def _is_a_code(level: str) -> bool:
    """Such as 1 or F. A longer level may have been renamed to hide it."""
    return len(level) <= 2


def _names_nobody(value: str) -> bool:
    """A word for yes or no. 1, Y and N could be someone's ID."""
    return value == BLANK or (says_yes(value) is not None and len(value) > 1 and value.isalpha())


def _public_options(settings: Settings) -> str:
    """Of the methods and the file's shape, which no other row of the provenance gives."""
    given = changed_options(settings.plan) | {"shape": settings.reading.shape, "assume": settings.roles.assumptions}
    return " ".join(typed_options(given))
