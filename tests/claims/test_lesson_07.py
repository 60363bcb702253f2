"""Lesson 07's advice, tested by following it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from families import processes

from pidlab import Process, SeriesPID, oscillation, simc, simulate
from pidlab.course.sheets.lesson07 import FEED_DRUM, protect_the_furnace
from pidlab.rules import stand_in

FAMILIES = ["lag-dominant", "delay-dominant", "second-order", "integrating"]
TANK = Process(gain=-0.05, delay=0.5, integrators=1)


def peak(g, c, t_end, load=1):
    return abs(simulate(g, c, t_end, setpoint=0, load=load).y).max()


def worst_wave(g, c):
    s = 1j * np.geomspace(1e-5, 100, 3000) / stand_in(g).delay
    return abs(g(s) / (1 + g(s) * c(s))).max()


@pytest.mark.parametrize("family", FAMILIES)
def test_the_least_gain_is_enough_for_a_step_and_within_a_quarter_for_a_wave(family):
    for g in processes(family, 12):
        model = stand_in(g)
        for ratio in (1, 2, 10):
            c = simc(model, ratio * model.delay)
            step, wave = (1, 1.25) if model == g else (1.05, 1.67)  # without and with a second lag
            assert peak(g, c, 8 * (ratio + 1) * model.delay) * abs(c.kc) < step
            assert worst_wave(g, c) * abs(c.kc) < wave


def test_tight_pi_on_a_long_lag_and_a_second_lag_is_the_worst_case():
    for g, step, wave in (
        (Process(lags=(300, 1)), 0.9, 1.6),
        (Process(1, (300, 1), delay=0.5), 1, 1.5),
    ):
        c = simc(stand_in(g))
        assert step < peak(g, c, 20) * c.kc < 1.05
        assert wave < worst_wave(g, c) * c.kc < 1.67


def test_a_tightly_tuned_integrator_uses_nearly_all_of_that_quarter():
    g = Process(delay=1, integrators=1)
    assert worst_wave(g, simc(g)) * simc(g).kc == pytest.approx(1.24, abs=0.005)


@pytest.mark.parametrize("ratio", [40, 400])
def test_a_smooth_level_peaks_at_two_over_e_and_its_valve_starts_at_the_stated_pace(ratio):
    c = simc(TANK, ratio * TANK.delay)
    run = simulate(TANK, c, c.tau_i, setpoint=0, load=-10)
    assert run.y.max() == pytest.approx(2 / math.e * 10 / abs(c.kc), rel=0.015)
    t = np.linspace(0, c.tau_i, 2000)
    assert np.gradient(run.u_at(t), t).max() == pytest.approx(abs(c.kc) * 0.5, rel=0.01)


def test_a_longer_tau_c_makes_the_estimate_more_cautious():
    for g in (Process(lags=1, delay=1), Process(lags=30, delay=1), Process(delay=1, integrators=1)):
        tunings = [simc(g, tau_c) for tau_c in (1, 2, 5, 10)]
        for ratios in (
            [peak(g, c, 100) * c.kc for c in tunings],
            [worst_wave(g, c) * c.kc for c in tunings],
        ):
            assert ratios == sorted(ratios, reverse=True)


def test_the_smooth_gain_with_the_tight_integral_time_swings_for_hours():
    swing = oscillation(TANK, SeriesPID(-0.5, 4))
    assert swing.kind == "slow"
    assert swing.period > 60


def test_the_tank_reaches_its_limit_near_a_tau_c_of_54():
    assert peak(TANK, simc(TANK, 53), 200, -10) < 20 < peak(TANK, simc(TANK, 55), 200, -10)


def test_a_short_lag_never_strays_much_beyond_its_gain_times_the_load():
    for g in processes("delay-dominant", 8):
        assert peak(g, simc(g, 30 * g.delay), 60 * g.delay) <= 1.001 * abs(g.gain)


@pytest.mark.parametrize("lag", [0.3, 1, 10, math.inf])
def test_no_tuning_prevents_what_the_load_does_during_one_delay(lag):
    g = Process(lags=lag, delay=1) if lag < math.inf else Process(delay=1, integrators=1)
    unavoidable, tight = 1 - math.exp(-1 / lag) or 1, simc(g)
    bold = SeriesPID(1.5 * tight.kc, tight.tau_i, min(lag, 1) / 3)
    assert unavoidable <= peak(g, bold, 20) < peak(g, tight, 20)


def test_crossed_bounds_can_be_a_false_alarm():
    g = Process(lags=1, delay=1)
    assert simc(g).kc < 1  # the least gain for a load of 1 and a limit of 1
    assert peak(g, simc(g), 20) < 1


def test_a_shorter_delay_or_a_larger_tank_lessens_the_deviation_in_proportion():
    for better in (replace(TANK, delay=0.25), replace(TANK, gain=-0.025)):
        halved = peak(TANK, simc(TANK), 20) / 2
        assert peak(better, simc(better), 20) == pytest.approx(halved, rel=1e-3)


@pytest.mark.parametrize("tau_c", [1, 1.5, 5, 24, 100])
def test_the_furnace_exercise_never_faults_the_damping_of_the_rule_that_it_advises(tau_c):
    damping = protect_the_furnace.limits[-1]
    assert oscillation(FEED_DRUM, simc(FEED_DRUM, tau_c)).damping >= damping.at_least


@pytest.mark.parametrize("tau_c", [10, 20, 100])
def test_a_smooth_tuning_needs_all_of_the_least_gain_against_a_wave_and_hardly_more(tau_c):
    tank, lag = Process(delay=1, integrators=1), Process(lags=20 * tau_c, delay=1)
    ratios = [worst_wave(g, simc(g, tau_c)) * simc(g, tau_c).kc for g in (tank, lag)]
    assert 0.99 < ratios[0] < 1.03
    assert ratios[1] < ratios[0]
