"""The student's side of an exercise sheet."""

import importlib
import pkgutil
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from IPython.display import display

from pidlab.course import sheets
from pidlab.course.checks import Exercise
from pidlab.course.feedback import announce, show_hints, watch_for_slips
from pidlab.course.record import Record

# The sheets that have grown, and how many exercises each had at first.
_FIRST_RELEASED_WITH = {
    "02": 6,
    "03": 6,
    "05": 5,
    "07": 5,
    "08": 6,
    "09": 6,
    "10": 6,
    "12": 5,
    "17": 6,
}


def lessons_with_sheets() -> list[str]:
    return sorted(
        info.name.removeprefix("lesson") for info in pkgutil.iter_modules(sheets.__path__)
    )


def exercises_of(lesson: str) -> Sequence[Exercise]:
    known = lessons_with_sheets()
    if lesson not in known:
        raise ValueError(f"There is no sheet {lesson!r:.40}. Choose from {', '.join(known)}.")
    exercises: Sequence[Exercise] = importlib.import_module(
        f"{sheets.__name__}.lesson{lesson}"
    ).EXERCISES
    return exercises


class Sheet:
    """The checks and hints for one lesson's exercises, which are numbered from 1.

    Examples
    --------
    >>> sheet = Sheet("06")
    >>> sheet.check(5, ...)
    Exercise 5 is not answered yet.
    Replace each ... with your answer, and run both cells.
    For a hint, run sheet.hint(5) in a new cell.
    >>> sheet.solved
    False
    """

    def __init__(self, lesson: str | int) -> None:
        self._lesson = re.sub(r"^(?=\d(?!\d))", "0", str(lesson).strip().lower())  # 4b is 04b
        self._exercises = dict(enumerate(exercises_of(self._lesson), 1))
        self._solved: dict[int, bool] = {}
        self._hints_asked: Counter[int] = Counter()
        self._record = Record.here()
        watch_for_slips()

    def check(self, number: int, answer: Any = ..., /, **named: Any) -> None:
        """Say whether an answer is right, and if not, what seems to have gone wrong.

        Give one answer as ``check(1, kc)``, and several by name: ``check(2, kc=kc, tau_i=tau_i)``.
        """
        if named and answer is not ...:
            raise ValueError("Give either one answer, or every answer by name, but not both.")
        exercise = self._exercise(number)
        verdict = exercise.judge(named or answer)
        self._solved[number] = verdict.status == "right"
        if verdict.status != "unanswered":
            self._record.add(self._lesson, number, self._solved[number])
        announce(verdict, f"Exercise {number}", exercise.hints, f"sheet.hint({number})")

    def hint(self, number: int) -> None:
        """Show one more hint than last time."""
        hints = self._exercise(number).hints
        self._hints_asked[number] += 1
        show_hints(hints, self._hints_asked[number])

    def show(self, number: int) -> None:
        """Show the picture that an exercise asks about."""
        picture = self._exercise(number).picture
        if picture is None:
            raise ValueError(f"Exercise {number} has no picture. All that it needs is in its text.")
        display(picture())

    @property
    def solved(self) -> bool:
        """Whether the latest answer to every exercise was right. Saved progress does not count.

        An exercise that a later release added counts once it is checked, since an older copy of
        the sheet does not have it.
        """
        needed = range(1, _FIRST_RELEASED_WITH.get(self._lesson, len(self._exercises)) + 1)
        return all(self._solved.get(number) for number in (*needed, *self._solved))

    def __repr__(self) -> str:
        saved = self._record.read()
        count = sum(self._solved.get(n) or saved.get((self._lesson, n), 0) for n in self._exercises)
        return f"Sheet {self._lesson}: {count} of {len(self._exercises)} solved"

    def _exercise(self, number: int) -> Exercise:
        if not isinstance(number, int) or number not in self._exercises:
            raise ValueError(
                f"There is no exercise {number!r:.40}. "
                f"Start with the exercise's number, from 1 to {len(self._exercises)}."
            )
        return self._exercises[number]
