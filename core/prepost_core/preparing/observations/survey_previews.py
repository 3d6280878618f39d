"""A survey tool saves its author's previews and tests among the responses."""

import re

import numpy as np

from prepost_core.model.arrays import Bools
from prepost_core.model.messages.words import quoted_list
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.observations.cell_tests import NO, YES, blank, columns_named, where
from prepost_core.preparing.observations.suspects import Kind, Suspects
from prepost_core.reading.table import Column, Table

PREVIEWS = Kind(
    skip="skip-previews",
    skip_button="Leave out the previews",
    keep="keep-previews",
    keep_button="They are real responses",
    reason="a survey preview or test",
    risk="Such rows seldom come from participants.",
    are_people=False,
)

_PREVIEW = r"preview|vorschau|vista previa|aperçu|anteprima|pré-?visualização|voorbeeld"
_SAYS_SO = re.compile(rf".*(?:{_PREVIEW}|\bspam\b).*|survey test|test (?:data|response|record)|umfragetest")
_QUALTRICS_CODES = re.compile(r"(?:1|2|8|9|12|17)(?:[.,]0+)?")  # 0 is a response, 4 was imported and 16 made offline
_BY_QUALTRICS = "distributionchannel", "userlanguage", "recordeddate", "durationinseconds", "responseid"
_STATUS = "status", "responsetype", "responsestatus"
_FLAG = re.compile(r"(?:is)?(?:preview|test(?:data|record|response|entry|run|mode|submission))|istest|isspam")
# By a column's name, without its spaces and signs. The last is SoSci Survey's.
_TEST_VALUES = {
    "distributionchannel": re.compile("preview|test"),
    "mode": re.compile("pretest|orgtest|admin|debug"),
}


def survey_previews(table: Table, settings: Settings) -> Suspects | None:
    roles = settings.roles
    by_name = {re.sub(r"[\W_]", "", column.name).lower(): column for column in table.columns}
    qualtrics = next((by_name[name] for name in _BY_QUALTRICS if name in by_name), None)
    design = columns_named(table, (roles.arm, roles.time))
    marked = {
        column.name: rows
        for name, column in by_name.items()
        if column not in design and (rows := _marked(name, column, bool(qualtrics))) is not None and rows.any()
    }
    if not marked:
        return None
    evidence = (*marked, qualtrics.name) if qualtrics else tuple(marked)
    sign = f"marked in {quoted_list(marked)} as a survey preview, a test or spam"
    return Suspects(PREVIEWS, sign, evidence, np.any(list(marked.values()), axis=0))


def _marked(name: str, column: Column, by_qualtrics: bool) -> Bools | None:
    if name in _STATUS:
        rows = where(column, _SAYS_SO.fullmatch)
        texts, codes = column.distinct
        coded = np.array([bool(_QUALTRICS_CODES.fullmatch(text)) for text in texts])[codes]
        return rows | coded if by_qualtrics and _mostly_real(coded) else rows
    if name == "mode" and not where(column, "interview".__eq__).any():
        return None
    if name in _TEST_VALUES:
        return where(column, _TEST_VALUES[name].fullmatch)
    if _FLAG.fullmatch(name):
        rows = where(column, YES.fullmatch)
        return rows if _mostly_real(rows) and (rows | where(column, NO.fullmatch) | blank(column)).all() else None
    return None


def _mostly_real(marked: Bools) -> bool:
    """A code that most rows have means something else."""
    return bool(marked.mean() < 0.5)
