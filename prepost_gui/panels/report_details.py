"""What the report says of the trial that the data cannot."""

from prepost_gui.panels.form import FormPanel
from prepost_gui.state.session import Session
from prepost_gui.widgets.basics import plain_label
from prepost_gui.widgets.controls import Choice, Text


class ReportPanel(FormPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        add, field = self.rows.add, self.bind_field
        field(add("Title", Text(), "Printed at the top of the report."), "report", "title")
        field(add("Authors", Text(), "Printed under the title."), "report", "authors")
        field(
            add("Registration", Text("such as an ISRCTN number"), "The trial's registration number."),
            "report",
            "registration",
        )
        question = "Was the primary method chosen before anyone saw the data?"
        self.rows.addRow(plain_label(question))
        planned = Choice([(None, "Not stated"), (True, "Yes, it was planned"), (False, "No")])
        field(add("Planned", planned, f"{question} The report repeats your answer."), "report", "prespecified")
