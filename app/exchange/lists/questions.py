"""What a list leaves open, and what the planner has answered."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.exchange.lists.result import Problem, Question
from app.text.problems import InputError
from app.text.words import Message


class Questions:
    def __init__(self, answers: Mapping[str, str], takes_last: bool = False) -> None:
        """With `takes_last` nobody is asked, and each question has its last option."""
        self._answers, self._takes_last = answers, takes_last
        self._asked: dict[str, tuple[InputError, Mapping[str, Message], str | None, list[int]]] = {}

    def ask(
        self,
        key: str,
        row: int | None,
        cause: InputError,
        options: Mapping[str, Message] | tuple[str, ...],
        default: str | None = None,
    ) -> str | None:
        """The answer, or None while it is open. Plain options read `answer.<option>`."""
        if key not in self._asked:
            if isinstance(options, tuple):
                options = {option: Message(f"answer.{option}") for option in options}
            given = list(options)[-1] if self._takes_last else self._answers.get(key)
            self._asked[key] = cause, options, given if given in options else default, []
        _, _, answer, rows = self._asked[key]
        if row and rows[-1:] != [row]:
            rows.append(row)
        return answer

    @property
    def all(self) -> tuple[Question, ...]:
        return tuple(
            Question(key, cause, options, answer, tuple(rows))
            for key, (cause, options, answer, rows) in self._asked.items()
        )

    @property
    def problems(self) -> list[Problem]:
        """One for each that is open."""
        return [
            Problem(next(iter(one.rows), None), None, one.cause, question=one)
            for one in self.all
            if one.answer is None
        ]


def joined(questions: Sequence[Question]) -> tuple[Question, ...]:
    """One that several sheets raise is asked once."""
    found: dict[str, Question] = {}
    for one in questions:
        first = found.get(one.key)
        found[one.key] = replace(first, rows=first.rows + one.rows) if first else one
    return tuple(found.values())
