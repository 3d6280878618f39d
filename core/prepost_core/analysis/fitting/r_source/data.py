"""One outcome's columns in the CSV, and the R code that makes a data frame of them."""

from collections.abc import Iterable

from prepost_core.analysis.fitting.design_columns import with_usable_covariates
from prepost_core.analysis.fitting.r_source.literals import call, number, string, strings
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.trial import At


class OutcomeData:
    """The CSV holds numbers only, under names made here. Users' text stands in the script's comments."""

    def __init__(self, analysis: Analysis, index: int) -> None:
        self.trial = trial = with_usable_covariates(analysis.trial)[0]
        self.columns: dict[str, list[object]] = {}
        self._index, self.link = index, analysis.scale.link
        self._variables = {each.name: f"x{place}" for place, each in enumerate(trial.covariates, 1)}
        self._variables |= {each.name: f"f{place}" for place, each in enumerate(trial.factors, 1)}
        self.number_link = analysis.outcome.chosen_scale.link  # on which a responder's numbers are imputed
        # R's arguments for any responder rule. Its `numbers` are then the values, and its `d` the responses.
        self.rule = f"{string(rule.rule)}, {number(rule.threshold)}" if (rule := trial.responder) else ""
        self.lines = self._data_frame()

    def covariates(self, names: Iterable[str], baseline: bool = False) -> str:
        used = ["baseline"] if baseline else []
        used += [self._variables[name] for name in names]
        return strings(used) if used else ""

    def visits(self, at: At) -> str:
        return f"1:{len(self.trial.visits)}" if at is None else str(at + 1)

    def visit_numbers(self, names: tuple[str, ...]) -> list[int]:
        return [place for place, visit in enumerate(self.trial.visits, 1) if visit.name in names]

    def _column(self, name: str, values: Iterable[object]) -> str:
        self.columns[f"{name}_{self._index}"] = ["" if value != value else value for value in values]
        return f"everyone${name}_{self._index}"

    def _measured(self, source: str) -> str:
        return call(self.link.r_position, source) if self.link.r_position else source

    def _data_frame(self) -> list[str]:
        trial, frame = self.trial.as_numbers(), "numbers" if self.rule else "d"
        fields = [("arm", "factor(everyone$arm)", _key(trial.arms, 0))]
        if trial.baseline_visit:
            baseline = self._measured(self._column("baseline", trial.baseline.tolist()))
            fields.append(("baseline", baseline, string(trial.baseline_visit.name)))
        for covariate in trial.covariates:
            name = self._variables[covariate.name]
            fields.append((name, self._column(name, covariate.values.tolist()), string(covariate.name)))
        factors = {self._variables[factor.name]: factor for factor in trial.factors}
        for name, factor in (factors | ({"subgroup": trial.subgroup} if trial.subgroup else {})).items():
            codes = self._column(name, (code + 1 if code >= 0 else "" for code in factor.codes.tolist()))
            fields.append((name, call("factor", codes), f"{string(factor.name)}: {_key(factor.levels, 1)}"))
        if trial.clusters:
            codes = self._column("cluster", (trial.clusters.codes + 1).tolist())
            fields.append(("cluster", codes, string(trial.clusters.name)))
        if pairing := trial.pairing:
            fields.append(("person", self._column("person", (pairing.person + 1).tolist()), "numbered afresh"))
        if pairing and pairing.periods:
            codes = self._column("period", (pairing.periods.codes + 1).tolist())
            fields.append(("period", codes, _key(pairing.periods.levels, 1)))
        followups = [self._column(f"followup{at}", values) for at, values in enumerate(trial.followups.tolist(), 1)]
        *others, (last_name, last_value, about_last) = fields
        visits = _key((visit.name for visit in trial.visits), 1)
        if trial.event:
            visits += f". A value of 1 is {string(trial.event.value)}"
        lines = [
            f"{frame} <- data.frame(",
            *(f"  {name} = {value},  # {about}" for name, value, about in others),
            f"  {last_name} = {last_value}  # {about_last}",
            ")",
            f"{frame}$y <- {self._measured(call('cbind', *followups))}  # {visits}",
        ]
        return [*lines, f"d <- responders(numbers, {self.rule})"] if self.rule else lines


def _key(names: Iterable[str], first: int) -> str:
    return ", ".join(f"{code} is {string(name)}" for code, name in enumerate(names, first))
