"""prepost simulate"""

from argparse import Namespace
from dataclasses import asdict, replace

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import listed
from prepost_core.model.settings.catalogue import ALL
from prepost_core.model.settings.options import options_of, with_options
from prepost_core.model.settings.plan import Plan
from prepost_core.planning.design import SCENARIOS, Design
from prepost_core.planning.simulation import Simulation, simulate
from prepost_core.report.planner.simulation_document import simulation_document
from prepost_gui.cli.common import present
from prepost_gui.cli.flags import given_options
from prepost_gui.cli.plan import design_options

_NEEDED = {
    "effect": "--effect",
    "sd_baseline": "--sd-baseline",
    "sd_followup": "--sd-followup",
    "correlation": "--correlation",
}


def run(arguments: Namespace) -> int:
    if arguments.within_person:
        raise SettingsError("The simulator draws no crossover or paired trials. “prepost plan” gives their power.")
    preset = SCENARIOS.get(arguments.preset)
    design = (asdict(preset.design) if preset else {}) | design_options(arguments)
    sizes = arguments.sizes or (preset.sizes if preset else None)
    absent = [flag for name, flag in _NEEDED.items() if name not in design]
    if sizes is None:
        absent.append("--n")
    if absent or sizes is None:
        raise SettingsError(f"Give {listed(absent)}, or a --preset.")
    assumed = Design(**design)
    plan = with_options(Plan(methods=(ALL,)), given_options(arguments, options_of(Plan)))
    if ALL in plan.methods:
        plan = replace(plan, methods=assumed.methods)
    simulation = Simulation(assumed, sizes, arguments.trials, plan)
    rows = simulate(simulation)
    notes = simulation.notes + [
        f"{' '.join(filter(None, (row.method, row.variance, row.covariance)))} could not be fitted in {lost:,} trials."
        for row in rows
        if (lost := simulation.trials - row.trials)
    ]
    document = simulation_document(simulation, rows, arguments.paper or "a4")
    present(arguments, document, {"results": list(map(asdict, rows)), "notes": notes})
    return 0
