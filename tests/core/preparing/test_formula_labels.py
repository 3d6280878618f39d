"""A formula that was never calculated is no arm, site or other label."""

import pytest

from prepost_core.model.messages.errors import DataError
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.roles import Correction
from prepost_core.preparing.checks.formula_labels import require_calculated_labels
from support import settings_for, table_of, trial_of
from workbooks import ods, xlsx

LOOKUP = "=VLOOKUP(B2,Y1:Z9,2)"


def people(site):
    return [["arm", "pre", "post", "site"], *([("Placebo", "Drug")[i % 2], 10 + i, 20 - i * i, site] for i in range(8))]


@pytest.mark.parametrize("write", [xlsx, ods])
@pytest.mark.parametrize("role", [{"arm": "site"}, {"factors": ("site",)}, {"cluster": "site"}, {"subgroup": "site"}])
def test_it_stops_in_any_role(write, role):
    with pytest.raises(DataError, match=r"“site”, row 2.*save it again"):
        require_calculated_labels(table_of(write(people(LOOKUP))), settings_for(**role))


def test_it_does_not_stop_unused_corrected_or_on_a_row_with_no_arm():
    assert require_calculated_labels(table_of(xlsx(people(LOOKUP))), settings_for()) is None
    rows = [*people("North"), ["Drug", 1, 2, LOOKUP], [None, 1, 2, LOOKUP], ["Drug", 3, 4, "North"]]
    settings = settings_for(factors=("site",), corrections=(Correction(10, "site", LOOKUP, "South"),))
    assert require_calculated_labels(table_of(xlsx(rows)), settings) is None


@pytest.mark.parametrize("role", [{"arm": "site"}, {"covariates": ("site",)}, {"outcome": Outcome("pre", "site")}])
def test_a_whole_column_of_them_stops_the_analysis(role):
    with pytest.raises(DataError, match="save it again"):
        trial_of(xlsx(people(LOOKUP)), settings_for(**role))
