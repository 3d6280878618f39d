"""Findings -> an R script and its data, so that a statistician can get the same results with R's packages."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

import prepost_resources as resources
from prepost_core.analysis.findings import Findings
from prepost_core.analysis.margins import acceptable_range
from prepost_core.model.comparison import Result
from prepost_core.model.results import Analysis, MarginTest, Standardised, TippingPoint
from prepost_core.report.formatting import label
from prepost_core.version import __version__


def data_path(script: Path) -> Path:
    return script.with_name(f"{script.stem}-data.csv")


def r_script(findings: Findings, data_name: str) -> tuple[str, str]:
    """The script and the CSV. The CSV holds numbers only, under names made here; users' text is in the script."""
    plan = findings.settings.plan
    settings = {"level": plan.level, "resamples": plan.resamples, "imputations": plan.imputations, "seed": plan.seed}
    lines = [
        f"# Reproduces the results that PrePost {__version__} gave for {_string(findings.source.name)}.",
        "# Run it with Rscript, or source() it. Keep it beside its CSV, which holds patient data.",
        "",
        f"data_file <- {_string(data_name)}",
        f"settings <- list({', '.join(f'{name} = {value}' for name, value in settings.items())})",
        "",
        (resources.TEMPLATES / "reproduce.R").read_text(encoding="utf-8"),
        "# ---- The analysis ----",
        "",
        "everyone <- read.csv(file.path(script_folder(), data_file))",
        "set.seed(settings$seed)",
    ]
    columns: dict[str, list[object]] = {"treated": list(findings.analyses[0].trial.arm.tolist())}
    for index, analysis in enumerate(findings.analyses, 1):
        lines += ["", *_Outcome(analysis, index, columns).lines()]
    if any(analysis.first.holm_p is not None for analysis in findings.analyses):
        primaries = _vector(f"primary{index}$p" for index in range(1, len(findings.analyses) + 1))
        lines += ["", f'holm <- p.adjust({primaries}, "holm", n = {len(findings.analyses)})']
        lines += [
            f'figure("{index} holm p", holm[{index}], {_number(analysis.first.holm_p)})'
            for index, analysis in enumerate(findings.analyses, 1)
        ]
    lines += ["", "print_comparison()", ""]
    data = io.StringIO()
    csv.writer(data, lineterminator="\n").writerows([list(columns), *zip(*columns.values(), strict=True)])
    return "\n".join(lines), data.getvalue()


def _string(text: str) -> str:
    """An R string in ASCII, so that neither quotes nor R's locale can make anything else of it."""
    letters = (c if " " <= c <= "~" and c not in '"\\' else f"\\U{{{ord(c):x}}}" for c in label(text))
    return f'"{"".join(letters)}"'


def _number(value: float | None) -> str:
    return "NA" if value is None else repr(float(value))


def _vector(items: Iterable[str]) -> str:
    return f"c({', '.join(items)})"


class _Outcome:
    def __init__(self, analysis: Analysis, index: int, columns: dict[str, list[object]]) -> None:
        self._analysis, self._index, self._columns = analysis, index, columns
        self._variables: dict[str, str] = {}  # R's name for each covariate and factor

    def _column(self, name: str, values: Iterable[object]) -> str:
        self._columns[f"{name}_{self._index}"] = ["" if value != value else value for value in values]
        return f"everyone${name}_{self._index}"

    def _data_frame(self) -> list[str]:
        trial, outcome = self._analysis.trial, self._analysis.outcome
        scale = "log({})" if outcome.scale == "ratio" else "{}"
        fields = [
            ("treated", "everyone$treated", f"0 is {_string(trial.arms[0])}, 1 is {_string(trial.arms[1])}"),
            ("baseline", scale.format(self._column("baseline", trial.baseline.tolist())), _string(outcome.baseline)),
            ("followup", scale.format(self._column("followup", trial.followup.tolist())), _string(outcome.followup)),
        ]
        for number, covariate in enumerate(trial.covariates, 1):
            name = self._variables[covariate.name] = f"x{number}"
            fields.append((name, self._column(name, covariate.values.tolist()), _string(covariate.name)))
        factors = {f"f{number}": factor for number, factor in enumerate(trial.factors, 1)}
        self._variables |= {factor.name: name for name, factor in factors.items()}
        for name, factor in (factors | ({"subgroup": trial.subgroup} if trial.subgroup else {})).items():
            codes = self._column(name, (code + 1 if code >= 0 else "" for code in factor.codes.tolist()))
            levels = ", ".join(f"{code} is {_string(level)}" for code, level in enumerate(factor.levels, 1))
            fields.append((name, f"factor({codes})", f"{_string(factor.name)}: {levels}"))
        lines = [f"  {name} = {value}{',' * (name != fields[-1][0])}  # {about}" for name, value, about in fields]
        return ["d <- data.frame(", *lines, ")"]

    def _covariates(self, result: Result) -> str:
        used = [self._variables[name] for name in result.record.covariates]
        return f", covariates = {_vector(map(_string, used))}" if used else ""

    def _arguments(self, result: Result, missing: str) -> str:
        arguments = f'd, "{result.method}", "{result.variance}"'
        if result.covariance:
            return f'{arguments}, "{result.covariance}"{self._covariates(result)}'
        arguments += self._covariates(result)
        if missing != "complete":
            arguments += f', missing = "{missing}"'
        return arguments + (", logged = TRUE" if result.method == "percent-change" and self._ratio else "")

    @property
    def _ratio(self) -> bool:
        return self._analysis.outcome.scale == "ratio"

    def _compare(self, name: str, fit: str, result: Result) -> str:
        numbers = _vector(
            map(_number, (result.estimate, result.se, result.df, result.p, result.ci_low, result.ci_high))
        )
        ratio = ", ratio = TRUE" if self._ratio and result.method != "percent-change" else ""
        return f'compare("{self._index} {name}", {fit},\n  prepost = {numbers}{ratio})'

    def _row(self, result: Result, missing: str, delta: float = 0.0, prefix: str = "") -> str:
        name = prefix + " ".join(filter(None, (result.method, result.variance, result.covariance)))
        if result.unavailable:
            return f"# {name} is unavailable: {_string(result.unavailable)}"
        shift = f", delta = {delta!r}" if delta and not result.covariance else ""
        family = "repeated" if result.covariance else "regression"
        return self._compare(name, f"{family}({self._arguments(result, missing)}{shift})", result)

    def lines(self) -> list[str]:
        analysis, plan, primary = self._analysis, self._analysis.plan, f"primary{self._index}"
        lines = [
            f"# Outcome {self._index}: {_string(analysis.outcome.name)}",
            *self._data_frame(),
            f"{primary} <- list(p = NA)",
        ]
        for result in analysis.results:
            assigned = f"{primary} <- " if result is analysis.primary and not result.unavailable else ""
            lines.append(assigned + self._row(result, plan.missing, analysis.outcome.delta))
        bounds = "NULL"
        if limits := acceptable_range(analysis.outcome):
            bounds = _vector(_number(limit).replace("inf", "Inf") for limit in limits)
        if isinstance(margin := analysis.first.margin, MarginTest):
            lines.append(f'figure("{self._index} margin p", margin_p({primary}, {bounds}), {_number(margin.p)})')
        if isinstance(effect := analysis.first.standardised, Standardised):
            lines.append(f"in_sds <- standardised({primary}, d)")
            lines += [
                f'figure("{self._index} standardised {part}", in_sds${part}, {_number(getattr(effect, part))})'
                for part in ("estimate", "ci_low", "ci_high")
            ]
        return [*lines, *self._sensitivity(bounds), *self._subgroups()]

    def _sensitivity(self, bounds: str) -> list[str]:
        if not (sensitivity := self._analysis.first.sensitivity):
            return []
        lines = [self._row(result, name, prefix=f"{name}: ") for name, result in sensitivity.by_approach.items()]
        lines.append(self._row(sensitivity.observed[0], "complete", prefix="all values: "))
        if isinstance(tipping := sensitivity.tipping, TippingPoint) and tipping.shift is not None:
            missing = "as-control" if self._analysis.plan.missing == "as-control" else "impute"
            arguments = self._arguments(sensitivity.by_approach[missing], missing)
            search = f"tipping_point({arguments}, bounds = {bounds}, search = c(0, {2 * tipping.shift:.3g}))"
            lines.append(f'figure("{self._index} tipping point", {search},\n  {_number(tipping.shift)}, note = random)')
        return lines

    def _subgroups(self) -> list[str]:
        subgroups = self._analysis.first.subgroups
        if not subgroups or not isinstance(subgroups.interaction_p, float):
            return []
        fitted = {code: result for code, result in enumerate(subgroups.by_level.values(), 1) if not result.unavailable}
        variance = next(iter(fitted.values())).variance
        arguments = f'{_vector(map(str, fitted))}, "{variance}"{self._covariates(next(iter(fitted.values())))}'
        return [
            f"by_level <- subgroups(d, {arguments})",
            *(self._compare(f"subgroup {code}", f'by_level[["{code}"]]', result) for code, result in fitted.items()),
            f'figure("{self._index} interaction p", by_level$interaction_p, {_number(subgroups.interaction_p)})',
        ]
