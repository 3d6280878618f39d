"""prepost plan"""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from prepost_core.model.messages.errors import SettingsError
from prepost_core.planning.cautions import plan_cautions
from prepost_core.planning.design import Design, Goal
from prepost_core.planning.sample_size import plan_sizes
from prepost_core.report.planner.sample_size_document import plan_document
from prepost_gui.cli.common import given, present


def design_options(arguments: Namespace) -> dict[str, Any]:
    """Those that were given. An option that would have no effect by itself is refused."""
    options = given(arguments, Design)
    if ("cluster_size" in options) != ("icc" in options):
        raise SettingsError("For a cluster trial, give both --cluster-size and --icc.")
    if "margin" not in options and options.keys() & {"hypothesis", "better"}:
        raise SettingsError("--hypothesis and --better go with a margin. Give --margin, or leave them out.")
    return {"effect": 0.0} | options if "margin" in options else options


def run(arguments: Namespace) -> int:
    if "effect" not in (options := design_options(arguments)):
        raise SettingsError("Give --effect, or a --margin.")
    design, goal = Design(**options), Goal(**given(arguments, Goal))
    sizes = plan_sizes(design, goal)
    rows = list(map(asdict, sizes))
    for row, size in zip(rows, sizes, strict=True):
        if design.arms > 2:
            row["n_total"] = design.total(size.n_control, size.n_treatment)
        if design.outline.clustered:
            row["clusters_control"] = size.n_control // design.cluster_size
            row["clusters_treatment"] = size.n_treatment // design.cluster_size
    notes = ["The sizes are people to randomize, before dropout."] if goal.dropout else []
    notes += plan_cautions(design, goal, next(size for size in sizes if size.method == goal.method))
    present(arguments, plan_document(design, goal, sizes, arguments.paper or "a4"), {"results": rows, "notes": notes})
    return 0
