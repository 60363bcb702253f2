"""The derivations of lessons 03 and 03b, and their advice followed on many processes."""

import numpy as np
import pytest
import sympy as sp
from scipy.optimize import brentq

from pidlab import Process, SeriesPID, margins, simc, simulate
from pidlab.core import settled_iae

ONE_LAG = [
    Process(k, lag * d, delay=d) for lag in (0.05, 1, 5, 200) for k, d in ((3, 2), (-1, 0.1))
]


def cancelling(g, tau_c):
    return SeriesPID(g.lags[0] / (g.gain * (tau_c + g.delay)), *g.lags)


def test_the_predictor_the_pid_and_the_pade_factor_follow_from_the_wish():
    s, k, tau_1, tau_2, theta, tau_c, late, u = sp.symbols("s k tau_1 tau_2 theta tau_c late u")
    g_0, wish = k / ((tau_1 * s + 1) * (tau_2 * s + 1)), late / (tau_c * s + 1)
    smith = 1 / (g_0 * late) / (1 / wish - 1)
    (by_predictor,) = sp.solve(sp.Eq(u, (1 - g_0 * (1 - late) * u) / (g_0 * tau_c * s)), u)
    pid = tau_1 / (k * (tau_c + theta)) * (1 + 1 / (tau_1 * s)) * (tau_2 * s + 1)
    pade = smith.subs(late, (2 - theta * s) / (2 + theta * s)) / pid
    assert sp.cancel(by_predictor - smith) == 0
    assert sp.cancel(smith.subs(late, 1 - theta * s) - pid) == 0
    assert sp.cancel(pade.subs(tau_c, theta) - (theta / 2 * s + 1) / (theta / 4 * s + 1)) == 0


@pytest.mark.parametrize("g", ONE_LAG, ids=str)
def test_the_wish_comes_nearly_true_from_one_delay_up_and_haste_gains_nothing(g):
    ratios = (0, 0.5, 0.75, 1, 2, 5)
    runs = {r: simulate(g, cancelling(g, r * g.delay), 100 * g.delay) for r in ratios}
    assert all(
        runs[r].y.max() < 1.041 and runs[r].iae < 1.09 * (1 + r) * g.delay for r in (1, 2, 5)
    )
    assert all(runs[r].iae > 0.96 * runs[1].iae for r in (0, 0.5, 0.75))


@pytest.mark.parametrize("second", [0.5, 2, 8])
def test_a_pid_follows_the_setpoint_about_one_second_lag_later_than_the_wish(second):
    g = Process(2, (10, second), delay=1)
    later = settled_iae(g, cancelling(g, 3)).setpoint - (3 + 1)
    assert later == pytest.approx(second, rel=0.11)


@pytest.mark.parametrize("g", ONE_LAG, ids=str)
@pytest.mark.parametrize("tau_d", [0, 0.3])
def test_the_load_iae_is_set_by_the_gain_and_the_integral_time_alone(g, tau_d):
    pi = cancelling(g, 3 * g.delay)
    c = SeriesPID(pi.kc, pi.tau_i, tau_d * g.delay)
    assert settled_iae(g, c).load == pytest.approx(c.tau_i / abs(c.kc), rel=1e-3)


@pytest.mark.parametrize("lag", [0.5, 1, 2, 8, 30, 200])
def test_derivative_action_with_a_fifth_more_gain_saves_a_sixth_at_no_higher_ms(lag):
    g = Process(lags=lag, delay=1)
    pi = simc(g)
    pid = SeriesPID(1.2 * pi.kc, pi.tau_i, 1 / 3)
    assert margins(g, pid, 0.1).ms <= margins(g, pi).ms
    assert 0.16 < 1 - settled_iae(g, pid).load / settled_iae(g, pi).load < 0.23


@pytest.mark.parametrize("lag", [0.02, 0.2])
def test_on_a_short_lag_it_also_removes_the_rebound_so_that_the_area_is_the_iae(lag):
    g = Process(lags=lag, delay=1)
    pid = SeriesPID(1.2 * simc(g).kc, lag, 1 / 3)
    assert margins(g, pid, 0.1).ms <= margins(g, simc(g)).ms
    assert settled_iae(g, pid).load == pytest.approx(2 / 1.2, rel=1e-3)


def test_on_a_longer_lag_it_saves_nearly_a_third_if_the_integral_time_follows_the_gain():
    g = Process(lags=8, delay=1)

    def pid(tau_c):
        return SeriesPID(8 / (tau_c + 1), 4 * (tau_c + 1), 1 / 3)

    equal = brentq(lambda t: margins(g, pid(t), 0.1).ms - margins(g, simc(g)).ms, 0.3, 1)
    assert np.round(1 - settled_iae(g, pid(equal)).load / 2, 1) == 0.3
