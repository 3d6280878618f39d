"""The questions that stand beside the results, and those of them that hold back an export."""

from prepost_core.model.messages.questions import Question
from prepost_gui.state.session import Session

Asked = tuple[str, Question]  # with what it is about, if it is one of the session's doubts


def open_questions(session: Session) -> list[Asked]:
    """The most pressing first."""
    suggestions = session.current.review.suggestions.values() if session.current else ()
    return [*session.doubts.items(), *(("", each) for each in sorted(suggestions, key=lambda q: not q.exhaustive))]


def first_to_answer(session: Session) -> Question | None:
    return next((question for _, question in open_questions(session) if question.exhaustive), None)
