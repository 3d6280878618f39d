"""prepost plan"""

from argparse import Namespace
from dataclasses import asdict

from prepost_core.planning.design import Design, Goal
from prepost_core.planning.power import plan_sizes
from prepost_core.report.sections.planning_documents import plan_document
from prepost_gui.cli.common import given, present


def run(arguments: Namespace) -> int:
    design, goal = Design(**given(arguments, Design)), Goal(**given(arguments, Goal))
    sizes = plan_sizes(design, goal)
    notes = ["The sizes are people to randomize, before dropout."] if goal.dropout else []
    document = plan_document(design, goal, sizes, arguments.paper or "a4")
    present(arguments, document, {"results": list(map(asdict, sizes)), "notes": notes})
    return 0
