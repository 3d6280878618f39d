"""prepost inspect"""

from argparse import Namespace

from prepost_core.model.description import Description, OutcomeCandidate
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.messages.words import count, listed, people
from prepost_core.model.settings.from_options import settings_from
from prepost_core.preparing.describing import describe
from prepost_core.reading.file_reader import read_bytes
from prepost_core.study.opening import open_data
from prepost_core.study.study_file import Study
from prepost_gui.cli.common import print_json
from prepost_gui.cli.flags import given_options


def run(arguments: Namespace) -> int:
    settings = settings_from(given_options(arguments))
    opened = open_data(read_bytes(arguments.file), arguments.file.name, settings)
    table = opened.table if isinstance(opened, Study) else opened
    if table.obstacle:
        raise QuestionError(table.obstacle)
    found = describe(table, settings)
    if arguments.json:
        print_json(_as_json(found))
    else:
        print(f"{table.source.name}: {people(found.people)}, {count(len(table.columns), 'column')}\n")
        for heading, lines in _as_text(found).items():
            for index, line in enumerate(lines):
                print(f"{'' if index else heading:<12}{line}")
    return 0


def _as_json(found: Description) -> dict[str, object]:
    return {
        "arm": found.arm,
        "control": found.control,
        "id": found.layout.id,
        "time": found.layout.time,
        "cluster": found.cluster,
        "measures": [{"value": m.value, "baseline": m.baseline, "visits": m.visits} for m in found.measures],
        "arms": {arm.label: arm.people for arm in found.arms},
        "parameter": found.layout.parameter,
        "in_doubt": found.in_doubt,
    }


def _as_text(found: Description) -> dict[str, list[str]]:
    layout = found.layout
    rows = [
        f"one for each visit: --id {layout.id or '?'} --time {layout.time}" if layout.time else "one for each person"
    ]
    if layout.parameter:
        rows.append(f"several measures share a column: choose one with --keep {layout.parameter} VALUE")
    sizes = listed((f"{arm.label} ({arm.people:,})" for arm in found.arms), 16)
    cluster = (
        f"people who share a value of {found.cluster} share an arm: if those groups were randomized, give --cluster"
    )
    return {
        "Rows": rows,
        "Arms": [f"{'' if found.arm_is_sure else 'perhaps '}{found.arm}: {sizes}" if found.arm else "none found"],
        "Control": [found.control or "the labels do not say: name it with --control"],
        "Clusters": [cluster if found.cluster else "none found"],
        "Measures": list(map(_measure_line, found.measures)) or ["none found: name the columns yourself"],
    }


def _measure_line(measure: OutcomeCandidate) -> str:
    name = f"{measure.name}: " if measure.name else ""
    return f"{name}baseline {'' if measure.sure else 'perhaps '}{measure.baseline}, then {', '.join(measure.visits)}"
