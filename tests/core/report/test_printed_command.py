"""The provenance's command is run as it is printed, and must give the same JSON."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace

import pandas as pd
import pytest

from prepost_core.analysis.findings import analyse_table
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.settings.filters import Exclusion, Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.recipes import Join, Recipe
from prepost_core.model.settings.responder import Responder
from prepost_core.model.settings.roles import ColumnName, Conversion, Correction, Pool, Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.rebuilding import with_rebuilt
from prepost_core.report.exports import export
from prepost_core.report.tables.provenance import provenance_blocks
from prepost_core.study.opening import open_data
from prepost_core.study.study_file import Study, encode_study
from prepost_gui.cli import main
from support import DROPOUT, REFERENCE, pdf_pages, settings_for

ONE = Plan(("ancova1",))
PAIN = Outcome("pain_0", "pain_6m", visits=("pain_6w", "pain_3m", "pain_6m"), visit_names=(("pain_6w", "6 weeks"),))
SBP = Outcome("sbp_0", "sbp_12m")
CROSSOVER = {"arm": "treatment", "id": "id", "period": "period", "within_person": True}
PAPER = (
    Outcome("Pain_baseline", "Pain_12wk", label="Pain (VAS)", unit="cm", visits=("Pain_6wk", "Pain_12wk")),
    Outcome("Pain_baseline", "Pain_12wk", label="Pain relief", responder=Responder("fall-percent", 100 / 3)),
    Outcome("CRP_baseline", "CRP_12wk", unit="mg/L", method="rank-change"),
    Outcome("TUG_baseline", "TUG_12wk", scale="ratio", margin=1.1, better="lower"),
    Outcome(None, "Satisfaction", taken_as="number"),
    Outcome(None, "Back at work", event="Yes", unit="%"),
)


def three_arms(outcome=PAIN, plan=ONE, **roles):
    return "arms-and-visits.csv", settings_for(outcome, plan, control="Usual care", **roles)


DESIGNS = {
    "nothing chosen": ("dropout.csv", settings_for()),
    "no baseline": ("dropout.csv", settings_for(Outcome(None, "post"))),
    "estimators": (
        "dropout.csv",
        settings_for(plan=Plan(("anova-post", "ancova2"), "ancova2", variance=("ols", "bootstrap"), seed=7, level=0.9)),
    ),
    "imputed": (
        "dropout.csv",
        settings_for(
            Outcome("pre", "post", delta=-1e-5),
            replace(ONE, missing="impute", imputations=5, standardised=True),
            covariates=("age",),
            factors=("site",),
            missing_codes=("-99", "n/a", "-"),
        ),
    ),
    "names": (
        "dropout.csv",
        settings_for(
            plan=ONE,
            subgroup="site",
            table1=("site", "age"),
            table1_factors=("site",),
            arm_names=(("Drug", "Rx & diet"),),
            column_names=(ColumnName("site", "St Mary's"), ColumnName("age", "Age", "years")),
            conversions=(Conversion("missing", "age", codes=("-9",)),),
        ),
    ),
    "several treatments, as the window names them": three_arms(treatments=("Exercise and CBT", "Exercise")),
    "pairs": three_arms(compare="pairs", plan=replace(ONE, group_by_time=True)),
    "contrasts": three_arms(
        pools=(Pool("Any exercise", ("Exercise", "Exercise and CBT")),), contrasts=(("Any exercise", "Usual care"),)
    ),
    "average": three_arms(replace(PAIN, average=True), Plan(("mmrm",), common_effects=True), all_arms=True),
    "a total": three_arms(
        Outcome("pain_0", "late"), all_arms=True, recipes=(Recipe("late", ("pain_3m", "pain_6m"), "mean", 1),)
    ),
    "clusters": ("clusters.csv", settings_for(SBP, ONE, control="Usual care", cluster="clinic")),
    "a paper": ("eight-outcomes.csv", Settings(roles=Roles("Group", "Control", all_arms=True), outcomes=PAPER)),
    "per protocol": (
        "eight-outcomes.csv",
        Settings(
            roles=Roles(
                "Group",
                "Control",
                all_arms=True,
                factors=("Sex",),
                column_names=(ColumnName("Sex", levels=(("F", "Women"),)),),
                filters=(Filter("Soreness", ("Yes",), keep=False, reason="Was sore"),),
                protocol_filters=(Filter("Completed protocol", ("Yes",)),),
            ),
            outcomes=PAPER[2:3],
        ),
    ),
    "crossover": ("crossover-two.csv", settings_for(**CROSSOVER)),
    "wide crossover": (
        "crossover-two-wide.csv",
        settings_for(reading=ReadOptions(shape=("treatment-columns",)), **CROSSOVER),
    ),
}


@pytest.fixture(autouse=True)
def in_the_datas_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def analysed(path, settings):
    table = open_data(path.read_bytes(), path.name, settings)
    return table, analyse_table(table, settings)


def facts(findings):
    return dict(provenance_blocks(findings)[0].texts())


def words_in_a_shell(command):
    if sys.platform == "win32":
        printer = f'"{sys.executable}" -c "import json, sys; print(json.dumps(sys.argv[1:]))" '
        return json.loads(subprocess.check_output(printer + command, shell=True, stdin=subprocess.DEVNULL))
    printer = "prepost() { printf '%s\\0' prepost \"$@\"; }; "
    return subprocess.check_output(["sh", "-c", printer + command], encoding="utf-8").split("\0")[:-1]


def assert_repeats(findings, capsys, file):
    program, *words = words_in_a_shell(facts(findings)["Command line"])
    assert (program, words[1]) == ("prepost", file)
    assert main([*words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(json.dumps(findings_json(findings)))


@pytest.mark.parametrize("design", DESIGNS)
def test_each_design(design, capsys, tmp_path):
    name, settings = DESIGNS[design]
    shutil.copy(REFERENCE / "synthetic" / name, name)
    assert_repeats(analysed(tmp_path / name, settings)[1], capsys, name)


def test_the_simple_trial_has_a_simple_command():
    expected = "prepost analyze dropout.csv --arm arm --control Placebo --baseline pre --followup post"
    assert facts(analysed(DROPOUT, settings_for())[1])["Command line"] == expected


def test_the_standalone_app_names_its_own_program(monkeypatch):
    _, findings = analysed(DROPOUT, settings_for(plan=ONE))
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert facts(findings)["Command line"].startswith("prepost-cli analyze dropout.csv ")


def test_a_long_file_with_tabs_and_a_joined_file(capsys, tmp_path):
    frame = pd.read_csv(DROPOUT)
    frame.melt("id", ["pre", "post"], "visit", "kg").to_csv("my trial.txt", sep="\t", index=False)
    frame[["id", "arm"]].to_csv("key.csv", index=False)
    reading = ReadOptions(separator="\t", decimal=".", joins=(Join("", "id", file=str(tmp_path / "key.csv")),))
    settings = settings_for(Outcome("pre", "post", "kg"), ONE, reading, id="id", time="visit")
    _, findings = analysed(tmp_path / "my trial.txt", settings)
    assert_repeats(findings, capsys, "my trial.txt")
    assert str(tmp_path) not in str(facts(findings))


def test_a_follow_up_that_was_rebuilt(capsys, tmp_path):
    frame = pd.read_csv(DROPOUT)
    frame.assign(change=frame.pop("post") - frame.pre).to_csv("trial.csv", index=False)
    settings = settings_for(Outcome("pre", "change"), ONE)
    table, _ = analysed(tmp_path / "trial.csv", settings)
    assert_repeats(analyse_table(table, with_rebuilt(table, settings, "change", "difference")), capsys, "trial.csv")


def renamed(folder, name):
    pd.read_csv(DROPOUT).rename(columns={"post": name}).to_csv(folder / "trial.csv", index=False)
    return analysed(folder / "trial.csv", settings_for(Outcome("pre", name), ONE))


@pytest.mark.parametrize("name", ["HbA1c (%)", "a & b | c > d^2", "Cost ($)", "-6 months", "it's #1; *", "Вес", "a\\b"])
def test_odd_names(name, capsys, tmp_path):
    assert_repeats(renamed(tmp_path, name)[1], capsys, "trial.csv")


def assert_the_study_repeats(table, findings, capsys, tmp_path):
    study = Study(table, findings.settings, findings_json(findings))
    (tmp_path / "study.prepost").write_bytes(encode_study(study))
    assert_repeats(findings, capsys, "study.prepost")


@pytest.mark.parametrize("name", ['6" walk', "$HOME", "`date`", "%PATH%", "now!", "a\\", "משקל"])
def test_a_name_that_the_shells_read_differently_leads_to_the_study(name, capsys, tmp_path):
    table, findings = renamed(tmp_path, name)
    assert "cannot be typed" in facts(findings)["To repeat it"]
    assert_the_study_repeats(table, findings, capsys, tmp_path)


@pytest.mark.parametrize(
    ("roles", "secret"),
    [
        ({"filters": (Filter("id", ("101",), keep=False, reason="Withdrew"),)}, "101"),
        ({"exclusions": (Exclusion("Withdrew", "101", "id"),)}, "101"),
        ({"protocol_exclusions": (Exclusion("Withdrew", "101", "id"),)}, "101"),
        ({"corrections": (Correction(2, "post", "99.3", "93.9"),)}, "99.3"),
        ({"factors": ("site",), "column_names": (ColumnName("site", levels=(("West", "Site 1"),)),)}, "West"),
        ({"real_values": (("post", "99.3"),)}, "99.3"),
        ({"conversions": (Conversion("missing", "post", codes=("moved to Leeds",)),)}, "Leeds"),
        ({"conversions": (Conversion("scores", scores=(("died in May", None),)),)}, "May"),
    ],
)
def test_a_choice_that_quotes_a_cell_leads_to_the_study(roles, secret, capsys, tmp_path):
    table, findings = analysed(DROPOUT, settings_for(plan=replace(ONE, level=0.9), **roles))
    said = facts(findings)
    assert "would reveal" in said["To repeat it"]
    assert "--level 0.9" in said["Options in the study"]
    assert secret not in str([text for name, text in said.items() if name not in ("SHA-256", "Software")])
    assert_the_study_repeats(table, findings, capsys, tmp_path)


def test_a_choice_with_no_flag_leads_to_the_study(capsys, tmp_path):
    name, settings = three_arms(all_arms=True)
    only_one_averaged = replace(settings, outcomes=(replace(PAIN, average=True), replace(PAIN, label="At the end")))
    table, findings = analysed(REFERENCE / "synthetic" / name, only_one_averaged)
    assert "has no command-line option" in facts(findings)["To repeat it"]
    assert_the_study_repeats(table, findings, capsys, tmp_path)


def test_the_pdf_breaks_the_command_only_at_its_spaces(tmp_path):
    name, settings = DESIGNS["a paper"]
    _, findings = analysed(REFERENCE / "synthetic" / name, settings)
    export(findings, "pdf", tmp_path / "report.pdf")
    assert facts(findings)["Command line"] in " ".join(pdf_pages(tmp_path / "report.pdf"))
