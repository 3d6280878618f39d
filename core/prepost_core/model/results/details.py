"""The figures that only some methods give, beside an effect. Their names are the JSON's, and those of R's fit."""

from dataclasses import asdict, dataclass


@dataclass(frozen=True)
class RowDetails:
    def to_dict(self) -> dict[str, float]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@dataclass(frozen=True)
class RankTest(RowDetails):
    u: float  # the pairs in which the left side's person is higher, ties counting half
    p_asymptotic: float
    is_exact: bool  # the row's own p

    def to_dict(self) -> dict[str, float]:
        return {"u": self.u, "p_asymptotic": self.p_asymptotic}


@dataclass(frozen=True)
class Events(RowDetails):
    """Among the people analysed. After multiple imputation they are those that were observed."""

    events_control: int
    events_treatment: int
    p_pearson: float | None = None
    p_fisher: float | None = None


@dataclass(frozen=True)
class PairedRanks(RowDetails):
    """Mann and Whitney's p of the sequences' period differences or, without periods, the signed-rank p."""

    p_rank: float
