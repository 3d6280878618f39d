"""prepost inspect"""

import sys
from argparse import Namespace
from dataclasses import replace

from prepost_core.model.description import Description, Layout, OutcomeCandidate
from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.messages.words import count, listed, quoted, quoted_list
from prepost_core.model.settings.from_options import settings_from
from prepost_core.model.source import Source
from prepost_core.preparing.describing import describe
from prepost_core.reading.file_reader import read_bytes
from prepost_core.reading.shapes.crossover.designs import BY_PERIOD, BY_TREATMENT
from prepost_core.reading.shapes.offers import offers_shape
from prepost_core.reading.table import Table
from prepost_core.study.opening import open_data
from prepost_core.study.study_file import Study
from prepost_gui.cli.common import print_json
from prepost_gui.cli.flags import given_options


def run(arguments: Namespace) -> int:
    settings = settings_from(given_options(arguments))
    opened = open_data(read_bytes(arguments.file), arguments.file.name, settings)
    table = opened.table if isinstance(opened, Study) else opened
    if table.obstacle and _may_be_a_crossover(table):  # it can be described as it stands, too
        print(QuestionError(table.obstacle), file=sys.stderr)
        table = replace(table, obstacle=None)
    if table.obstacle:
        raise QuestionError(table.obstacle)
    found = describe(table, settings)
    if arguments.json:
        print_json(_as_json(found, table.source))
    else:
        print(f"{table.source.name}: {found.head_count}, {count(len(table.columns), 'column')}\n")
        for heading, lines in (_sheet_lines(table.source) | _as_text(found)).items():
            for index, line in enumerate(lines):
                print(f"{'' if index else heading:<12}{line}")
    return 0


def _may_be_a_crossover(table: Table) -> bool:
    offered = any(offers_shape(table, shape) for shape in (BY_TREATMENT, BY_PERIOD))
    return offered and not offers_shape(table, "arm-columns")


def _as_json(found: Description, source: Source) -> dict[str, object]:
    return {
        "arm": found.arm,
        "control": found.control,
        "id": found.layout.id if found.layout.time else None,
        "time": found.layout.time,
        "cluster": found.cluster,
        "measures": [{"value": m.value, "baseline": m.baseline, "visits": m.visits} for m in found.measures],
        "arms": {arm.label: arm.people for arm in found.arms},
        "parameter": found.layout.parameter,
        "in_doubt": found.in_doubt,
        "people": found.people,
        "sheet": source.reading.sheet if len(source.sheets) > 1 else None,
        "within_person": found.layout.within_person,
        "person": found.layout.id if found.layout.within_person else None,
        "period": found.layout.period,
    }


def _sheet_lines(source: Source) -> dict[str, list[str]]:
    used = source.reading.sheet
    if len(source.sheets) < 2 or not used:
        return {}
    others = quoted_list([each for each in source.sheets if each != used], 8)
    return {"Sheet": [f"{quoted(used)}; choose another with --sheet: {others}"]}


def _rows_line(layout: Layout) -> str:
    if layout.time:
        return f"one for each visit: --id {layout.id or '?'} --time {layout.time}"
    return "one for each person and treatment" if layout.within_person else "one for each person"


def _design_lines(layout: Layout) -> list[str]:
    columns = {"--id": layout.id, "--period": layout.period, "--sequence": layout.sequence}
    flags = " ".join(f"{flag} {typed(name)}" for flag, name in columns.items() if name)
    return [f"each person had every treatment: --within-person {flags}"] if layout.within_person else []


def _as_text(found: Description) -> dict[str, list[str]]:
    layout = found.layout
    rows = [_rows_line(layout)]
    if layout.parameter:
        rows.append(f"several measures share a column: choose one with --keep {layout.parameter} VALUE")
    sizes = listed((f"{arm.label} ({arm.people:,})" for arm in found.arms), 16)
    arms = f"{'' if found.arm_is_sure else 'perhaps '}{found.arm}: {sizes}" if found.arm else "none found"
    cluster = (
        f"people who share a value of {found.cluster} share an arm: if those groups were randomized, give --cluster"
    )
    return {
        "Rows": rows,
        "Design": _design_lines(layout),
        "Treatments" if layout.within_person else "Arms": [arms],
        "Control": [found.control or "the labels do not say: name it with --control"],
        "Clusters": [cluster if found.cluster else "none found"],
        "Measures": list(map(_measure_line, found.measures)) or ["none found: name the columns yourself"],
        "Yes/no": [f"{listed(each.name for each in found.yes_no)}: as an outcome, give --event"]
        if found.yes_no
        else [],
    }


def _measure_line(measure: OutcomeCandidate) -> str:
    name = f"{measure.name}: " if measure.name else ""
    return f"{name}baseline {'' if measure.sure else 'perhaps '}{measure.baseline}, then {', '.join(measure.visits)}"
