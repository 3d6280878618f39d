"""Checks that an installed copy reads, computes and exports correctly. All data are synthetic."""

import datetime
import io
import json
import math
import platform
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import prepost_resources as resources
from prepost_core.analysis.findings import Findings, analyse_table
from prepost_core.analysis.json_output import findings_json
from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings.catalogue import COVARIANCES, VARIANCES
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.planning.design import SCENARIOS, Goal
from prepost_core.planning.sample_size import plan_sizes
from prepost_core.planning.simulation import Simulation, simulate
from prepost_core.reading.file_reader import read_table
from prepost_core.reading.table import Table
from prepost_core.report.document import Block, Cell, Chart, Document, Paragraph, Section, TableBlock, text_heading
from prepost_core.report.document_builder import build_document
from prepost_core.report.exports import export
from prepost_core.report.tables.provenance import footer, software
from prepost_core.report.writers.pdf import render_figure, render_pages
from prepost_core.report.writers.r.script import data_path
from prepost_core.saving.atomic_write import write_atomically
from prepost_core.study.recheck import recheck
from prepost_core.study.study_file import Study, decode_study, encode_study

_SAMPLES = {
    "Text": ("small.csv", "small-utf16.txt", "small-semicolon.csv"),
    "Spreadsheet": ("small.xlsx", "small.xlsm", "small.xls", "small.ods"),
    "SPSS, Stata and SAS": ("small.sav", "small.zsav", "small.dta", "small.sas7bdat", "small.xpt"),
}
_EVERYTHING = Plan(tuple(METHODS), variance=tuple(VARIANCES), covariance=tuple(COVARIANCES), df="residual")
_IDENTITY = ("method", "variance", "covariance", "treatment", "visit")
_ONE = Plan(("ancova1",), df="residual")
_ADJUSTED = Roles("arm", "Placebo", covariates=("age",), factors=("site",))


@dataclass(frozen=True)
class CheckResult:
    name: str
    passed: bool
    detail: str


class _MismatchError(Exception):
    pass


def expect(condition: object, fault: str) -> None:
    if not condition:
        raise _MismatchError(fault)


def checked(name: str, check: Callable[[], str]) -> CheckResult:
    try:
        return CheckResult(name, True, check())
    except (_MismatchError, PrePostError) as fault:
        return CheckResult(name, False, str(fault)[:160])
    except Exception as error:  # a broken installation can fail in any way, and each is a failed check
        return CheckResult(name, False, f"{type(error).__name__}: {error}"[:160])


def run_checks(progress: Progress = no_progress) -> list[CheckResult]:
    checks: dict[str, Callable[[], str]] = {
        f"{kind} files": partial(_read_samples, names) for kind, names in _SAMPLES.items()
    }
    checks |= {
        "Every method and estimator": partial(_methods, "plain", Roles("arm", "Placebo")),
        "The same with covariates": partial(_methods, "adjusted", _ADJUSTED),
        "Imputation and weighting": _missing_values,
        "Three arms and three visits": partial(
            _comparisons, "arms-and-visits.csv", covariates=("age",), factors=("site",)
        ),
        "Clusters": partial(_comparisons, "clusters.csv", covariates=("age",)),
        "Sample size and simulation": _planning,
        "PDF, preview and figures": _pictures,
        "Word, Excel and R script": _office,
        "Study files": _studies,
    }
    results = []
    for index, (name, check) in enumerate(checks.items()):
        progress("Checking", index / len(checks))
        results.append(checked(name, check))
    return results


def _answers(name: str) -> Any:
    return json.loads((resources.SELF_CHECK / "answers.json").read_bytes())[name]


def _table(path: Path) -> Table:
    return read_table(path.read_bytes(), path.name)


def _example(file: str) -> resources.Example:
    return next(example for example in resources.EXAMPLES if example.file == file)


def _analysed(table: Table, roles: Roles, plan: Plan) -> Findings:
    return analyse_table(table, Settings(roles=roles, outcomes=(Outcome("pre", "post"),), plan=plan))


def _dropout_table() -> Table:
    return _table(_example("dropout.csv").path)


def full_example() -> tuple[Table, Findings]:
    """One that has every section and plot."""
    table = _dropout_table()
    return table, _analysed(table, Roles("arm", "Placebo", subgroup="site"), Plan(sensitivity=True))


def _compare(findings: Findings, answers: list[dict[str, Any]], random: bool = False) -> int:
    rows = [
        each.to_dict() | {"treatment": each.treatment, "visit": each.visit} for each in findings.analyses[0].comparisons
    ]
    for answer in answers:
        key = {name: answer[name] for name in _IDENTITY if name in answer}
        row = next(each for each in rows if key.items() <= each.items())
        iterated = answer["covariance"] or answer["variance"] == "satterthwaite"
        tolerance = 0.05 if random or answer["variance"] == "bootstrap" else 1e-5 if iterated else 1e-7
        allowed = dict.fromkeys(("estimate", "se"), tolerance * answer["se"])
        if tolerance < 0.05:
            allowed |= dict.fromkeys(("ci_low", "ci_high"), tolerance * answer["se"])
            allowed |= {"df": 10 * tolerance * answer["df"]} | ({"p_adjusted": 5e-4} if "p_adjusted" in answer else {})
        for field, error in allowed.items():
            fault = f"{' '.join(filter(None, key.values()))}: {field} is {row[field]}, and should be {answer[field]}"
            expect(row[field] is not None and abs(row[field] - answer[field]) <= error, fault)
    return len(answers)


def _read_samples(names: tuple[str, ...]) -> str:
    for name in names:
        _compare(
            _analysed(_table(resources.SELF_CHECK / name), Roles("arm", "Placebo"), _ONE),
            _answers("small"),
        )
    return f"{', '.join(Path(name).suffix[1:] for name in names)}: each gives R's result"


def _methods(answers: str, roles: Roles) -> str:
    compared = _compare(_analysed(_dropout_table(), roles, _EVERYTHING), _answers(answers))
    return f"{compared} results match the stored answers"


def _missing_values() -> str:
    for approach in ("impute", "as-control", "weight"):
        findings = _analysed(_dropout_table(), _ADJUSTED, replace(_ONE, missing=approach, imputations=2000))
        _compare(findings, _answers(approach), random=approach != "weight")
    return "3 approaches match R"


def _comparisons(file: str, **adjusted: tuple[str, ...]) -> str:
    example = _example(file)
    settings = Settings(outcomes=(Outcome(**example.outcome),)).with_roles(**example.roles, **adjusted)
    return f"{_compare(analyse_table(_table(example.path), settings), _answers(example.path.stem))} comparisons match R"


def _planning() -> str:
    sizes = {size.method: size.n_control for size in plan_sizes(SCENARIOS["homogeneous"].design, Goal())}
    expect(_answers("sizes").items() <= sizes.items(), f"the sample sizes are {sizes}")
    scenario = SCENARIOS["heterogeneous-unbalanced"]
    (row,) = simulate(Simulation(scenario.design, scenario.sizes, 10_000, Plan(("ancova1",))))
    expect(math.isclose(row.coverage or 0, 0.95, abs_tol=0.01), f"the coverage is {row.coverage}")
    return "sizes match R, and coverage is near 95%"


def _exported(findings: Findings, kind: str, name: str) -> list[bytes]:
    with tempfile.TemporaryDirectory(prefix="prepost-") as folder:
        path = Path(folder, name)
        expect(export(findings, kind, path) is None, "letters are missing from the font")
        return [each.read_bytes() for each in (path, data_path(path)) if each.exists()]


def _pictures() -> str:
    _, findings = full_example()
    (pdf,) = _exported(findings, "pdf", "report.pdf")
    expect(pdf.startswith(b"%PDF") and b"/Outlines" in pdf and b"OpenSans" in pdf, "the PDF is incomplete")
    document = build_document(findings)
    pages = render_pages(document, 20)
    expect(len(pages) > 3 and all(page.startswith(b"\x89PNG") for page in pages), "the preview is incomplete")
    chart = next(block for block in document.blocks() if isinstance(block, Chart))
    for kind, sign in (("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")):
        expect(sign in render_figure(chart, kind).content[:200], f"the {kind} figure is incomplete")
    return f"{len(pages)} pages; PNG, SVG and PDF figures"


def _office() -> str:
    _, findings = full_example()
    estimate, finding = findings.analyses[0].primary.estimate or 0, next(build_document(findings).blocks())
    word = ZipFile(io.BytesIO(_exported(findings, "docx", "report.docx")[0])).read("word/document.xml").decode()
    expect(isinstance(finding, Paragraph) and finding.text in word, "the Word report lacks the finding")
    book = ZipFile(io.BytesIO(_exported(findings, "xlsx", "report.xlsx")[0]))
    sheets = "".join(book.read(name).decode() for name in book.namelist() if name.startswith("xl/worksheets/sheet"))
    expect(f"<v>{repr(estimate)[:12]}" in sheets, "the Excel tables lack the estimate")
    script, data = _exported(findings, "r", "analysis.R")
    expect(repr(estimate) in script.decode() and b"vcovHC" in script, "the R script is incomplete")
    expect(data.count(b"\n") == findings.analyses[0].trial.size + 1, "the R script's data are incomplete")
    return "each holds the result (R itself is not run)"


def _studies() -> str:
    (table, findings), by_chance = full_example(), 0
    with tempfile.TemporaryDirectory(prefix="prepost-") as folder:
        path = Path(folder, "new.prepost")
        write_atomically(path, encode_study(Study(table, findings.settings, findings_json(findings))))
        for stored in (path, resources.SELF_CHECK / "version-1.prepost"):
            study = decode_study(stored.read_bytes(), stored.name)
            found = recheck(analyse_table(study.table, study.settings), study)
            expect(study.results and not found.unexplained, f"{stored.name} gives other numbers than it holds")
            by_chance += found.by_chance
    allowed = "known corrections and this PC's random draws" if by_chance else "known corrections"
    return f"a new one and a stored one reopen with the same numbers, apart from {allowed}"


def certificate(results: list[CheckResult], paper: str = "a4") -> Document:
    failed = sum(not result.passed for result in results)
    verdict = f"All {len(results)} checks passed."
    if failed:
        verdict = f"{failed} of {len(results)} checks FAILED. Do not rely on this copy. Install it again."
    rows = [[Cell(each.name), Cell("Passed" if each.passed else "FAILED"), Cell(each.detail)] for each in results]
    emphasised = [index for index, each in enumerate(results) if not each.passed]
    now = datetime.datetime.now().astimezone().isoformat(" ", "minutes")
    blocks: list[Block] = [
        Paragraph(verdict, "finding"),
        TableBlock("Checks", list(map(text_heading, ("Check", "Result", "Detail"))), rows, emphasised=emphasised),
        Paragraph(f"Run on {now}, on {platform.system()} {platform.release()} ({platform.machine()}). {software()}."),
        Paragraph(
            "The stored answers are for synthetic data. They come from R (lm, sandwich, clubSandwich, mvtnorm, "
            "lmerTest, mmrm, mice) and, for a shared baseline variance, from a separate implementation. "
            "This page records that this copy reproduces them on "
            "this PC. It is not a regulatory approval or a formal validation.",
            "small",
        ),
    ]
    return Document("PrePost self-check", [], [Section("checks", "Result", blocks)], footer(), paper)
