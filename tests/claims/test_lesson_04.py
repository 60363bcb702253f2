"""Lesson 04's derivation, and its advice followed on many processes."""

import math

import numpy as np
import pytest

from pidlab import Process, SeriesPID, closed_loop_poles, margins, oscillation, simc, simulate
from pidlab.core import settled_iae

LONG_LAGS = [Process(k, lag * d, delay=d) for lag in (12, 30, 1000) for k, d in ((3, 2), (-1, 0.1))]
every_long_lag = pytest.mark.parametrize("g", LONG_LAGS, ids=str)


@pytest.mark.parametrize("product", [0.1, 1, 3])
def test_the_damping_formula_holds_for_a_long_lag_and_a_short_delay(product):
    found = oscillation(Process(2000, 1000, delay=0.001), SeriesPID(0.25, 2 * product))
    assert found.damping == pytest.approx(math.sqrt(product) / 2, rel=0.03)


@every_long_lag
@pytest.mark.parametrize("speed", [1, 1.5])
def test_the_cap_speeds_up_a_load_without_a_swing_and_costs_at_most_28_per_cent(g, speed):
    c = simc(g, speed * g.delay)
    cancelling, t_end = SeriesPID(c.kc, g.lags[0]), 200 * g.delay
    saved = settled_iae(g, c).load / settled_iae(g, cancelling).load
    assert saved == pytest.approx(4 * (speed + 1) * g.delay / g.lags[0], rel=1e-3)
    load = simulate(g, c, t_end, 0, 1 / g.gain)
    assert load.y.min() > -1e-6 * load.y.max()
    assert simulate(g, c, t_end).y.max() < 1.28


@every_long_lag
def test_a_loop_that_meets_only_setpoints_is_better_off_cancelling(g):
    c = simc(g)
    cancelling = SeriesPID(c.kc, g.lags[0])
    assert settled_iae(g, cancelling).setpoint < settled_iae(g, c).setpoint


@every_long_lag
def test_a_shorter_integral_time_leaves_the_peak_but_more_gain_lowers_it(g):
    c = simc(g, 2 * g.delay)
    cancelling, shorter, stronger = (
        np.abs(simulate(g, SeriesPID(*settings), 50 * g.delay, 0, 1).y).max()
        for settings in ((c.kc, g.lags[0]), (c.kc, c.tau_i), (1.5 * c.kc, g.lags[0]))
    )
    assert stronger < 0.85 * cancelling < shorter


def test_the_pair_that_the_delay_adds_dies_five_times_as_fast_as_the_tail():
    g, c = Process(lags=30, delay=1), SeriesPID(15, 8)
    tail, pair, *_ = closed_loop_poles(g, c)
    assert abs(8 * pair * (30 * pair + 1) + 15 * (8 * pair + 1) * np.exp(-pair)) < 1e-6
    assert (tail.imag, round(pair.real / tail.real)) == (0, 5)
    assert f"{-pair.real / abs(pair):.2f}" == f"{oscillation(g, c).damping:.2f}" == "0.76"


@pytest.mark.parametrize("second", [1, 2.9, 3, 10, 30, 300])
@pytest.mark.parametrize("ratio", [1, 3, 100])
def test_counting_the_filter_as_delay_keeps_a_pid_robust(second, ratio):
    lags = (ratio * second, second)
    g, model = (Process(lags=lags, delay=1 + extra) for extra in (0, 0.1 * second))
    assert margins(g, simc(model), alpha=0.1).ms < 2.05


def test_not_counting_it_takes_a_second_lag_of_thirty_delays_close_to_instability():
    g = Process(lags=(100, 30), delay=1)
    assert margins(g, simc(g), alpha=0.1).ms > 10


def test_the_slowest_pole_is_real_then_a_well_damped_pair_then_slower_than_the_estimate():
    g = Process(lags=30, delay=1)
    at_8, at_4, at_2 = (closed_loop_poles(g, SeriesPID(15, tau_i))[0] for tau_i in (8, 4, 2))
    assert at_8.imag == 0
    assert 0.7 < -at_4.real / abs(at_4) < 1
    assert -at_2.real < 0.7 * 0.25  # eq. (26) has its pair at −k′Kc/2
