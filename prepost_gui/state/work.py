"""What the window's background jobs do. Importing this loads the heavy libraries. There is no Qt here."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from prepost_core.analysis.descriptions.row_status import RowStatus, row_status
from prepost_core.analysis.findings import Findings, analyse_trials
from prepost_core.analysis.json_output import findings_json
from prepost_core.cells.corrections import carried_over
from prepost_core.cells.review import Review
from prepost_core.model.description import Description
from prepost_core.model.messages.errors import DataError, PrePostError
from prepost_core.model.messages.questions import Question, QuestionError
from prepost_core.model.messages.words import count, quoted, quoted_list, verb
from prepost_core.model.progress import Progress
from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.built_columns import with_built_columns
from prepost_core.preparing.derived.joined_sheets import JoinedFiles, read_files
from prepost_core.preparing.describing import describe, describe_chosen
from prepost_core.preparing.first_guess import doubt_pairs, first_settings, settle_arms
from prepost_core.preparing.people.exclusions import with_exclusions_carried_over
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.preparing.values.yes_no_outcomes import as_yes_no_if_so
from prepost_core.reading.file_reader import read_bytes
from prepost_core.reading.table import Table
from prepost_core.report.document import Document
from prepost_core.report.document_builder import OwnBlocks, rebuild_document
from prepost_core.report.exports import refuse_to_replace
from prepost_core.saving.atomic_write import write_atomically
from prepost_core.study.joined_files import joined_paths, with_files_found
from prepost_core.study.opening import open_data
from prepost_core.study.recheck import rechecked
from prepost_core.study.study_file import Study, encode_study, is_study
from prepost_core.study.trimming import Kept, trimmed
from prepost_core.study.updates import what_changed
from prepost_gui.state.belongings import same_measure
from prepost_gui.state.origin import Origin
from prepost_gui.state.privacy import with_patient_data


@dataclass(frozen=True)
class Loaded:
    origin: Origin
    table: Table
    settings: Settings
    data: bytes | None  # for reading again with other options; a study has none
    study: Study | None = None
    doubts: dict[str, Question] = field(default_factory=dict)
    description: Description | None = None  # what was recognised, if the settings were guessed
    files: JoinedFiles = field(default_factory=dict)  # those that are joined, and a study's copies

    @property
    def paths(self) -> list[Path]:
        """Of the files that hold the data, other than a study."""
        if not (path := self.origin.path):
            return joined_paths(self.settings, Path())
        return [*([] if self.study else [path]), *joined_paths(self.settings, path.parent)]

    def files_for(self, settings: Settings) -> JoinedFiles:
        """A file that is joined afresh is read afresh. A study's copy cannot be, so it is kept for Undo."""
        joins = settings.reading.joins
        return {join: table for join, table in self.files.items() if join in joins or join.file == join.file_name}

    def was_read_with(self, options: ReadOptions) -> bool:
        """The decimal mark is applied later, so it needs no new reading."""
        return self.data is None or replace(options, decimal=None) == replace(self.settings.reading, decimal=None)


@dataclass(frozen=True)
class Computed:
    table: Table
    settings: Settings
    review: Review
    statuses: list[RowStatus]  # for each outcome
    doubts: dict[str, Question]
    findings: Findings | None = None
    document: Document | None = None
    problem: Question | None = None
    own_blocks: Sequence[OwnBlocks] = ()  # for the next document to reuse


def load(origin: Origin, settings: Settings, keep: bool, known: JoinedFiles, progress: Progress) -> Loaded:
    """With `keep`, the settings stay even if they no longer fit. Otherwise columns that do not fit are guessed."""
    data = read_bytes(origin.path) if origin.data is None and origin.path else origin.data or b""
    files = {} if is_study(data) else known | read_files(settings, known, progress)
    opened = open_data(data, origin.name, settings, progress, files)
    if isinstance(opened, Study):
        kept = with_patient_data(settings, opened.settings)
        kept = replace(kept, reading=replace(kept.reading, joins=opened.settings.reading.joins))
        return Loaded(origin, opened.table, kept if keep else opened.settings, None, opened, files=opened.files)
    table = replace(opened, source=replace(opened.source, synthetic=opened.source.synthetic or origin.synthetic))
    loaded = Loaded(origin, table, settings, data, files=files)
    if keep or _fits(table, settings):
        return loaded
    progress("Looking at the columns", 1)
    return guessed(loaded, settings, None)


def _fits(table: Table, settings: Settings) -> bool:
    visits = {outcome.baseline for outcome in settings.outcomes} if settings.roles.time else set()
    return bool(settings.roles.arm) and all(table.matching(name) for name in set(settings.named_columns()) - visits)


def guessed(loaded: Loaded, settings: Settings, long: bool | None) -> Loaded:
    if loaded.table.obstacle:  # its answer may change every column
        return replace(loaded, settings=first_settings(Description(0), settings))
    found, old, before = describe(loaded.table, settings, long), settings.roles, settings.outcomes[0]
    same_arms = long is not None and old.arm == found.arm  # another layout of the same cells
    if same_arms and old.control:
        found = replace(found, arm_is_sure=True, control=old.control)
    named = first_settings(found, settings)
    named = replace(named, outcomes=(as_yes_no_if_so(loaded.table, named, named.outcomes[0]),))
    if not found.in_doubt and same_measure(before, named.outcomes[0], bool(old.time)):
        named = named.with_outcome(0, label=before.label, unit=before.unit)
    if not found.in_doubt and same_arms:
        named = named.with_roles(treatments=old.treatments, arm_merges=old.arm_merges, arm_names=old.arm_names)
        named = named.with_roles(compare=old.compare, pools=old.pools, contrasts=old.contrasts)
    return replace(loaded, settings=named, doubts={}, description=found)


def offer(table: Table, settings: Settings, long: bool | None, progress: Progress) -> Description:
    """For the page "Describe your trial". With `long`, or with no column chosen yet, they are looked for afresh."""
    progress("Looking at the columns", 0)
    table = with_built_columns(table, settings)
    if long is None and (settings.roles.arm or settings.roles.time):
        with suppress(DataError):  # a chosen column is gone, or the filters leave no row
            return describe_chosen(table, settings)
    return describe(table, settings, long)


def reload(origin: Origin, old: Loaded, settings: Settings, progress: Progress) -> Loaded:
    settings = with_files_found(settings, origin.path.parent) if origin.path else settings
    copies = _copies_needed(old, settings)
    loaded = load(origin, settings, True, copies, progress)
    absent = [name for name in settings.named_columns() if old.table.matching(name) and not loaded.table.matching(name)]
    if loaded.study or absent:
        reason = "it is a study" if loaded.study else f"it lacks {quoted_list(absent)}"
        raise DataError(f"{quoted(origin.name)} cannot update these data: {reason}. To start afresh with it, use Open.")
    corrections = carried_over(old.table, loaded.table, settings)
    doubts = {}
    if copies:
        names = quoted_list(join.file_name for join in copies)
        text = f"{names} could not be found, so the earlier copy was joined to the new data."
        doubts["joined files"] = Question(f"{text} If there is a newer one, put it beside the data and reload.")
    if lost := len(settings.roles.corrections) - len(corrections):
        text = f"{count(lost, 'correction')} {verb(lost, 'was', 'were')} dropped: the cell or person has changed."
        doubts["corrections"] = Question(text)
    carried = with_exclusions_carried_over(old.table, loaded.table, settings)
    if lost := len(settings.roles.every_exclusion) - len(carried.roles.every_exclusion):
        text = f"{count(lost, 'exclusion')} {verb(lost, 'was', 'were')} dropped: the person has gone, or their row has"
        doubts["exclusions"] = Question(f"{text} changed. If they are still in the data, exclude them again.")
    if not loaded.table.obstacle:  # its answer may change every column
        progress("Comparing with the earlier data", 1)
        doubts["reloaded"] = Question(what_changed(old.table, loaded.table, settings))
    return replace(loaded, settings=carried.with_roles(corrections=corrections), doubts=doubts)


def _copies_needed(old: Loaded, settings: Settings) -> JoinedFiles:
    """Of the joined files that are not on the disk, as when a study has come from another PC."""
    copies = {}
    for join in settings.reading.joins:
        path = Path(join.file)
        if not join.file or (path.is_absolute() and path.is_file()):
            continue
        if join not in old.files:
            raise DataError(f"The data need {quoted(join.file_name)} too. Put it in the same folder, and try again.")
        copies[join] = old.files[join]
    return copies


def compute(
    loaded: Loaded, settings: Settings, previous: Computed | None, progress: Progress, put_off: Collection[int] = ()
) -> Computed:
    table, doubts = loaded.table, dict[str, Question]()
    review = Review()
    try:
        if settings.roles.arm and not settings.roles.control:
            settings = settle_arms(with_built_columns(table, settings), settings)
        if previous and previous.settings.roles.control and previous.settings.outcomes != settings.outcomes:
            doubts |= doubt_pairs(with_built_columns(table, settings), settings, previous.settings)
        if previous and previous.findings and previous.table is table and previous.settings.as_read == settings.as_read:
            review, known = previous.review, previous.findings.trials
        else:
            progress("Checking the data", 0)
            known = ()
        trials = build_trials(table, settings, review, known)
        earlier = previous.findings.unnamed if previous and previous.findings else ()
        plain = analyse_trials(table.source, trials, settings, progress, earlier, put_off)
    except PrePostError as error:
        problem = error.question if isinstance(error, QuestionError) else Question(str(error))
        statuses = [row_status(len(table.rows), review, None)] * len(settings.outcomes)
        return Computed(table, settings, review, statuses, doubts, problem=problem)
    findings = rechecked(plain, loaded.study) if loaded.study else plain
    statuses = [row_status(len(table.rows), review, analysis) for analysis in findings.analyses]
    document, own_blocks = rebuild_document(findings, previous.own_blocks if previous else ())
    return Computed(table, settings, review, statuses, doubts, findings, document, own_blocks=own_blocks)


def save(
    loaded: Loaded, settings: Settings, findings: Findings | None, kept: Kept, path: Path, progress: Progress
) -> str | None:
    refuse_to_replace(loaded.paths, path)
    study = Study(loaded.table, settings, findings_json(findings) if findings else None, files=loaded.files)
    if kept != "all":
        study = trimmed(study, keep_id=kept == "used-and-id")
    return write_atomically(path, encode_study(study, progress))
