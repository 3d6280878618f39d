"""The People step: who is in the analysis."""

from prepost_core.model.words import people
from prepost_gui.panels.form import Form
from prepost_gui.state.session import Session


def summary(session: Session) -> str:
    if not (trial := session.trial):
        return ""
    left_out = sum(len(group.rows) for group in trial.left_out)
    return f"{trial.size:,}, and {left_out:,} left out" if left_out else f"{trial.size:,}, none left out"


class PeopleStep(Form):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._counts = self.rows.add_hint()

    def prepare(self) -> None:
        lines = []
        if trial := self.session.trial:
            sizes = trial.in_arm.sum(axis=1).tolist()
            lines = [f"{arm}: {people(size)}" for arm, size in zip(trial.arms, sizes, strict=True)]
            lines += [f"Left out, {group.reason}: {people(len(group.rows))}" for group in trial.left_out]
        self._counts.setText("\n".join(lines) or "They are counted once the trial is described.")
