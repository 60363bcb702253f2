"""docs/teaching.md against the lessons that it plans, and its claims run on the library."""

import re
import shlex
from dataclasses import astuple, replace
from functools import cache

import nbformat
import pytest
from browser import ROOT
from families import processes

from pidlab import Process, SeriesPID, fit, margins, oscillation, read_log, simc, simulate
from pidlab.cli.command_line import _parser
from pidlab.explorers import explore_oscillations
from pidlab.paper import SLOW
from pidlab.plant import Plant, read_cycle

GUIDE = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")


def section(title):
    return GUIDE.partition(f"\n## {title}\n")[2].partition("\n## ")[0]


def rows(title):
    lines = [line for line in section(title).splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines[2:]]


def notebook(number, folder="notebooks"):
    (path,) = (ROOT / folder).glob(f"{number}-*.ipynb")
    return path


@cache
def prose(number, folder="notebooks"):
    cells = nbformat.read(notebook(number, folder), as_version=4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def allowance(number, folder="notebooks"):
    line = re.search("Allow .*", prose(number, folder))[0]
    return line.replace("two hours", "120 minutes")


def test_the_time_table_is_what_each_lesson_and_sheet_says_of_itself():
    table = rows("Time per lesson")
    assert len(table) == len(list(ROOT.glob("notebooks/[0-9]*.ipynb")))
    for lesson, reading, sheet, builds_on in table:
        number, title = lesson.split(" ", 1)
        assert prose(number).startswith(f"# {number} · {title}\n")
        assert allowance(number).startswith(f"Allow {reading} minutes"), lesson
        linked = re.findall(r"\]\((\d\db?)-", allowance(number))
        assert re.findall(r"\d\db?", builds_on) == sorted({n for n in linked if n < number}), lesson
        if sheet:
            assert allowance(number, "solutions").startswith(f"Allow {sheet} minutes"), lesson


def test_each_weeks_hours_are_its_lessons_and_sheets_to_the_nearest_half():
    minutes = {row[0].split()[0]: int(row[1]) + int(row[2] or 0) for row in rows("Time per lesson")}
    for week, lessons, hours, _ in rows("A module"):
        first, last = lessons.split("–")
        total = sum(time for number, time in minutes.items() if first <= number <= last)
        assert total / 60 == pytest.approx(float(hours), abs=0.25), week


def test_the_lecture_fills_ninety_minutes_with_sections_that_exist():
    now = "0"
    for minutes, slides, action in rows("One lecture"):
        start, end = minutes.split("–")
        assert start == now
        now = end
        for title in re.findall(r"\*(.+?)\*", slides + action):
            assert f"## {title}" in prose(slides[:2])
    assert now == "90"


@pytest.mark.parametrize(
    "vote", ["06-much-less-gain", "04-shorter-integral-time", "06-short-lag", "06-reboiler"]
)
def test_the_lectures_votes_are_in_the_lessons(vote):
    assert vote in notebook(vote[:2]).read_text("utf-8")


def test_its_commands_are_ones_that_pidlab_takes():
    commands = re.findall(r"uv run .*?pidlab (.*?) +#", GUIDE)
    commands += re.findall("'pidlab (.*?);", GUIDE)
    names = [_parser().parse_args(shlex.split(command)).command for command in commands]
    assert names == ["slides", "projector", "site", "paper", "start"]


def test_the_lectures_buttons_start_a_swing_and_then_cure_it_at_the_same_gain():
    explorer, seen = explore_oscillations(), []
    for button in re.findall('"(.+?)"', section("One lecture")):
        explorer.press(button)
        numbers = explorer.readout.numbers
        seen.append((numbers["Kc"], numbers["τI"], numbers["period"] is not None))
    assert seen == [(15, 4, False), (3, 4, True), (3, 30, False)]


def test_the_exercise_in_pairs():
    assert astuple(simc(Process(2, 20, delay=2))) == (2.5, 16, 0)


@pytest.mark.parametrize("lag", [0.2, 2, 50])
def test_asking_for_no_lag_overshoots_by_half_and_costs_iae(lag):
    g = Process(-3, lag, delay=1)
    hasty, usual = (simulate(g, simc(g, tau_c), 600) for tau_c in (0, 1))
    assert hasty.y.max() > 1.495
    assert hasty.iae > usual.iae


def test_derivative_action_saves_17_per_cent_at_the_same_ms_but_only_with_more_gain():
    g = Process(lags=2, delay=1)
    tunings = [SeriesPID(1, 2), SeriesPID(1, 2, 1 / 3), SeriesPID(1.2, 2, 1 / 3)]
    pi, same_gain, more_gain = (simulate(g, c, 80, setpoint=0, load=1).iae for c in tunings)
    assert (same_gain / pi, more_gain / pi) == pytest.approx((1, 0.83), abs=0.005)
    assert margins(g, tunings[2], 0.1).ms == pytest.approx(margins(g, tunings[0]).ms, abs=0.01)


def test_in_figure_4_the_best_setpoint_response_has_nearly_four_times_simcs_load_iae():
    tunings = {tau_i: SeriesPID(15, tau_i) for tau_i in (30, 8, 4, 2)}
    assert min(tunings, key=lambda tau_i: simulate(SLOW, tunings[tau_i], 100).iae) == 30
    long, rule = (simulate(SLOW, tunings[n], 400, setpoint=0, load=1).iae for n in (30, 8))
    assert long / rule == pytest.approx(30 / 8, rel=0.001)


@pytest.mark.parametrize("family", ["lag-dominant", "delay-dominant", "pure-delay"])
def test_simc_stands_twice_the_gain_or_twice_the_delay_but_not_both(family):
    for g in processes(family, 6):
        late = replace(g, delay=2 * g.delay)
        assert [margins(p, simc(g)).stable for p in (2 * g, late, 2 * late)] == [True, True, False]


def test_less_gain_loses_an_unstable_process():
    g = Process.parse("2 exp(-2s) / (10s - 1)")
    assert [oscillation(g, SeriesPID(kc)).kind for kc in (1, 0.4)] == ["none", "unstable"]


def test_dropping_the_small_lags_of_lesson_08s_exchanger_makes_it_unstable():
    g = Process(2, (10, 4, 1), delay=0.5)
    assert not margins(g, simc(replace(g, lags=(10,)))).stable


def test_the_same_controller_in_two_forms():
    assert astuple(SeriesPID(4, 8, 6).to_ideal()) == pytest.approx((7, 14, 3.43), abs=0.005)


def test_a_short_test_fixes_only_the_ratio_of_gain_and_lag():
    run = Plant(Process(2.5, 400, delay=30), 5, noise=0.15).manual({20: 40}, t_end=140)
    model = fit(read_log(time=run.t, input=run.u, output=run.y, time_unit="s")).process
    assert model.gain / model.lags[0] == pytest.approx(2.5 / 400, rel=0.1)
    twin = Plant(Process(3.75, 620, delay=30), 5).manual({20: 40}, t_end=140)
    assert (run.y - twin.y).std() < 1.2 * 0.15  # half as much gain again fits within the noise


@pytest.mark.parametrize("stiction", [1, 3])
def test_less_gain_slows_a_sticking_flows_cycle_and_hardly_shrinks_it(stiction):
    flow = Plant(Process(lags=3, delay=1), 0.25, stiction=stiction)
    runs = (flow.automatic(SeriesPID(kc, 3), 600, setpoint=stiction / 2) for kc in (1.5, 0.5))
    tight, gentle = (read_cycle(run.t[1200:], run.y[1200:]) for run in runs)
    assert gentle.period > 2 * tight.period
    assert gentle.amplitude > 0.8 * tight.amplitude


@pytest.mark.parametrize(("kc", "meets"), [(5.7, False), (5.9, True), (9.3, True), (9.5, False)])
def test_the_marking_guides_range_of_gains_meets_the_three_demands(kc, meets):
    ms = margins(Process(0.3, 146, delay=16.3), SeriesPID(kc, 146)).ms
    assert (ms <= 1.6 and 0.32 * kc <= 3 and 146 / kc <= 25) == meets
