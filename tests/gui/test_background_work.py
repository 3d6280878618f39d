"""A late result never lands, stale results are never exported, and an error loses nothing."""

import threading

import pytest

from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.report import exports
from prepost_gui.state import work
from prepost_gui.views.results import ResultsView
from rust import panic
from support import UNBALANCED, pdf_pages
from whole_paper import named, paper_as_study


@pytest.fixture
def gate(monkeypatch):
    """Holds back each finished analysis while it is closed."""
    opened, compute = threading.Event(), work.compute
    opened.set()

    def held(*arguments, **options):
        computed = compute(*arguments, **options)
        opened.wait(60)
        return computed

    monkeypatch.setattr(work, "compute", held)
    yield opened
    opened.set()


def test_a_late_result_never_lands(person, gate):
    person.drop(UNBALANCED)
    gate.clear()
    person.click("cRM is primary", wait=False)
    person.qtbot.waitUntil(lambda: "Primary analysis" not in person.reads())
    person.click("RM is primary", wait=False)
    seen = []
    person.window.session.changed.connect(lambda: seen.append(person.reads()))
    gate.set()
    person.wait()
    assert "Primary analysis: RM" in person.reads()
    assert not any("Primary analysis: cRM" in text for text in seen)


def test_an_export_waits_for_the_current_results(person, gate, tmp_path):
    person.drop(UNBALANCED)
    gate.clear()
    person.click("cRM is primary", wait=False)
    person.click("Export PDF…", wait=False)
    gate.set()
    person.wait()
    person.turn_to("Export PDF")
    with person.answering(tmp_path / "report.pdf"):
        person.click("Save PDF…")
    assert "Primary analysis: cRM" in pdf_pages(tmp_path / "report.pdf")[0]


def test_cancel(person, gate):
    person.drop(UNBALANCED)
    gate.clear()
    person.click("cRM is primary", wait=False)
    person.qtbot.waitUntil(lambda: person.find("Cancel").isVisible())
    person.click("Cancel")
    gate.set()
    assert "was stopped" in person.reads()
    assert "Primary analysis" not in person.reads()
    assert not person.find("Export PDF…").isEnabled()
    person.click("Calculate")
    assert "Primary analysis: cRM" in person.reads()


@pytest.fixture
def fitting_threads(monkeypatch):
    threads, fit = set(), OutcomeFitter.fit

    def watched(fitter, method):
        threads.add(threading.current_thread())
        return fit(fitter, method)

    monkeypatch.setattr(OutcomeFitter, "fit", watched)
    return threads


def test_other_methods_are_fitted_when_they_come_into_view_and_never_on_the_windows_thread(
    person, tmp_path, fitting_threads
):
    person.drop(paper_as_study(tmp_path, named("Pain"), named("ODI"), named("CRP")))
    session = person.window.session
    session.edit(session.settings.with_plan(level=0.9))
    person.wait()
    fitting_threads.clear()
    for outcome, put_off in ((0, {1, 2}), (2, {1})):
        session.select_outcome(outcome)
        person.wait()
        for tab in ("Summary", "Over time", "Plots", "Checks", "People", "Write-up", "Data"):
            person.tab(tab)
        assert session.findings.put_off == put_off
    person.tab("All methods")
    assert "Range across methods" in person.reads()
    assert not session.findings.put_off
    assert fitting_threads
    assert threading.main_thread() not in fitting_threads


def test_an_export_has_the_methods_that_the_window_put_off(person, tmp_path):
    person.drop(paper_as_study(tmp_path, named("Pain"), named("ODI")))
    person.window.session.edit(person.window.session.settings.with_plan(level=0.9))
    person.wait()
    assert person.window.session.findings.put_off == {1}
    person.click("Export PDF…")
    person.turn_to("Export PDF")
    with person.answering(tmp_path / "report.pdf"):
        person.click("Save PDF…")
    assert "Range across methods" in " ".join(pdf_pages(tmp_path / "report.pdf"))


def test_turning_to_all_methods_during_a_job_and_cancelling_loses_no_result(person, gate, tmp_path, monkeypatch):
    person.drop(paper_as_study(tmp_path, named("Pain"), named("ODI")))
    session, results = person.window.session, person.window.findChild(ResultsView)
    gate.clear()
    session.edit(session.settings.with_plan(level=0.9))
    results.go_to("All methods")
    gate.set()
    person.wait()
    assert "Range across methods" in person.reads()

    person.tab("Summary")
    session.edit(session.settings.with_plan(level=0.99))
    person.wait()
    gate.clear()
    compute = work.compute
    monkeypatch.setattr(work, "compute", lambda *arguments, **options: gate.wait(60) and compute(*arguments, **options))
    results.go_to("All methods")
    person.qtbot.waitUntil(lambda: person.find("Cancel").isVisible())
    person.click("Cancel")
    gate.set()
    assert "was stopped" in person.reads()
    person.tab("Summary")
    assert "was stopped" not in person.reads()
    assert "1.23 cm lower" in person.reads()


def test_an_unexpected_error_is_calm_and_its_log_holds_no_data(person, monkeypatch, user_folder):
    person.drop(UNBALANCED)
    with monkeypatch.context() as broken, person.answering("OK") as said:
        broken.setattr(work, "rebuild_document", lambda *_: float("Mrs Secret"))
        person.click("cRM is primary")
    assert "Your work is still open" in said[0]
    log = user_folder / "prepost-errors.log"
    assert "ValueError" in log.read_text()
    assert "Secret" not in log.read_text() + said[0]
    log.unlink()
    person.menu("Undo change")
    assert "3.4 lower" in person.reads()


def test_a_rust_panic_ends_an_export_and_the_window_can_close(person, monkeypatch, user_folder, tmp_path):
    person.drop(UNBALANCED)
    monkeypatch.setattr(exports, "export", panic)
    with person.answering(tmp_path / "report.xlsx", "OK", "OK") as said:
        person.menu("Export Excel tables…")
    assert "PanicException" in " ".join(said)
    (user_folder / "prepost-errors.log").unlink()
    assert not person.window.exports.jobs.running
    assert person.window.close()
