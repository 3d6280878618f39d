from support import DROPOUT, R, pdf_pages


def test_the_planner(person, tmp_path):
    person.drop(DROPOUT)
    person.menu("Plan a trial…")
    person.turn_to("Plan a trial")
    assert all(
        words in person.reads() for words in ("77 in the control arm", "394 394 788", "Size against correlation")
    )
    person.type("Dropout, %", "30")
    with person.answering(tmp_path / "plan.pdf"):
        person.click("Export PDF…")
    assert "Randomizing 220 participants" in " ".join(pdf_pages(tmp_path / "plan.pdf"))
    person.type("Correlation", "9")
    assert "between −1 and 1" in person.reads()
    assert not person.find("Export PDF…").isEnabled()
    person.click("Fill in from the open data")
    assert "Enter a number for “Effect”" in person.reads()
    person.type("Effect", "3")
    assert person.find("Treatment correlation").text() == f"{R['arms'][1]['correlation']:.4g}"
    person.choose("Find", "The power")
    assert "160 participants" in person.reads()


def test_the_simulator(person):
    person.menu("Simulate the methods…")
    person.turn_to("Simulate")
    person.type("Trials", "1000000")
    person.click("Run", wait=False)
    person.qtbot.waitUntil(lambda: person.find("Cancel").isVisible())
    person.click("Cancel")
    assert "was stopped" in person.reads()
    person.type("Trials", "3000")
    person.click("Run")
    assert all(words in person.reads() for words in ("3,000 simulated trials", "Coverage is clearly off 95%"))
    person.type("People on control", "25")
    assert "simulated trials" not in person.reads()
    assert person.find("Scenario").currentText() == "Your own design"
    person.type("Trial to open", "7")
    person.click("Open it as data")
    person.turn_to("PrePost")
    assert "Simulated trial 7, 145 rows, synthetic" in person.reads()


def test_the_self_check_saves_a_one_page_certificate(person, tmp_path):
    person.menu("Self-check…")
    person.turn_to("Self-check")
    with person.answering(tmp_path / "certificate.pdf"):
        person.click("Save certificate…")
    (page,) = pdf_pages(tmp_path / "certificate.pdf")
    assert "All 13 checks passed" in page
