"""What a prediction is made of, and where the lessons' questions are found."""

import importlib
import inspect
import math
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from pidlab.core.numbers import Floats
from pidlab.course import questions
from pidlab.views.picture import Picture
from pidlab.views.plots import Signals
from pidlab.views.tables import Table, format_cell


@dataclass(frozen=True)
class Option:
    """One choice. ``why`` says why it is right, or else why it tempts and where that fails."""

    label: str
    why: str
    right: bool = False


@dataclass(frozen=True)
class Question:
    """Two to four options, just one of them right, and the result that settles the matter."""

    text: str
    options: Sequence[Option]
    result: Callable[[], Picture | Table | str] | None = None

    def __post_init__(self) -> None:
        labels = {option.label for option in self.options}
        if not 2 <= len(labels) == len(self.options) <= 4:
            raise ValueError(f"Give two to four different options for {self.text!r:.60}.")
        if not all(option.label.strip() and option.why.strip() for option in self.options):
            raise ValueError(f"Give every option of {self.text!r:.60} a label and a sentence.")
        if (count := sum(bool(option.right) for option in self.options)) != 1:
            raise ValueError(f"{count} options of {self.text!r:.60} are right. Just one must be.")


def nearest(value: float, sentences: Mapping[float, str], label: str = "About {}") -> list[Option]:
    """Make an option of each number. The right one is clearly the nearest to ``value``, by ratio.

    >>> [(o.label, o.right) for o in nearest(260, {20: "Too timid.", 200: "It is a square."})]
    [('About 20', False), ('About 200', True)]
    """

    def distance(number: float) -> float:
        if number * value > 0:
            return abs(math.log(number / value))
        return 0 if number == value else math.inf

    best, *others = sorted(sentences, key=distance)
    if not all(2 * distance(best) < distance(other) for other in others):
        raise ValueError(
            f"None of {[*sentences]} is clearly nearest to {value:g}. Move one closer."
        )
    return [Option(label.format(format_cell(n)), why, n == best) for n, why in sentences.items()]


def plot_outputs(
    curves: Mapping[str, Signals | tuple[Floats, Floats]],
    caption: str,
    time: str,
    output: str,
    height: float = 2.6,
) -> Picture:
    """Plot runs, or (t, y) pairs, low enough to fit on a slide below a question."""
    picture = Picture("y", caption, height=height)
    for label, curve in curves.items():
        picture["y"].plot(*(curve if isinstance(curve, tuple) else (curve.t, curve.y)), label=label)
    picture["y"].set(xlabel=time, ylabel=output)
    picture.legend()
    return picture


def lessons_with_questions() -> list[str]:
    modules = pkgutil.iter_modules(questions.__path__)
    return sorted(info.name.removeprefix("lesson") for info in modules)


def questions_of(lesson: str) -> dict[str, Callable[[], Question]]:
    """Name a lesson's questions: the function ``half_flow`` in lesson05.py is "05-half-flow"."""
    module = importlib.import_module(f"{questions.__name__}.lesson{lesson}")
    return {
        f"{lesson}-{name.replace('_', '-')}": function
        for name, function in inspect.getmembers(module, inspect.isfunction)
        if function.__module__ == module.__name__ and not name.startswith("_")
    }
