"""CDISC's analysis files flag the rows to analyse, and those whose values were filled in."""

from prepost_core.model.description import RowChoice
from prepost_core.model.messages.words import listed
from prepost_core.model.settings.filters import BLANK, Filter
from prepost_core.reading.table import Table


def row_choices(table: Table) -> tuple[RowChoice, ...]:
    def texts(name: str) -> set[str]:
        return {*table.column(name).written()[0]} if name in table.names else set()

    found = []
    # Baseline rows often lack the flag, which is harmless only if the baseline has a column of its own.
    if "BASE" in table.names and texts("ANL01FL") > {"Y"}:
        flagged = Filter("ANL01FL", ("Y",), rows_only=True)
        found.append(RowChoice("Only the rows flagged for analysis (ANL01FL)", flagged, usual=True))
    if "" in texts("DTYPE") and (filled := sorted(texts("DTYPE") - {""})):
        observed = Filter("DTYPE", (BLANK,), rows_only=True)
        found.append(RowChoice(f"Only observed values, and none derived by {listed(filled, 3)}", observed, usual=False))
    return tuple(found)
