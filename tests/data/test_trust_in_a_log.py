"""Sound settings or none. Every refusal's next step is followed, and must lead to settings."""

import importlib
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.signal import lfilter

from pidlab import Process, SeriesPID, fit, margins, read_log
from pidlab.cli.command_line import main
from pidlab.data import advise
from pidlab.data.logs.log import Log
from pidlab.data.logs.samples import EXCHANGER, EXCHANGER_UPSET, exchanger_log
from pidlab.plant.imperfect import Plant
from pidlab.views import plot_fit

AWKWARD = Path(__file__).parent / "awkward"
T = np.arange(200.0)
G = Process(2, (25,), delay=5)
STEP_AND_BACK = 10.0 * (T >= 25) - 10 * (T >= 110)


def output(u, noise=0.05, delay=5):
    """G's response from rest at u = 0, by its difference equation."""
    pole = np.exp(-1 / 25)
    clean = lfilter([0] * (delay + 1) + [2 * (1 - pole)], [1, -pole], u)
    return 20 + clean + np.random.default_rng(0).normal(0, noise, len(u))


def logged(run, setpoint=None):
    return Log(run.t, run.u, run.y, setpoint=setpoint)


def assert_tunes(log, g=G, model="auto", **options):
    assert 1.1 < margins(g, advise(fit(log, model, **options)).controller).ms < 2


def assert_refused(log, cause, model="auto", **options):
    with pytest.raises(ValueError, match=cause):
        advise(fit(log, model, **options))


@pytest.fixture
def tune(capsys):
    def run(name, *options):
        status = main(["tune", str(AWKWARD / name), "--json", *options])
        out, err = capsys.readouterr()
        return json.loads(out) if status == 0 else (status, out, err)

    return run


@pytest.mark.parametrize(
    ("name", "truth", "asks"),
    [
        ("step-then-trim.csv", {"gain": 0.8, "tau_1": 120, "delay": 6}, True),
        ("measured-input-from-first-row.csv", {"gain": -12, "tau_1": 120, "delay": 2}, True),
        ("oven-profile.csv", {"gain": 5, "tau_1": 400, "delay": 32}, False),
        ("warm-up-under-pi.csv", {"gain": 0.7, "tau_1": 150, "delay": 12}, False),
        ("warm-up-under-thermostat.csv", {"gain": 0.7, "tau_1": 150, "delay": 12}, False),
        ("level-off-balance.csv", {"slope": 1e-3, "delay": 60}, False),
        ("glitch-at-the-step.csv", {"gain": 0.044, "tau_1": 0.08, "delay": 0}, False),
    ],
)
def test_an_awkward_log_gives_its_true_model(tune, name, truth, asks):
    report = tune(name)
    if asks:
        assert report[:2] == (1, "")
        assert "--initial-input 0" in report[2]
        report = tune(name, "--initial-input", "0")
    found = {key: report["fit"]["estimates"][key]["value"] for key in truth}
    assert found == pytest.approx(truth, rel=0.03)
    assert ("took the ramp" if "slope" in truth else "took the lag") in " ".join(report["notes"])


def test_a_level_is_tuned_from_setpoint_steps_despite_an_upset(tune):
    report = tune("level-under-setpoint-steps.csv")
    assert report["fit"]["model"] == "integrating"
    # The upset swells in time with the steps, so a quarter of the slope cannot be told from it.
    assert report["fit"]["estimates"]["slope"]["value"] == pytest.approx(4e-4, rel=0.3)
    assert 30 < report["fit"]["estimates"]["delay"]["value"] < 45
    assert "closed loop" in report["warnings"]
    level = Process(4e-4, integrators=1, delay=45 + 15)
    assert margins(level, SeriesPID(**report["settings"]["series"])).ms < 1.7


def test_a_stated_start_that_the_log_contradicts_is_refused(tune):
    status, _, message = tune("step-then-trim.csv", "--initial-input", "60")
    assert status == 1
    assert "from before the first row" in message


def test_a_setpoint_is_not_tuned_as_if_it_were_the_input(tune):
    assert tune("setpoint-and-output-only.csv")[:2] == (1, "")


@pytest.mark.parametrize("trim", [2, 4])
def test_fit_asks_when_the_input_moves_before_the_output_could(trim):
    u = np.where(trim > T, 60, 50)
    log = Log(T, u, output(u, noise=0.5))
    with pytest.raises(ValueError, match="initial_input=0"):
        fit(log)
    assert fit(log, initial_input=0).process.gain == pytest.approx(2, rel=0.01)


def test_a_log_that_begins_in_mid_run_needs_no_answer():
    u = np.append(np.full(20, 70), 40 + STEP_AND_BACK)
    f = fit(Log(T, u[20:], output(u)[20:]))
    assert (f.process.gain, *f.process.lags, f.process.delay) == pytest.approx((2, 25, 5), rel=0.02)
    assert "does not start at rest" in repr(f)


def test_wild_samples_are_left_out_reported_and_drawn_at_the_edge():
    y = output(STEP_AND_BACK)
    y[[0, 31, 32, 150, 199]] = -127, 85, 85, 0, 9999
    f = fit(Log(T, STEP_AND_BACK, y))
    assert f.wild_rows == (0, 31, 32, 150, 199)
    assert (f.process.gain, *f.process.lags, f.process.delay) == pytest.approx((2, 25, 5), rel=0.02)
    assert "5 wild samples" in f.warnings["spike"]
    assert plot_fit(f)["y"].get_ylim()[1] < 45


def test_a_true_peak_is_not_wild_and_a_wild_input_is_ignored():
    pulses = 10.0 * np.isin(T, (30, 90, 91, 150))
    sharp = lfilter([0, 0, 0.7], [1, -0.3], pulses) + output(0 * T)
    assert fit(Log(T, pulses, sharp)).wild_rows == ()
    f = fit(Log(T, np.where(T == 70, 9999, STEP_AND_BACK), output(STEP_AND_BACK)))
    assert f.process.gain == pytest.approx(2, rel=0.01)


def test_a_loop_that_only_fights_upsets_is_refused_until_its_setpoint_moves():
    plant, c, load = Plant(G, 1, noise=0.02), SeriesPID(1, 25), {40: 1, 120: 0}
    assert_refused(logged(plant.automatic(c, 199, setpoint=0, load=load)), "fights upsets")
    run = plant.automatic(c, 199, setpoint={20: 10}, load=load)
    assert_tunes(logged(run))
    assert_tunes(logged(run, setpoint=10 * (run.t >= 20)))


def test_a_thermostat_serves_only_with_its_warm_up():
    u = np.full(300, 30.0)
    for n in range(1, 300):
        y = output(u[: n + 1], noise=0)[-1]
        u[n] = u[n - 1] if abs(y - 55) < 2 else 30 * (y < 55)
    assert_refused(Log(T, u[100:], output(u)[100:]), "only cycles")
    assert_tunes(Log(T, u[:200], output(u)[:200]))


def test_a_square_wave_needs_its_start_to_show_the_sign():
    u = 10.0 * (np.arange(400) // 20 % 2)
    assert_refused(Log(T, u[200:], output(u)[200:]), "No trustworthy model|how it starts")
    assert_tunes(Log(T, u[:200], output(u)[:200]))


def test_a_step_lost_in_noise_is_refused_until_it_is_larger():
    assert_refused(Log(T, STEP_AND_BACK / 20, output(STEP_AND_BACK / 20, 0.6)), "larger step")
    assert_tunes(Log(T, STEP_AND_BACK, output(STEP_AND_BACK, 0.6)))


def test_a_long_delay_is_refused_until_the_log_is_as_long_as_asked():
    t = np.arange(400.0)
    log = Log(t, 10 * (t >= 25), output(10 * (t >= 25), delay=60))
    assert_refused(log.between(end=140), r"large part.*at least 2(39|40)")
    assert_tunes(log.between(end=25 + 240), replace(G, delay=60))


def test_an_output_that_drifts_by_itself_is_refused():
    for seed in range(4):
        u, y = np.random.default_rng(seed).normal(size=(2, 200)).cumsum(axis=1)
        assert_refused(Log(T, u, y), "No trustworthy model|how it starts")
    assert_tunes(Log(T, STEP_AND_BACK, output(STEP_AND_BACK) + y / 10))


def test_swapped_columns_are_refused():
    u = 10 * np.sin(T / 40) + 4 * np.sin(T / 17)
    assert_refused(Log(T, output(u), u), "No trustworthy model|how it starts")
    assert_tunes(Log(T, u, output(u)))


def test_a_fit_that_an_upset_has_bent_is_refused_and_both_remedies_work():
    log = read_log(exchanger_log())
    assert_refused(log, r"end=.*model='auto'", model="first-order")
    assert_tunes(log.between(end=EXCHANGER_UPSET), EXCHANGER, model="first-order")
    assert_tunes(log, EXCHANGER)


def test_the_default_is_calm_enough_for_every_rival():
    f = fit(Log(T, STEP_AND_BACK, output(STEP_AND_BACK)))
    later = replace(G, delay=18)
    assert not margins(later, advise(f).controller).stable
    advice = advise(replace(f, rivals=(later,)))
    assert margins(later, advice.controller).ms < 3
    assert "τc was raised" in " ".join(advice.notes)


@pytest.fixture
def benchmark_module(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "scripts/benchmark")
    return importlib.import_module


def test_the_benchmarks_judge_knows_the_limit_of_stability(benchmark_module):
    # An integrator one row late has z² − z + Kp = 0, which is stable for Kp < 1.
    plant = benchmark_module("simulated_logs").TruePlant(1.0, (), 5, True)
    assert [plant.is_held_by(kp, 1e-4, 0) for kp in (-0.1, 0.98, 1.02)] == [False, True, False]


def test_no_simulated_log_gets_unstable_settings(benchmark_module):
    benchmark = benchmark_module("trust_benchmark")
    cases = [benchmark.simulate_case(seed=1, number=n) for n in range(20)]
    cases.append(benchmark.simulate_case(3, 59))  # an upset that mimics a long delay from cold
    results = [(case.kind, benchmark.outcome(case)) for case in cases]
    assert [found for found in results if found[1] in ("UNSTABLE", "WRONG SIGN")] == []
    assert sum(kind in benchmark.SOUND and result == "refused" for kind, result in results) <= 1


@pytest.mark.parametrize("model", ["auto", "first-order"])
@pytest.mark.parametrize(
    ("g", "step_time", "t_end", "resting_input"),
    [
        (Process(1, complex_lags=[(2, 0.4)], delay=1), 5, 120, 0),
        (Process(1, complex_lags=[(2, 0.6)], delay=4), 5, 120, 0),
        (Process(-2, complex_lags=[(2, 0.6)], delay=1), 0.7, 50, 40),
        (Process(-2, complex_lags=[(2, 0.14)], delay=0.4), 9, 50, 40),
        (Process(1, complex_lags=[(2, 0.1)], delay=0.3), 20, 120, 0),
        (Process(1, (10, 3), (60,), delay=1), 5, 50, 0),
        (Process(-2, (10, 0.7), (45,), delay=0.8), 1.3, 150, 40),
    ],
)
def test_a_step_test_that_overshoots_gets_stable_settings_or_none(
    g, step_time, t_end, resting_input, model
):
    run = Plant(g, t_end / 300, noise=0.03).manual({step_time: 10}, t_end=t_end)
    try:
        advice, refusal = advise(fit(Log(run.t, resting_input + run.u, run.y), model)), ""
    except ValueError as error:
        refusal = str(error)
    if refusal:
        assert re.search("record again|lesson 17|[Ll]eave out", refusal)
    else:
        assert margins(g, advice.controller, 0.1).stable


def test_a_ringing_process_is_named_and_a_mild_overshoot_after_a_quiet_start_is_tuned():
    def fitted(zeta):
        g = Process(1, complex_lags=[(2, zeta)], delay=1)
        run = Plant(g, 0.25, noise=0.03).manual({15: 10}, t_end=80)
        return fit(Log(run.t, run.u, run.y), "auto")

    assert "swings to and fro" in fitted(0.2).objection
    assert advise(fitted(0.6)).controller.to_parallel().ki > 0
