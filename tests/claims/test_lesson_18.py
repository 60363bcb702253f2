"""What lesson 18 says, tried with the lesson's own cells."""

import itertools
from dataclasses import replace
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from browser import ROOT
from lesson_cells import cell_with, code_of, run_cells

from pidlab import Process, half_rule, simc, simulate
from pidlab.explorers import explore_pid_pieces
from pidlab.explorers.own_pid import OVEN, TUNED, ScanPID, morning, oven_pid
from pidlab.plant import Plant

PID = run_cells(cell_with("class PID", "18"))["PID"]
FAMILY = [
    Process(2, (120, 30), delay=10),
    Process(-0.5, (40, 12), delay=2),
    Process(1, (3,), delay=10),
    Process(-3, (200,), delay=4),
    Process(0.05, (6,), delay=3, integrators=1),
]


@pytest.fixture(scope="module")
def lesson():
    return run_cells(*(cell for cell in code_of("18") if not cell.startswith("draw_plant")))


def close(g, pid, h, t_end, setpoint=0, load=0):
    return Plant(g, h).run(lambda t, y: pid.step(setpoint, y), t_end, setpoint, load)


def test_the_class_is_the_pieces_put_together(lesson):
    noisy, pid = lesson["noisy"], PID(3, 80, 30, 1, -40, 60)
    pid.step(0, 0)
    whole = noisy.run(lambda t, y: pid.step(80, y), 500)
    assert whole.u == pytest.approx(lesson["trial"](lesson["guarded"], 80, noisy).u)


def test_the_explorer_and_lesson_19_run_this_very_class(lesson):
    assert (lesson["oven"], lesson["c"]) == (OVEN, TUNED)
    assert morning(PID(3, 80, 30, 1)).u == pytest.approx(morning(oven_pid()).u)
    assert cell_with("class PID", "19") == cell_with("class PID", "18")


@pytest.mark.parametrize("g", FAMILY, ids=str)
def test_it_matches_simulate_and_the_gap_shrinks_with_the_scan_time(g):
    c, t_end, gaps = simc(half_rule(g, 2)), 25 * g.delay, []
    exact = simulate(g, c, t_end)
    for h in (g.delay / 10, g.delay / 40):
        run = close(g, PID(c.kc, c.tau_i, c.tau_d, h, -1e9, 1e9), h, t_end, setpoint=1)
        gaps.append(np.abs(run.y - exact.y_at(run.t)).max())
    assert gaps[0] < 0.05
    assert gaps[1] < gaps[0] / 3


@pytest.mark.parametrize("g", [g for g in FAMILY if max(g.lags) > 10], ids=str)
def test_clamping_and_back_calculation_both_lessen_the_overshoot(g):
    c, h = simc(half_rule(g, 2)), g.delay / 4
    reach = 1.3 / abs(g.gain)

    class Tracking(ScanPID):
        def step(self, ys, y):
            wanted = super().step(ys, y)
            u = min(max(wanted, -reach), reach)
            self.integral += h / self.tracking * (u - wanted)
            return u

    def overshoot(pid):
        return close(g, pid, h, 8 * max(g.lags), setpoint=1).y.max() - 1

    unguarded = overshoot(ScanPID(c.kc, c.tau_i, c.tau_d, h, -reach, reach, anti_windup=False))
    clamped = overshoot(PID(c.kc, c.tau_i, c.tau_d, h, -reach, reach))
    assert clamped < 0.01 < unguarded / 5
    for tracking in (1.1 * h, c.tau_i / 3, c.tau_i):
        pid = Tracking(c.kc, c.tau_i, c.tau_d, h, -1e9, 1e9)
        pid.tracking = tracking
        assert overshoot(pid) < unguarded / 2
    assert overshoot(pid) > clamped  # as the solution of exercise 2 says of τt = τI


def test_a_forward_difference_fails_beyond_twice_the_filter_time_and_a_backward_one_never():
    forward = cell_with("class PID", "18").replace("self.tau_d + self.h)", "self.tau_d)")

    def last_error(kind, h):
        pid = kind(1, np.inf, 10, h, -np.inf, np.inf)
        return [abs(pid.step(0, y) + 1) for y in [0] + [1] * 200][-1]

    assert last_error(run_cells(forward)["PID"], 1.9) < 1e-6
    assert last_error(run_cells(forward)["PID"], 2.1) > 1e6
    assert all(last_error(PID, h) < 1e-6 for h in (0.2, 2.1, 1000))


def test_calling_half_as_often_doubles_both_times():
    late, doubled = PID(1, 80, 30, 1, -40, 60), PID(1, 160, 60, 2, -40, 60)
    runs = [close(OVEN.process, pid, 2, 600, setpoint=2, load=3) for pid in (late, doubled)]
    assert runs[0].u == pytest.approx(runs[1].u)


def test_a_first_call_in_manual_takes_over_a_running_plant_without_a_bump():
    for kc, ys in itertools.product((3, -3), (100, 90, 130)):
        pid = PID(kc, 80, 30, 1)
        pid.step(ys, 100, manual=40)
        assert pid.step(ys, 100) == pytest.approx(40 + kc * (ys - 100) / 80)


def test_the_numbers_in_the_prose(lesson):
    assert lesson["on_error"](lesson["memory"](), 2, 0) == pytest.approx(186)
    assert lesson["on_measurement"](lesson["memory"](), 2, 0) == pytest.approx(6)
    assert lesson["trial"](lesson["guarded"], 80, t_end=2000).y.max() < 80.01
    careless, bumpless = (lesson["hand_over"](lesson[name]) for name in ("careless", "bumpless"))
    assert careless.u[799] - careless.u[800] == pytest.approx(10, abs=0.2)
    assert np.ptp(bumpless.u) < 0.2


def test_the_explorer_names_just_the_faults_that_its_curves_show():
    explorer = explore_pid_pieces()
    for ticks in itertools.product([True, False], repeat=4):
        pieces = dict(zip(explorer.controls, ticks, strict=True))
        sentence, run = (
            explorer.set(**pieces).readout.sentence,
            morning(replace(oven_pid(), **pieces)),
        )
        seen = {
            "shuts": run.u[60] < 10,
            "kicks": run.u[500] == 100,
            "overshoots": run.y.max() > 185,
            "chatters": 4 * run.u[400:499].std() > 15,
        }
        assert seen == {word: word in sentence for word in seen}
        assert 75 < run.y.min() < run.y.max() < 215


def test_the_timed_loop_keeps_its_pace_does_not_hurry_after_a_stall_and_shuts_the_gas():
    (path,) = (ROOT / "notebooks").glob("18-*.ipynb")
    (text,) = (c.source for c in nbformat.read(path, 4).cells if "```python" in c.source)
    now, scans, valve, work = [0.0], [], [], [0.3, 0.6, 3.5, 0.1, 0.1]

    def sleep(seconds):
        assert seconds >= 0
        now[0] += seconds

    def read_thermometer():
        scans.append(now[0])
        now[0] += work.pop(0)
        return 99

    with pytest.raises(IndexError):  # the thermometer fails when its readings run out
        run_cells(
            text.split("```")[1].removeprefix("python\nimport time"),
            time=SimpleNamespace(monotonic=lambda: now[0], sleep=sleep),
            pid=PID(3, 80, 30, h=1),
            setpoint=100,
            read_thermometer=read_thermometer,
            read_manual=lambda: 40 if len(scans) == 1 else None,
            set_valve=valve.append,
        )
    assert scans == pytest.approx([0, 1, 2, 5.5, 6.5, 7.5])
    assert valve[:2] == pytest.approx([40, 40], abs=0.05)
    assert valve[-2] > valve[-1] == 0


def test_allowing_for_the_filter_would_make_the_ovens_loop_more_robust(lesson):
    g, oven, c = lesson["g"], lesson["oven"], lesson["c"]
    allowed = simc(g * Process(delay=0.5 + 0.1 * c.tau_d))
    assert oven.sensitivity(allowed).ms < oven.sensitivity(c).ms < 2


@pytest.mark.parametrize("h", [1, 0.1])
def test_with_the_filter_a_faster_scan_hardly_adds_to_the_chatter(lesson, h):
    pid = lesson["PID"](3, 80, 30, h, -40, 60)
    run = Plant(lesson["g"], h, noise=0.05).run(lambda t, y: pid.step(0, y), 500)
    assert 4.5 < 4 * run.u.std() < 6
