"""prepost analyze"""

from argparse import Namespace
from dataclasses import replace

from prepost_core.analysis.findings import Findings, analyse_table
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.words import listed, quoted
from prepost_core.model.settings.catalogue import EXPORTS, FIGURE_WIDTHS
from prepost_core.model.settings.filters import Exclusion
from prepost_core.model.settings.options import column_names_from, conversions_from, filters_from
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.recipes import join_from, totals_from
from prepost_core.model.settings.roles import Roles
from prepost_core.model.settings.settings import ReportOptions, Settings
from prepost_core.preparing.derived.item_visits import with_recipes
from prepost_core.reading.file_reader import read_bytes
from prepost_core.report.document import Block, Paragraph
from prepost_core.report.document_builder import build_document
from prepost_core.report.exports import export, export_figures, refuse_to_replace
from prepost_core.report.writers.plain_text import render_text
from prepost_core.saving.atomic_write import write_atomically
from prepost_core.study.opening import open_data
from prepost_core.study.recheck import rechecked
from prepost_core.study.study_file import Study, encode_study
from prepost_core.study.trimming import trimmed
from prepost_gui.cli.common import given, plan_from, print_json, reading_from, warn

_UNPRINTED = ("participants", "means", "figures", "manuscript", "models", "provenance")


def run(arguments: Namespace) -> int:
    settings = _settings(arguments)
    totals = totals_from(arguments.sum or (), arguments.mean or (), arguments.min_items)
    opened = open_data(read_bytes(arguments.file), arguments.file.name, settings.with_roles(recipes=totals))
    if isinstance(opened, Study):
        if settings != Settings() or totals or arguments.rebuild or given(arguments, Plan) or given(arguments, Outcome):
            raise SettingsError(
                "A study brings its own settings. Give output options only, or change it in the window."
            )
        table, settings = opened.table, opened.settings
    else:
        table = opened
        _require_columns(arguments)
        settings = with_recipes(table, settings, totals, arguments.rebuild or ())
    if arguments.table1 or arguments.table1_factor:
        factors = tuple(arguments.table1_factor or ())
        settings = settings.with_roles(table1=(*(arguments.table1 or ()), *factors), table1_factors=factors)
    report = given(arguments, ReportOptions)
    if "prespecified" in report:
        report["prespecified"] = report["prespecified"] == "yes"
    settings = settings.with_report(**report)
    findings = analyse_table(table, settings).with_notes(_option_notes(arguments))
    if isinstance(opened, Study):
        findings = rechecked(findings, opened)

    for kind in EXPORTS:
        if path := getattr(arguments, kind):
            warn(export(findings, kind, path, [arguments.file]))
    if arguments.figures:
        warn(export_figures(findings, arguments.figures, FIGURE_WIDTHS[arguments.figure_width]))
    if arguments.save:
        refuse_to_replace([] if isinstance(opened, Study) else [arguments.file], arguments.save)
        study = Study(table, settings, findings_json(findings))
        warn(write_atomically(arguments.save, encode_study(trimmed(study) if arguments.only_used_columns else study)))
    if arguments.json:
        print_json(findings_json(findings))
    else:
        _print_tables(findings)
    return 0


def _option_notes(arguments: Namespace) -> list[Note]:
    notes: list[Note] = []
    treatments = arguments.treatment or []
    if len(set(treatments)) > 1 and not arguments.all_arms:
        text = f"Several treatment arms were named, and only the last, {quoted(treatments[-1])}, was compared."
        notes.append(FlaggedNote(text, "warning", "Add --all-arms to compare each --treatment."))
    if (outcomes := len(_outcomes(arguments))) > 1:
        for name, words in (("margin", "margin"), ("delta", "shift of imputed values (delta)")):
            if len(values := getattr(arguments, name) or []) == 1 and values[0]:
                which = "both" if outcomes == 2 else f"all {outcomes}"
                text = f"One {words} was applied to {which} outcomes, though their units may differ."
                notes.append(FlaggedNote(text, "warning", f"Give --{name} once for each outcome."))
    return notes


def _require_columns(arguments: Namespace) -> None:
    needed = ["arm", "control", "baseline", *["followup"] * (not arguments.average)]
    if arguments.time or arguments.value:
        needed += ["time", "value"]
    if absent := [f"--{name}" for name in needed if not getattr(arguments, name)]:
        raise SettingsError(f"A data file needs {listed(absent)}. See “prepost analyze --help”.")


def _settings(arguments: Namespace) -> Settings:
    roles = Roles(
        **given(arguments, Roles, skip=["clusters_restart", "table1", "stratified_by"]),
        clusters_restart={"yes": True, "no": False}.get(arguments.clusters_restart),
        treatments=tuple((arguments.treatment or [])[0 if arguments.all_arms else -1 :]),
        arm_names=tuple(map(tuple, arguments.arm_name or ())),
        column_names=column_names_from(
            arguments.column_name or (), arguments.column_unit or (), arguments.level_name or ()
        ),
        real_values=tuple(map(tuple, arguments.real_value or ())),
        covariates=tuple(arguments.covariate or ()),
        factors=tuple(arguments.factor or ()),
        stratified_by=tuple(arguments.stratified_by or ()),
        missing_codes=tuple(arguments.missing_code or ()),
        filters=filters_from(
            arguments.keep or (), arguments.exclude or (), dict(arguments.reason or ()), arguments.rows_only or ()
        ),
        exclusions=tuple(Exclusion(reason, person) for person, reason in arguments.exclude_person or ()),
        assumptions=tuple(arguments.assume or ()),
        conversions=conversions_from(
            ((how, column) for how, *columns in arguments.read_as or () for column in columns or [""]),
            ([each.rpartition("=")[::2] for each in scale] for scale in arguments.scores or ()),
        ),
    )
    return Settings(
        replace(reading_from(arguments), joins=tuple(map(join_from, arguments.join or ()))),
        roles,
        _outcomes(arguments),
        plan_from(arguments),
    )


def _outcomes(arguments: Namespace) -> tuple[Outcome, ...]:
    if arguments.average and arguments.followup:
        raise SettingsError("Give --followup or --average, not both: each says what is primary.")
    lists = given(arguments, Outcome, skip=["average"])
    if arguments.visits:
        lists["visits"] = list(map(tuple, arguments.visits))
    count = max(len(lists.get(name, ())) for name in ("baseline", "followup", "value", "visits")) or 1
    for name, values in lists.items():
        if len(values) not in (1, count):
            raise SettingsError(f"Give --{name} once, or once for each outcome ({count}).")
    shared = Outcome(average=bool(arguments.average), visit_names=tuple(map(tuple, arguments.visit_name or ())))
    outcomes = tuple(
        replace(shared, **{name: values[index % len(values)] for name, values in lists.items()})
        for index in range(count)
    )
    for outcome in outcomes:
        outcome.check()
    return outcomes


def _print_tables(findings: Findings) -> None:
    document = build_document(findings)
    blocks: list[Block] = [Paragraph(line) for line in (document.title, *document.byline)]
    for section in document.sections:
        if section.id not in _UNPRINTED:
            blocks += [Paragraph(f"== {section.title} =="), *section.blocks]
    print(render_text(blocks))
