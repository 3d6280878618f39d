"""A fit's record -> the R call that makes the same fit."""

from prepost_core.analysis.fitting.design_columns import has_covariates
from prepost_core.methods.declaration import RepeatedModel
from prepost_core.methods.registry import METHODS
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Result
from prepost_core.model.settings.catalogue import IMPUTING
from prepost_core.report.writers.r.data import OutcomeData
from prepost_core.report.writers.r.literals import call, number, string, vector


class FitCalls:
    """It keeps account of the templates and R packages that its calls need, and of what several of them share."""

    def __init__(self, data: OutcomeData, logged: bool) -> None:
        self._data, self._logged = data, logged
        self.templates: set[str] = set()
        self.packages: set[str] = set()
        self.shared: dict[str, str] = {}  # R's name for each model and each set of imputations, by its call

    def need(self, template: str, *packages: str) -> None:
        self.templates.add(template)
        self.packages.update(packages)

    def share(self, kind: str, expression: str) -> str:
        number = 1 + sum(name.startswith(kind) for name in self.shared.values())
        return self.shared.setdefault(expression, f"{kind}{number}")

    def people(self, record: FitRecord, baseline: bool = True) -> str:
        """The data frame, with its blanks filled if the fit's were."""
        kept_with_blanks = record.adjusted_for_baseline and not has_covariates(self._data.trial)[record.people].all()
        if not (record.filled or record.dropout_model or kept_with_blanks):
            return "d"
        return call("filled", "d", baseline="" if baseline else "FALSE")

    def need_estimator(self, row: Result) -> None:
        self.need("regression", *["sandwich"] * (row.variance not in ("ols", "cr2", "bootstrap", "satterthwaite")))
        self.packages.update(["clubSandwich"] * row.record.small_sample_df)

    def fit(self, row: Result) -> str:
        """For every arm at this row's visit."""
        method, record, visits = METHODS[row.method], row.record, self._data.visits(row.at)
        if method.repeated:
            return call("effects_at", self.repeated_model(row), visits)
        if record.missing in IMPUTING:
            return call("pooled", self.on_imputations("fit_each", row, delta=number(record.shift) * bool(record.shift)))
        self.need_estimator(row)
        people = call("at_visit", self.people(record), visits)
        if record.missing == "weight":
            self.need("weighting")
            people = call("weighted", people)
        if not method.by_least_squares:
            self.need("mixed", "lmerTest")
            return call("mixed_model", people, method.r_formula, **self._options(row))
        if row.variance == "bootstrap":
            self.need("bootstrap", "boot")
            return call("bootstrap", people, method.r_formula, **self._options(row))
        return call("regression", people, method.r_formula, string(row.variance), **self._options(row))

    def _options(self, row: Result) -> dict[str, str]:
        raw = self._logged and bool(METHODS[row.method].own_unit)
        return {"covariates": self._data.covariates(row.record.covariates), "raw": "TRUE" * raw}

    def on_imputations(self, function: str, row: Result, **more: str) -> str:
        record, model = row.record, row.record.dropout_model
        self.need_estimator(row)
        self.need("imputation", "mice")
        drawn = call(
            "imputed",
            self.people(record),
            string(record.missing),
            visits=vector(self._data.visit_numbers(model.visits if model else ())),
            arms=vector(arm for arm, size in enumerate(record.sizes) if size),
            shared=str(bool(model and model.shared)).upper(),
        )
        arguments = self._data.visits(row.at), METHODS[row.method].r_formula, string(row.variance)
        return call(function, self.share("imputations", drawn), *arguments, **self._options(row), **more)

    def repeated_model(self, row: Result) -> str:
        method, record = METHODS[row.method], row.record
        adjusts = isinstance(method.model, RepeatedModel) and method.model.baseline == "covariate"
        self.need("repeated", "nlme", *["clubSandwich"] * (row.variance == "empirical"))
        model = call(
            "repeated",
            self.people(record, adjusts),
            method.r_formula,
            string(row.covariance or ""),
            visits=vector([0] * (not adjusts) + self._data.visit_numbers(record.visits)),
            covariates=self._data.covariates(record.covariates),
        )
        return call(call("checked", self.share("model", model)), string(row.variance))
