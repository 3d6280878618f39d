"""What a reader needs to get the same numbers again."""

import datetime
import platform
from functools import cache
from importlib import metadata

from prepost_core.analysis.findings import Findings
from prepost_core.model.catalogue import DECIMAL_MARKS, ENCODINGS, MISSING, SEPARATORS
from prepost_core.model.settings import Outcome
from prepost_core.report.document import Block, facts_table
from prepost_core.report.formatting import exact, label, percent
from prepost_core.version import __version__

LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "typst")


@cache
def software() -> str:
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in LIBRARIES)
    return f"PrePost {__version__}; Python {platform.python_version()}, {libraries}"


def footer() -> str:
    return f"PrePost {__version__} · {datetime.date.today().isoformat()}"


def provenance_blocks(findings: Findings) -> list[Block]:
    source, settings = findings.source, findings.settings
    read, roles, plan = source.reading, settings.roles, findings.analyses[0].plan
    how = [
        source.format,
        read.sheet and f"sheet {read.sheet}",
        read.header_row and f"column names in row {read.header_row}",
        read.encoding and ENCODINGS.get(read.encoding, read.encoding),
        read.separator and f"separator: {SEPARATORS.get(read.separator, read.separator).lower()}",
        settings.reading.decimal and f"decimal mark chosen: {DECIMAL_MARKS[settings.reading.decimal].lower()}",
    ]
    control, *treatments = findings.analyses[0].trial.arms
    handling = MISSING[plan.missing].name
    facts = [
        ("File", source.name + (" (synthetic data)" if source.synthetic else "")),
        ("SHA-256", source.sha256),
        ("Read as", "; ".join(part for part in how if isinstance(part, str) and part)),
        ("Arm", f"{roles.arm}: control {control}, treatment {', '.join(treatments)}"),
        ("Layout", f"one row for each visit; person {roles.id}, visit {roles.time}" if roles.time else ""),
        *((f"Outcome {index}", _outcome(outcome)) for index, outcome in enumerate(settings.outcomes, 1)),
        ("Covariates", ", ".join(roles.covariates)),
        ("Factors", ", ".join(roles.factors)),
        ("Subgroups", roles.subgroup or ""),
        ("Missing codes", ", ".join(roles.missing_codes)),
        ("Methods", f"{', '.join(plan.methods)}; primary {plan.primary}"),
        (
            "Standard errors",
            f"{plan.population}; variance {', '.join(plan.variance)}; covariance {', '.join(plan.covariance)}",
        ),
        ("Missing follow-up", handling),
        ("Confidence level", percent(plan.level)),
        (
            "Random draws",
            f"seed {plan.seed}; where used, {plan.resamples:,} resamples and {plan.imputations:,} imputations",
        ),
        ("Software", software()),
    ]
    return [facts_table("", [(name, label(text)) for name, text in facts if text])]


def _outcome(outcome: Outcome) -> str:
    parts = [
        outcome.value and f"column {outcome.value}",
        f"baseline {outcome.baseline}",
        f"follow-up {outcome.followup}",
        f"{outcome.scale} scale",
        outcome.better and f"{outcome.better} is better",
        f"delta {exact(outcome.delta)}" if outcome.delta else None,
        None if outcome.margin is None else f"{outcome.hypothesis} margin {exact(outcome.margin)}",
    ]
    return ", ".join(filter(None, parts))
