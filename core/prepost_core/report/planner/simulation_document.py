"""The simulator's document: how each method performed."""

from prepost_core.analysis.additions.margins import acceptable_range
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Specification
from prepost_core.model.messages.numerals import ABSENT, decimals_for, exact, number, percent
from prepost_core.model.settings.catalogue import DEGREES_OF_FREEDOM
from prepost_core.planning.design import Design
from prepost_core.planning.simulation import Performance, Simulation
from prepost_core.report.document import (
    Block,
    Cell,
    Document,
    Heading,
    Paragraph,
    Section,
    TableBlock,
    facts_table,
    text_heading,
)
from prepost_core.report.planner.design_words import aim, allocation, assumptions
from prepost_core.report.tables.parts import Footnotes
from prepost_core.report.tables.provenance import footer, software
from prepost_core.report.voice import estimator_name

# Coverage is clearly off if it misses the level by more than chance explains, and by enough to matter.
_MONTE_CARLO_ERRORS, _NEGLIGIBLE = 3, 0.005


def simulation_document(simulation: Simulation, rows: list[Performance], paper: str = "a4") -> Document:
    design, plan = simulation.design, simulation.plan
    decimals = decimals_for(min((row.sd for row in rows if row.sd), default=1), 4)
    notes = Footnotes()

    def measured(value: float | None, error: float | None, scale: float = 1, places: int = decimals) -> Cell:
        if value is None or error is None:
            return Cell(ABSENT)
        return Cell(f"{number(scale * value, places)}\u00a0({number(scale * error, places)})", (value, error))

    def line(row: Performance) -> list[Cell]:
        lost = simulation.trials - row.trials
        failed = f"It could not be fitted in {lost:,} of the trials, which are left out." if lost else None
        chance = (plan.level * (1 - plan.level) / max(row.trials, 1)) ** 0.5  # the row's own error is zero at 100%
        off = row.coverage is not None and abs(row.coverage - plan.level) > _NEGLIGIBLE + _MONTE_CARLO_ERRORS * chance
        cells = [
            Cell(METHODS[row.method].name),
            Cell(
                estimator_name(Specification(row.method, row.variance, row.covariance))
                + notes.mark(failed, f"Coverage is clearly off {percent(plan.level)}." if off else None)
            ),
            measured(row.bias, row.bias_mcse),
            measured(row.sd, row.sd_mcse),
            measured(row.mean_se, row.mean_se_mcse),
            measured(row.coverage, row.coverage_mcse, 100, 1),
            measured(row.power, row.power_mcse, 100, 1),
        ]
        if design.arms > 2:
            cells.append(measured(row.any_power, row.any_power_mcse, 100, 1))
        return cells

    lines = list(map(line, rows))
    success = "Power %" if _aim_is_true(design) else "False positive %"
    measures = ["Bias", "True SD", "Mean SE", "Coverage %", success]
    if design.arms > 2:
        measures.append("Any arm %")
    headings = [text_heading("Method"), text_heading("Standard error"), *map(Heading, measures)]
    legend = (
        "Monte Carlo standard errors are in brackets. True SD: how much the estimate varies between trials; smaller is "
        "better. Mean SE: what the method claims; it should match the true SD. Coverage: how often the "
        f"{percent(plan.level)} interval holds the true effect."
    )
    if design.margin is not None:
        legend += f" {success.removesuffix(' %')}: the share of trials that {aim(design)}."
    if design.arms > 2:
        legend += (
            " Tests and intervals have Dunnett's adjustment. The figures are the first treatment's, but coverage is "
            "of all the intervals at once, and “Any arm” counts trials in which at least one treatment succeeds."
        )
    described = " ".join(
        [
            f"{simulation.trials:,} simulated trials, each of {allocation(design, *simulation.sizes)}, with a true "
            f"effect of {exact(design.effect)}, {assumptions(design)}.",
            "Values are normally distributed, and nobody drops out.",
            *simulation.notes,
        ]
    )
    blocks: list[Block] = [
        Paragraph(described),
        TableBlock("How each method performed", headings, lines, [legend, *notes.lines]),
    ]
    facts = [
        ("Random draws", f"seed {plan.seed}; where used, {plan.resamples:,} resamples"),
        ("Degrees of freedom of HC2", DEGREES_OF_FREEDOM[plan.df].name),
        ("Software", software()),
    ]
    sections = [Section("simulation", "Results", blocks), Section("provenance", "Provenance", [facts_table("", facts)])]
    return Document("Simulation of the methods", [], sections, footer(), paper)


def _aim_is_true(design: Design) -> bool:
    if acceptable := acceptable_range(design.outcome):
        return acceptable[0] < design.effect < acceptable[1]
    return design.effect != 0
