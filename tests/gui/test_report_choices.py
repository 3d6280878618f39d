from support import DROPOUT, pdf_pages


def test_table_1_and_the_appendix_are_chosen_in_the_preview(person, tmp_path):
    person.drop(DROPOUT)
    person.click("Export PDF…")
    person.turn_to("Export PDF")
    person.tick("Describe in Table 1", "site")
    person.tick("Appendix", "Model details")
    with person.answering(tmp_path / "report.pdf"):
        person.click("Save PDF…")
    text = " ".join(pdf_pages(tmp_path / "report.pdf"))
    assert ("Site, n (%)" in text, "coefficients" in text, "Checks on the model" in text) == (True, False, True)
    assert "adjusted for baseline." in text


def test_the_flow_chart_saves_at_one_columns_width(person, tmp_path):
    person.drop(DROPOUT)
    person.tab("People")
    with person.answering("One column (85 mm)", tmp_path / "flow.pdf"):
        person.click("Save plot: Participant flow")
    assert "Participants in the data set: 130" in pdf_pages(tmp_path / "flow.pdf")[0]


def test_the_strata_bring_a_caution_until_they_are_adjusted_for(person):
    person.drop(DROPOUT)
    person.tick("Randomization stratified by", "site")
    assert "stratified by “site”" in person.reads("Summary")
    person.tick("Categories, such as site", "site")
    assert "stratified by" not in person.reads("Summary")
