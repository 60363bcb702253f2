"""Every lesson's questions are found and checked here, with no list to keep."""

import re
from math import pi
from xml.etree import ElementTree

import pytest
from browser import ROOT

from pidlab.course import predict
from pidlab.course.prediction import Prediction
from pidlab.course.question import Option, Question, lessons_with_questions, nearest, questions_of
from pidlab.views import Table
from pidlab.views.picture import as_html

NAMES = [name for lesson in lessons_with_questions() for name in questions_of(lesson)]
OPTIONS = [Option("Up", "It tempts."), Option("Down", "It is so.", right=True)]


def parse(markup):
    return ElementTree.fromstring(re.sub(r"(<img [^>]*)>", r"\1/>", markup))


def text_of(element):
    return "".join(element.itertext())


@pytest.mark.parametrize("name", NAMES)
def test_a_question_shows_nothing_before_the_pick_and_everything_after_it(name):
    prediction = predict(name)
    question, markup = prediction.question, prediction._repr_html_()
    assert len(markup) < 150_000, "Make the picture lower or simpler, or give a table."
    asked, *folds = parse(markup)
    assert text_of(asked) == f"Predict. {question.text} Pick one."
    assert all(fold.attrib == folds[0].attrib and "open" not in fold.attrib for fold in folds)
    for letter, option, (summary, reply) in zip(
        "ABCD"[: len(folds)], question.options, folds, strict=True
    ):
        assert text_of(summary) == f"{letter}. {option.label}"
        assert summary.attrib == folds[0][0].attrib
        assert text_of(reply).startswith("✓" if option.right else "✗")
        assert all(other.why in text_of(reply) for other in question.options)
        assert all(image.get("alt") for image in reply.iter("img"))
        assert option.why not in repr(prediction)
        assert not re.search(r"\$.+\$|\*\*|\{\w.*\}", question.text + option.why), "Use plain text."


def test_the_lessons_ask_only_questions_that_exist():
    lessons = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("notebooks/*.ipynb"))
    assert set(re.findall(r'\bpredict\(\\"(\d[^\\]*)', lessons)) <= set(NAMES)


def test_the_reboiler_needs_the_factor_of_the_closed_form():
    # For an integrator under PI, ζ = π τI / P0 when lightly damped, and grows as √(Kc τI).
    options = predict("06-reboiler").question.options
    assert [option.right for option in options] == [False, False, True]
    for factor, option in zip((2, 20, 200), options, strict=True):
        assert f"{pi / 51 * factor**0.5:.2f}" in option.why


@pytest.mark.parametrize("result", ["Kc <b>falls</b>", Table({"Kc <b>falls</b>": {"by": 2}})])
def test_a_result_is_escaped_and_lies_inside_every_fold(result):
    markup = Prediction("x", Question("Which way?", OPTIONS, lambda: result))._repr_html_()
    assert markup.count(as_html("Kc <b>falls</b>")) == 2
    assert ["falls" in text_of(part) for part in parse(markup)] == [False, True, True]


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (OPTIONS[1:], "two to four"),
        (OPTIONS * 2, "different"),
        ([OPTIONS[0], Option("Down", "No.")], "0 options"),
        ([OPTIONS[1], Option("Up", "Yes.", right=True)], "2 options"),
        ([OPTIONS[1], Option("Up", " ")], "a sentence"),
    ],
)
def test_a_faulty_question_is_refused(options, complaint):
    with pytest.raises(ValueError, match=complaint):
        Question("Which way?", options)


def test_the_nearest_number_must_be_clear():
    sentences = {-2: "a", 0: "b", 2: "c", 20: "d"}
    for value, label in ((-1.5, "−2 %"), (0, "0 %"), (3, "2 %"), (15, "20 %")):
        assert [o.label for o in nearest(value, sentences, "{} %") if o.right] == [label]
    with pytest.raises(ValueError, match="clearly nearest"):
        nearest(6, sentences)


@pytest.mark.parametrize("name", ["06-kettle", "99-reboiler", "", 6])
def test_an_unknown_name_is_answered_with_a_known_one(name):
    with pytest.raises(ValueError, match="06-reboiler"):
        predict(name)


@pytest.mark.parametrize("name", ["03-add-derivative", "09-carriage-filter", "17-gentle"])
def test_a_question_in_a_second_part_answers_to_the_first_parts_name_too(name):
    assert predict(name).name == name.replace("-", "b-", 1)
