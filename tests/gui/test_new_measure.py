"""A method with a measure of its own and no standard error needs its declaration, its fit and its R call: no more."""

import json
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from in_r import assert_agreement, compared_in_r
from prepost_core.analysis.fitting.fitter import Fitter
from prepost_core.analysis.fitting.kinds import FITTERS
from prepost_core.analysis.fitting.membership import members
from prepost_core.analysis.fitting.method_results import MethodResults, result_of
from prepost_core.analysis.json_output import findings_json
from prepost_core.methods.declaration import Method
from prepost_core.methods.models import Model
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import specifications
from prepost_core.model.measures.measure import Measure
from prepost_core.model.results.result import Effect
from prepost_core.model.settings.plan import Plan
from prepost_core.model.trial import values_at
from prepost_core.report.document_builder import build_document
from prepost_gui.cli import main
from reports import VISITS, tables_of, words_of
from support import COLUMNS, DROPOUT, findings_of, pdf_pages, settings_for

CHANCE = Measure(id="chance", name="chance of a higher value", no_effect=0.5)
REACH = 0.125  # of a made-up interval


@dataclass(frozen=True, kw_only=True)
class Pairs(Model):
    needs_baseline: bool = False


class PairsFitter(Fitter):
    with_interval = True

    def fit(self, method, times):
        trial, rows = self.task.trial, []
        (specification,) = specifications(method, self.task.plan)
        for at in times:
            values = values_at(trial.followups, at)
            record = members(trial, method, ~np.isnan(values))
            for contrast in trial.contrasts:
                right, left = (values[record.people & trial.in_arm[arm]] for arm in contrast.arms)
                test = stats.mannwhitneyu(left, right, method="asymptotic")
                chance = float(test.statistic / len(left) / len(right))
                ends = (chance - REACH, chance + REACH) if self.with_interval else (None, None)
                effect = Effect(chance, None, None, float(test.pvalue), *ends)
                rows.append(result_of(trial, specification, contrast, at, record, effect))
        return MethodResults(rows)

    @staticmethod
    def r_fit(calls, row):
        return f"""local({{
          y <- lapply(split(at_visit(d, {calls.data.visits(row.at)})$followup, d$arm), na.omit)
          test <- wilcox.test(y[["1"]], y[["0"]], exact = FALSE)
          chance <- c("1" = unname(test$statistic) / prod(lengths(y)))
          list(estimate = chance, p = c("1" = test$p.value), ci_low = chance - {REACH}, ci_high = chance + {REACH})
        }})"""


TOY = Method(
    "toy",
    "Pairs",
    "Who is higher",
    "Sets each treated person against each control.",
    model=Pairs(),
    measure=CHANCE,
    variances=(),
    manuscript="a count of the pairs in which the treated person was higher",
    references=(),
)


@pytest.fixture
def chance(monkeypatch):
    """Registers the toy, and gives its estimate by counting the pairs."""
    monkeypatch.setitem(METHODS, TOY.id, TOY)
    monkeypatch.setitem(FITTERS, Pairs, PairsFitter)
    by_arm = pd.read_csv(DROPOUT).dropna(subset="post").groupby("arm").post
    gaps = np.subtract.outer(by_arm.get_group("Drug").to_numpy(), by_arm.get_group("Placebo").to_numpy())
    return (gaps > 0).mean() + (gaps == 0).mean() / 2


def toy_findings(*others):
    return findings_of(settings=settings_for(plan=Plan(("toy", *others), "toy")))


def test_the_summary_speaks_of_the_measure_and_of_no_standard_error(chance):
    text = words_of(toy_findings(), "summary")
    assert (
        f"The chance of a higher value for the outcome at follow-up was {chance:.2f} for Drug versus Placebo "
        f"(95% CI {chance - REACH:.2f} to {chance + REACH:.2f}; p = "
    ) in text
    assert "For the chance of a higher value, 0.5 means no effect." in text
    assert "is the chance of a higher value between Drug and Placebo" in text
    assert not re.search("standard error|difference", text + words_of(toy_findings(), "manuscript"), re.IGNORECASE)


def test_an_interval_is_read_against_the_measures_own_value_of_no_effect(chance):
    assert 0 < chance - REACH < 0.5 < chance + REACH
    assert "compatible with a lower value, a higher value or no effect" in words_of(toy_findings(), "summary")
    (forest,) = (each for each in build_document(toy_findings()).blocks() if getattr(each, "id", "") == "forest")
    assert forest.x.label == "Chance of a higher value, Drug versus Placebo"
    assert list(forest.layers[0].x) == [0.5, 0.5]


def test_the_tables_name_the_measure_and_mark_it_among_others(chance):
    (table_2,) = tables_of(toy_findings(), "results")
    headings, _, followup = table_2.texts()
    assert followup[headings.index("Chance of a higher value\n(95%\u00a0CI)")].startswith(f"{chance:.2f} (")
    methods = tables_of(toy_findings("ancova1"), "methods")[0]
    headings, _, toy = methods.texts()
    assert methods.title.startswith("Difference, Drug minus Placebo")
    assert [toy[headings.index(each)] for each in ("Type of SE", "SE", "df")] == ["none [a]", "–", "–"]
    assert "[a] This is the chance of a higher value, for which 0.5 means no effect." in methods.footnotes


def test_the_json_names_the_measure_and_has_null_for_what_it_lacks(chance):
    (row,) = findings_json(toy_findings())["comparisons"]
    assert (row["measure"], row["treatment"], row["against"]) == ("chance", "Drug", "Placebo")
    assert row["estimate"] == pytest.approx(chance)
    assert [row[key] for key in ("variance", "se", "df", "efficiency")] == [None] * 4


def test_the_r_script_repeats_the_figures_that_it_has(chance, tmp_path):
    figures = compared_in_r(toy_findings(), tmp_path)
    assert_agreement(figures)
    assert [name for name in figures.index if "toy" in name] == [
        f"1 toy {each}" for each in ("estimate", "p", "ci_low", "ci_high")
    ]
    assert figures.r["1 toy estimate"] == pytest.approx(chance)


def test_with_no_interval_the_finding_gives_p_alone(chance, monkeypatch):
    monkeypatch.setattr(PairsFitter, "with_interval", False)
    text = words_of(toy_findings(), "summary")
    assert f"was {chance:.3f} for Drug versus Placebo (p = " in text
    assert "compatible" not in text


def test_margins_and_the_standardised_effect_say_why_they_cannot_follow(chance, capsys):
    options = ["--primary=toy", "--margin=3", "--better=lower", "--standardised", "--json"]
    assert main(["analyze", str(DROPOUT), *COLUMNS, *options]) == 0
    output = json.loads(capsys.readouterr().out)
    assert output["margin"] == output["standardised"]
    assert output["margin"]["unavailable"].startswith("Pairs is in other units")


def test_with_several_arms_and_visits_it_reaches_the_pdf(chance, tmp_path):
    options = ["--arm=arm", "--control=Usual care", "--all-arms", "--baseline=pain_0", "--followup=pain_6m"]
    options += ["--visits", "pain_6w", "pain_6m", "--primary=toy", "--sensitivity", f"--pdf={tmp_path / 'a.pdf'}"]
    assert main(["analyze", str(VISITS), *options]) == 0
    text = " ".join(pdf_pages(tmp_path / "a.pdf"))
    assert re.search(r"chance of a higher value for pain at 6 months was: 0\.\d\d for Exercise", text)


def test_in_the_window(chance, person):
    person.drop(DROPOUT)
    person.tab("All methods")
    assert re.search(rf"Pairs none.{{0,25}} {chance:.2f}", person.reads())
