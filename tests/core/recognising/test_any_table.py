import numpy as np
import pytest

from prepost_core.model.messages.errors import UnreadableFileError
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe, describe_chosen
from prepost_core.preparing.first_guess import first_settings
from support import table_of

NAMES = (
    "id|subject|arm|group|visit|time|week|pre|post|base|BASE|score|score_0|score_6m|cd40|cd420|chg|PARAMCD|AVAL|clinic"
    "|age|q1|q2|q3|0|-1|1.5|前|(|total|at|first|DTYPE|ANL01FL"
)
CELLS = (
    "",
    "1",
    "0|1",
    "1|2|3|",
    "Placebo|Drug|NA",
    "pre|post|Unscheduled",
    "Week 0|Week 12|wk 12|",
    "Y|",
    "2024-01-31|2024-02-01",
    "148/88|120/80",
    "1e308|-1e308|inf|0",
    "|".join(map(str, range(9))),
    "|".join(f"{value / 7:.2f}" for value in range(-50, 300)),
)


@pytest.mark.parametrize("seed", range(6))
def test_any_table_is_described_by_its_own_columns(seed):
    generator = np.random.default_rng(seed)
    for _ in range(25):
        names = generator.choice(NAMES.split("|"), generator.integers(1, 9), replace=False)
        rows = generator.choice([1, 2, 5, 40, 300])
        columns = [generator.choice(generator.choice(CELLS).split("|"), rows) for _ in names]
        try:
            table = table_of("\n".join(map(",".join, [names, *zip(*columns, strict=True)])), header_row=1)
        except UnreadableFileError:
            continue
        arm, id, time = map(str, generator.choice(table.names, 3))
        for found in (
            *(describe(table, Settings(), long) for long in (None, True, False)),
            describe_chosen(table, Settings(roles=Roles(arm))),
            describe_chosen(table, Settings(roles=Roles(arm, id=id, time=time))),
        ):
            assert {found.arm, found.cluster, found.layout.id, found.layout.time} <= {None, *table.names}
            for measure in found.measures:
                assert measure.baseline not in measure.visits
                assert set(measure.visits) <= set(found.visits if measure.value else table.names)
                measure.outcome().check()
            assert bool(first_settings(found, Settings()).roles.control) != found.in_doubt
