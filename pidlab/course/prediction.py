"""A question that keeps its answer folded until the reader has picked one.

It is plain HTML with inline styles, which is all that JupyterLab lets through in a notebook
that has not been run. So it needs no kernel, and it is the same on the site and on a slide.
Without a style sheet one fold cannot open another, so each holds its own copy of the result.
"""

import html
from dataclasses import dataclass

from PIL import Image

from pidlab.course.question import Option, Question, lessons_with_questions, questions_of
from pidlab.views.picture import Picture, as_html, caption_html, png_bundle
from pidlab.views.style import BLUE, GREEN, RED
from pidlab.views.tables import Table

# Text keeps the page's own colour, and the grey is translucent, to suit light and dark themes.
_FRAME = f"border-left:4px solid {BLUE};padding:0.1em 0 0.1em 0.8em;margin:0.5em 0;text-align:left"
_BUTTON = (
    "cursor:pointer;padding:0.55em 0.8em;border:1px solid #888888;border-radius:6px;"
    "background-color:rgba(128,128,128,0.1)"
)
_COLOURS = 64  # plenty for a few curves, and it keeps the copies of a picture small


def predict(name: str) -> "Prediction":
    """Ask one of the lessons' questions. Picking an answer unfolds the result.

    >>> predict("06-reboiler")  # doctest: +ELLIPSIS
    Predict. ...
      A. About 2
      B. About 20
      C. About 200
    """
    lesson, lessons = str(name).partition("-")[0], lessons_with_questions()
    if lesson not in lessons:
        raise ValueError(
            f"There is no question {name!r:.40}. A name starts with its lesson, as in "
            f"'06-reboiler', and these lessons have questions: {', '.join(lessons)}."
        )
    known = questions_of(lesson)
    # A student's copy of a lesson may still ask a question that its second part has taken over.
    in_second_part = str(name).replace("-", "b-", 1)
    later = questions_of(f"{lesson}b") if f"{lesson}b" in lessons else {}
    if name not in known and in_second_part in later:
        return predict(in_second_part)
    if name not in known:
        raise ValueError(f"There is no question {name!r:.40}. Choose from {', '.join(known)}.")
    return Prediction(name, known[name]())


@dataclass(frozen=True, repr=False)
class Prediction:
    """A question as a notebook shows it. Its plain text gives nothing away."""

    name: str
    question: Question

    def _lettered(self) -> dict[str, Option]:
        pairs = zip("ABCD", self.question.options, strict=False)
        return {f"{letter}. {option.label}": option for letter, option in pairs}

    def __repr__(self) -> str:
        return "\n  ".join([f"Predict. {self.question.text}", *self._lettered()])

    def _repr_html_(self) -> str:
        result = _result_html(self.question.result()) if self.question.result else ""
        # Folds that share a name close one another, where the page allows names.
        folds = "".join(
            f'<details name="{html.escape(self.name)}" style="margin:0.4em 0">'
            f'<summary style="{_BUTTON}">{as_html(label)}</summary>'
            f"{self._reply(option, result)}</details>"
            for label, option in self._lettered().items()
        )
        asked = f"<strong>Predict.</strong> {as_html(self.question.text)} <em>Pick one.</em>"
        return f'<div class="pidlab-predict" style="{_FRAME}">{_paragraph(asked)}{folds}</div>'

    def _reply(self, picked: Option, result: str) -> str:
        """The verdict, then the right answer, the result, and what tempts in the other options."""
        parts = [_say("✓ Right." if picked.right else "✗ Not so.", picked)]
        others = {label: o for label, o in self._lettered().items() if o is not picked}
        parts += [
            _say(f"The answer is {_stop(label)}", o) for label, o in others.items() if o.right
        ]
        parts += [result]
        parts += [_say(f"Why not {label}?", o) for label, o in others.items() if not o.right]
        edge = f"border-left:3px solid {GREEN if picked.right else RED}"
        return f'<div style="{edge};margin:0.4em 0;padding-left:0.8em">{"".join(parts)}</div>'


def _stop(label: str) -> str:
    return label.rstrip(".") + "."


def _say(heading: str, option: Option) -> str:
    return _paragraph(f"<strong>{as_html(heading)}</strong> {as_html(option.why)}")


def _paragraph(content: str) -> str:
    return f'<p style="margin:0.5em 0;text-align:left">{content}</p>'


def _result_html(result: Picture | Table | str) -> str:
    if isinstance(result, str):
        return _paragraph(as_html(result))
    if isinstance(result, Table):
        return f'<div style="overflow-x:auto">{result._repr_html_()}</div>'
    result.canvas.draw()
    image = result.image().quantize(_COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    data, _ = png_bundle(image.convert("RGB"), result.description())
    return f"{data['text/html']}{caption_html(result.caption) if result.caption else ''}"
