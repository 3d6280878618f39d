"""The coverage table of docs/validation.md."""

from prepost_core.methods.registry import default_methods
from prepost_core.model.settings import Plan
from prepost_core.planning.design import SCENARIOS
from prepost_core.planning.simulation import Simulation, simulate

TRIALS = 40_000
ARMS = [(90, 90), (60, 120), (120, 60), (25, 25), (15, 30), (30, 15), (10, 10), (8, 24), (24, 8), (5, 5)]


def main():
    design = SCENARIOS["heterogeneous-balanced"].design
    print(f"| Control, treatment | {' | '.join(default_methods())} | trials that cRM could not fit |")
    for arms in ARMS:
        rows = simulate(Simulation(design, arms, TRIALS, Plan()))
        lost = TRIALS - next(row.trials for row in rows if row.method == "crm")
        print(
            f"| {arms[0]}, {arms[1]} | {' | '.join(f'{100 * row.coverage:.1f}' for row in rows)} | {lost} |", flush=True
        )
