"""Findings as the JSON that the command line prints and a study file keeps. Keys are only ever added."""

from dataclasses import asdict
from typing import Any

from prepost_core.analysis.findings import Findings
from prepost_core.model.results import Analysis, Unavailable


def findings_json(findings: Findings) -> dict[str, Any]:
    """The primary outcome stands at the top level."""
    primary, *secondary = map(_analysis, findings.analyses)
    return primary | {"secondary_outcomes": secondary}


def _plain(part: Any) -> Any:
    return {"unavailable": part.reason} if isinstance(part, Unavailable) else asdict(part)


def _analysis(analysis: Analysis) -> dict[str, Any]:
    output: dict[str, Any] = {
        "outcome": analysis.outcome.name,
        "scale": analysis.outcome.scale,
        "results": [result.to_dict() for result in analysis.results],
        "primary": analysis.primary.to_dict(),
        "notes": analysis.notes,
        "arms": [asdict(arm) for arm in analysis.arms],
        "adjusted_means": _plain(analysis.adjusted_means),
    }
    output |= {key: _plain(part) for key in ("margin", "standardised") if (part := getattr(analysis, key))}
    if analysis.holm_p is not None:
        output["holm_p"] = analysis.holm_p
    if subgroups := analysis.subgroups:
        p = subgroups.interaction_p
        output["subgroups"] = {
            "results": [{"level": level} | result.to_dict() for level, result in subgroups.by_level.items()],
            "interaction_p": None if isinstance(p, Unavailable) else p,
        }
    if sensitivity := analysis.sensitivity:
        rows = [{"missing": name} | result.to_dict() for name, result in sensitivity.by_approach.items()]
        output["sensitivity"] = {
            "results": [*rows, {"missing": None} | sensitivity.crm.to_dict()],
            "tipping_point": None if isinstance(sensitivity.tipping, Unavailable) else sensitivity.tipping.shift,
        }
    return output
