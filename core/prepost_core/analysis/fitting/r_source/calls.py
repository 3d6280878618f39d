"""The R calls of one outcome's fits: what they need, and what several of them share."""

from prepost_core.analysis.fitting.design_columns import has_covariates
from prepost_core.analysis.fitting.r_source.data import OutcomeData
from prepost_core.model.results.fit_record import FitRecord


class RCalls:
    def __init__(self, data: OutcomeData) -> None:
        self.data = data
        self.templates: set[str] = set()
        self.packages: set[str] = set()
        self.shared: dict[str, str] = {}  # R's name for each model and each set of imputations, by its call

    def need(self, template: str, *packages: str) -> None:
        """`template` is a file of functions in templates/r/."""
        self.templates.add(template)
        self.packages.update(packages)

    def share(self, kind: str, expression: str) -> str:
        number = 1 + sum(name.startswith(kind) for name in self.shared.values())
        return self.shared.setdefault(expression, f"{kind}{number}")

    def people(self, record: FitRecord, fills_baseline: bool = True) -> str:
        """The data frame, with its blanks filled if the fit's were."""
        kept_with_blanks = record.is_adjusted and not has_covariates(self.data.trial)[record.people].all()
        if not (record.filled or record.dropout_model or kept_with_blanks):
            return "d"
        return "filled(d)" if fills_baseline else "filled(d, baseline = FALSE)"
