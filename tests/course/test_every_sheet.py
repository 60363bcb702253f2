"""What every sheet must do. Sheets are found by name, so a new one is tested unasked."""

import re
import runpy
from dataclasses import replace
from pathlib import Path

import nbformat
import pytest
from needs import needs_extra

from pidlab import Controller, Process
from pidlab.core.numbers import short
from pidlab.course import feedback
from pidlab.course.checks import Function, Model, Quantities, Tuning
from pidlab.course.sheet import exercises_of, lessons_with_sheets

ROOT = Path(__file__).parents[2]
NAMES = sorted(path.name for path in ROOT.glob("solutions/*.ipynb"))
LESSONS = sorted(path.name for path in ROOT.glob("notebooks/[0-9]*.ipynb"))[1:]  # 00 has no sheet
every_notebook = pytest.mark.parametrize("name", NAMES)
every_sheet = pytest.mark.parametrize("lesson", lessons_with_sheets())


def cells(folder, start):
    (path,) = (ROOT / folder).glob(start if start.endswith(".ipynb") else f"{start}-*")
    return nbformat.read(path, as_version=4).cells


def test_sheets_checks_and_lessons_go_together():
    assert sorted(path.name for path in ROOT.glob("exercises/*.ipynb")) == NAMES
    sheets = [name for name in NAMES if name[0].isdigit()]
    assert [name.partition("-")[0] for name in sheets] == lessons_with_sheets()
    assert set(sheets) <= set(LESSONS)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_sets_its_own_sheet_or_its_share_of_its_first_parts(name):
    lesson = name.partition("-")[0]
    sheet = lesson if lesson in lessons_with_sheets() else lesson.removesuffix("b")
    last = cells("notebooks", name)[-1].source
    assert f"(../exercises/{sheet}-" in last
    assert f"(../notebooks/{name})" in cells("exercises", sheet)[0].source
    questions = "\n".join(cell.source for cell in cells("exercises", sheet))
    later = {int(n) for n in re.findall(r"## (\d) · .*\n\n\*After lesson", questions)}
    if later:
        listed = re.search(r"ipynb\) (\d(?:(?:, | to | and )\d)*)", last)[1]
        spans = re.findall(r"(\d)(?: to (\d))?", listed)
        numbers = {n for low, high in spans for n in range(int(low), int(high or low) + 1)}
        earlier = {*range(1, len(exercises_of(sheet)) + 1)} - later
        assert numbers == (earlier if sheet == lesson else later)


@every_notebook
def test_the_students_copy_has_not_drifted(name):
    needs_extra("nbgrader", "grading")
    generate = runpy.run_path(str(ROOT / "scripts" / "make_exercises.py"))["generate"]
    made = generate(ROOT / "solutions" / name)
    stale = [file for file, content in made.items() if file.read_text("utf-8") != content.decode()]
    assert not stale, f"Run: python scripts/make_exercises.py {name}"


@every_sheet
def test_each_exercise_has_a_question_an_answer_a_check_and_reasoning(lesson):
    exercises, solution = exercises_of(lesson), cells("solutions", lesson)
    assert 4 <= len(exercises) <= 8
    assert "Two significant figures are enough" in solution[0].source
    marks = r"^## (\d)|BEGIN (SOLUTION)|^sheet\.(check|show)\(\s*(\d)|^\*\*(Why)"
    found = ["".join(m) for c in solution for m in re.findall(marks, c.source, re.MULTILINE)]
    wanted = []
    for n, exercise in enumerate(exercises, 1):
        wanted += [f"{n}", *[f"show{n}"] * bool(exercise.picture), "SOLUTION", f"check{n}", "Why"]
        assert len(exercise.hints) >= 2
        assert not isinstance(exercise, Function) or exercise.ranges, f"Give {n} its ranges."
        assert not isinstance(exercise.hints, str)
    assert [mark for mark, last in zip(found, ["", *found], strict=False) if mark != last] == wanted
    # This is what makes a wrong solution fail under nbval, whatever output was recorded.
    assert solution[-1].source == "assert sheet.solved"


@every_notebook
def test_run_all_on_a_blank_sheet_is_calm(name, monkeypatch):
    notes, sheet, namespace = [], cells("exercises", name), {}
    monkeypatch.setattr(feedback, "display", notes.append)
    monkeypatch.chdir(ROOT / "exercises")
    for cell in sheet:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    verdicts = [note.headline for note in notes if "yet" in note.headline or "✓" in note.headline]
    assert len(verdicts) == sum(".check(" in c.source for c in sheet if c.cell_type == "code")
    assert all(verdict.endswith("is not answered yet.") for verdict in verdicts)


@every_notebook
def test_the_students_copy_holds_no_answers(name):
    for cell in cells("exercises", name):
        assert not re.search(r"SOLUTION|\*\*Why|\.solved", cell.source)
        assert set(cell.metadata) <= {"nbgrader", "deletable", "editable", "tags"}
        if cell.source.startswith("sheet.show("):
            assert cell.outputs, "The picture is part of the question."
        else:
            assert not cell.get("outputs")


@every_sheet
def test_every_check_rejects_and_names_its_wrong_answers(lesson):
    for n, exercise in enumerate(exercises_of(lesson), 1):
        assert exercise.wrong_answers(), f"Exercise {n} needs a Mistake."
        for mistake in exercise.wrong_answers():
            verdict = exercise.judge(mistake.answer)
            assert verdict.status == "wrong", f"Exercise {n} accepts: {mistake.message}"
            assert mistake.message in verdict.message, f"Exercise {n}"
            assert "More than one" not in verdict.message, f"Exercise {n} cannot tell two apart."


def two_figures(answer):
    if isinstance(answer, dict):
        return {name: two_figures(value) for name, value in answer.items()}
    if isinstance(answer, Controller | Process):
        return replace(answer, **two_figures(vars(answer)))
    if isinstance(answer, tuple):
        return tuple(map(two_figures, answer))
    return float(f"{answer:.2g}") if isinstance(answer, float) else answer


@every_sheet
def test_two_figures_pass_for_the_right_answer_but_not_for_a_mistake(lesson):
    for n, exercise in enumerate(exercises_of(lesson), 1):
        if isinstance(exercise, Quantities | Tuning | Model):
            assert exercise.judge(two_figures(exercise.expected)).status == "right", n
            for mistake in exercise.wrong_answers():
                assert mistake.message in exercise.judge(two_figures(mistake.answer)).message, n


@every_sheet
def test_no_check_crashes_on_nonsense(lesson):
    for exercise in exercises_of(lesson):
        for nonsense in (None, "two", [1, 2], {"stranger": 1}, float("nan")):
            assert exercise.judge(nonsense).status == "wrong"


@every_sheet
def test_hints_and_messages_do_not_quote_the_answer(lesson):
    def numbers(text):
        return {short(float(n), 3) for n in re.findall(r"\d+\.?\d*", text)}

    given = numbers(" ".join(cell.source for cell in cells("exercises", lesson)))
    for exercise in exercises_of(lesson):
        if isinstance(exercise, Quantities | Tuning | Model):
            # Short numbers turn up in any formula, so only longer ones count as a leak.
            secret = {n for n in numbers(repr(exercise.expected)) - given if len(n) > 3}
            told = " ".join([*exercise.hints, *(m.message for m in exercise.mistakes)])
            assert not secret & numbers(told)
