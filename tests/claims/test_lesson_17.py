"""Lesson 17's claims about processes that ring, and lesson 17b's limits for an unstable pole."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from families import in_units, processes
from scipy.optimize import brentq
from scipy.signal import find_peaks

from pidlab import (
    IdealPID,
    Process,
    closed_loop_poles,
    margins,
    oscillation,
    simulate,
    step_response,
)
from pidlab.plant import Plant
from pidlab.rules import ringing_pid, robust_pid


def ringing(zeta, delay, tau=1):
    return Process(2, delay=delay, complex_lags=[(tau, zeta)])


def first_try(zeta, tau=1, k=2):
    return IdealPID(0.44 / k, tau, (1.44 - 2 * zeta) * tau / 0.44)


def unstable(ratio):
    """exp(−θs)/(s − 1), for θ/τ = ratio."""
    return Process(-1, -1, delay=ratio)


def test_a_cancelled_pair_is_still_a_pair_of_the_closed_loop():
    for g in processes("ringing", 10):
        ((tau, zeta),) = g.complex_lags
        own = complex(-zeta, math.sqrt(1 - zeta**2)) / tau
        poles = closed_loop_poles(g, ringing_pid(g))
        assert min(abs(pole - own) for pole in poles) < 1e-6 / tau


def test_a_setpoint_step_rings_too_with_the_derivative_on_the_measurement():
    g = ringing(0.1, 0.2)
    assert simulate(g, ringing_pid(g, 1), 40, alpha=0).y.max() > 1.4


def test_a_heavier_flywheel_is_more_dangerous_than_a_lighter_one():
    for zeta, tau_c in itertools.product((0.05, 0.1, 0.2), (1, 2, 4)):
        c = ringing_pid(ringing(zeta, 0.2), tau_c)
        assert margins(ringing(zeta, 0.2, 0.8), c).ms < margins(ringing(zeta, 0.2, 1.2), c).ms


def test_cancelling_serves_from_a_damping_of_a_half_with_tau_c_at_least_theta_and_tau():
    for zeta, delay in itertools.product((0.5, 0.7, 0.9), (0.01, 0.1, 0.3, 0.7, 1, 1.5, 3, 10)):
        c = ringing_pid(ringing(zeta, delay), max(delay, 1))
        assert margins(ringing(zeta, delay), c, 0.1).ms < 1.8
        assert all(margins(ringing(zeta, delay, tau), c, 0.1).ms < 2.2 for tau in (0.8, 1.2))


@pytest.mark.parametrize("zeta", [0.05, 0.2, 0.4])
@pytest.mark.parametrize("delay", [0.1, 0.5])
def test_with_less_damping_and_a_short_delay_the_search_beats_any_robust_cancellation(zeta, delay):
    g = ringing(zeta, delay)
    tunings = (ringing_pid(g, tau_c) for tau_c in max(delay, 1) * 1.3 ** np.arange(20))
    cancelling, searched = next(c for c in tunings if margins(g, c, 0.1).ms <= 2), robust_pid(g)
    assert margins(g, searched, 0.1).ms <= 2
    better, worse = (simulate(g, c, 200, setpoint=0, load=1).iae for c in (searched, cancelling))
    assert better < worse


def test_the_searched_controller_triples_the_damping_and_holds_every_flywheel():
    c = robust_pid(ringing(0.1, 0.2))
    assert oscillation(ringing(0.1, 0.2), c, 0.1).damping > 0.3
    for tau, alpha in itertools.product(np.linspace(0.7, 1.4, 8), (0, 0.1)):
        assert margins(ringing(0.1, 0.2, tau), c, alpha).stable


@pytest.mark.parametrize("ratio", [0.02, 0.2, 0.5, 0.9])
def test_the_window_of_p_control(ratio):
    w = brentq(lambda w: math.atan(w) - w * ratio, 1e-6, math.pi / (2 * ratio))
    g, least, most = in_units(unstable(ratio), time=7, gain=4), 1 / 4, math.hypot(1, w) / 4
    gains = (0.99 * least, 1.01 * least, 0.99 * most, 1.01 * most)
    assert [margins(g, IdealPID(kc)).stable for kc in gains] == [False, True, True, False]


@pytest.mark.parametrize(
    ("limit", "tau_d", "alpha"),
    [(1, 0, 0), (2, 0.98, 0), (1 + 1 / math.sqrt(1.2), 0.9, 0.1)],
    ids=["P and PI", "PD and PID", "with the filter"],
)
def test_the_longest_delay(limit, tau_d, alpha):
    """The loop gain must fall from ω = 0, which with a filter asks for τD < τ/√(1 + 2α)."""
    for tau_i in (math.inf, 1e7):
        assert margins(unstable(limit - 0.04), IdealPID(1.00005, tau_i, tau_d), alpha).stable
    derivative_times = (0.5, 0.8, 0.9, 0.95, 0.99, 1.05, 1.5, 3) if tau_d else (0,)
    settings = itertools.product(
        (0.9, 1.00005, 1.01, 1.1, 2), (math.inf, 1e7, 30), derivative_times
    )
    assert not any(margins(unstable(limit + 0.02), IdealPID(*c), alpha).stable for c in settings)


@pytest.mark.parametrize(("derivative", "practical"), [(False, 0.25), (True, 0.4)])
def test_the_longest_delay_for_a_robust_loop_with_useful_integral_action(derivative, practical):
    def sound(ratio):
        c = robust_pid(unstable(ratio), derivative=derivative)
        return margins(unstable(ratio), c, 0.1).ms <= 2 and c.tau_i < 10

    assert [sound(share * practical) for share in (0.3, 1, 1.25)] == [True, True, False]


def test_a_second_lag_lowers_the_limit():
    g = replace(unstable(0.7), lags=(-1, 0.4))
    assert not any(margins(g, IdealPID(kc)).stable for kc in np.geomspace(1.0001, 5, 20))


def test_the_margins_of_known_settings_for_two_unstable_processes():
    reactor = Process.parse("3.433 exp(-20s) / (103.1s - 1)")
    assert margins(reactor, IdealPID(0.7, 250)).ms == pytest.approx(1.94, abs=0.005)
    c = IdealPID(2.634, 2.52, 0.154)
    assert margins(unstable(0.4), c).ms == pytest.approx(3.04, abs=0.005)
    s = 1j * np.geomspace(0.1, 30, 5000)
    loop = unstable(0.4)(s) * c.kc * (1 + 1 / (c.tau_i * s) + c.tau_d * s / (c.tau_d * s / 10 + 1))
    assert margins(unstable(0.4), c, 0.1).ms == pytest.approx(1 / abs(1 + loop).min(), rel=1e-4)


@pytest.mark.parametrize("zeta", [0.02, 0.1, 0.2, 0.3])
@pytest.mark.parametrize(("tau", "delay"), [(1, 0.2), (40, 60)])
def test_two_peaks_give_tau_and_zeta_to_about_five_per_cent(zeta, tau, delay):
    t = np.linspace(0, delay + 12 * tau, 5000)
    y = step_response(ringing(zeta, delay, tau), t[-1]).y_at(t)
    first, second = find_peaks(y, height=2)[0]
    assert (t[second] - t[first]) / (2 * math.pi) == pytest.approx(tau, rel=0.055)
    decay = math.log((y[first] - 2) / (y[second] - 2))
    assert decay / (2 * math.pi) == pytest.approx(zeta, rel=0.055)


@pytest.mark.parametrize("ratio", [0.02, 0.2, 0.5])
def test_integral_action_narrows_the_window_from_both_sides(ratio):
    loops = [margins(unstable(ratio), IdealPID(1.7, tau_i)) for tau_i in (math.inf, 30, 10)]
    assert all(m.stable for m in loops)
    for wide, narrow in itertools.pairwise(loops):
        assert wide.lower_gain_margin < narrow.lower_gain_margin
        assert wide.gain_margin > narrow.gain_margin


def test_with_the_heavier_flywheel_the_loop_passes_just_beyond_minus_one():
    loop = ringing(0.1, 0.2, tau=1.2)(0.88j) * ringing_pid(ringing(0.1, 0.2), 1)(0.88j)
    assert loop == pytest.approx(-1.1, abs=0.05)


@pytest.mark.parametrize("ratio", [0.05, 0.125, 0.2])
def test_more_gain_and_a_longer_integral_time_each_improve_the_lower_margin(ratio):
    g = unstable(ratio)
    c = robust_pid(g, derivative=False)
    for changed in (replace(c, kc=1.1 * c.kc), replace(c, tau_i=1.5 * c.tau_i)):
        assert margins(g, changed).lower_gain_margin < margins(g, c).lower_gain_margin


def test_the_search_puts_a_wider_notch_below_the_peak_and_a_lighter_flywheel_does_the_like():
    shaft = ringing(0.1, 0.2)
    c = robust_pid(shaft)
    tau = math.sqrt(c.tau_i * c.tau_d)
    assert (tau, c.tau_i / (2 * tau)) == pytest.approx((1.3, 0.19), abs=0.01)
    assert oscillation(ringing(0.1, 0.2, tau=0.8), ringing_pid(shaft, 1)).damping > 0.25


@pytest.mark.parametrize("zeta", [0.05, 0.1, 0.3])
def test_the_first_peak_comes_half_a_period_after_the_delay(zeta):
    t = np.linspace(0, 15, 15001)
    first, second = t[find_peaks(step_response(ringing(zeta, 0.7), 15).y_at(t))[0][:2]]
    assert first - (second - first) / 2 == pytest.approx(0.7, abs=0.01)


@pytest.mark.parametrize(("zeta", "overshoot"), [(0.5, 0.16), (0.7, 0.05)])
def test_the_first_overshoot_gives_the_damping_and_the_time_scale(zeta, overshoot):
    t = np.linspace(0, 30, 30001)
    y = step_response(ringing(zeta, 0.7, tau=3), 30).y_at(t) / 2
    assert y.max() - 1 == pytest.approx(overshoot, abs=0.005)
    assert t[y.argmax()] - 0.7 == pytest.approx(3 * math.pi / math.sqrt(1 - zeta**2), abs=0.01)


def test_asking_for_less_keeps_every_flywheel_robust():
    c = robust_pid(ringing(0.1, 0.2), ms=1.6)
    assert all(margins(ringing(0.1, 0.2, tau), c, alpha=0.1).ms < 1.9 for tau in (0.8, 1, 1.2))


def test_the_filter_brings_the_loop_close_to_minus_one_just_past_the_peak():
    s = 1.3j
    loop = ringing(0.1, 0.2)(s) * (1 + 1 / (0.2 * s) + 5 * s / (0.5 * s + 1)) / 12
    assert abs(loop) == pytest.approx(0.9, abs=0.02)
    assert np.angle(loop, deg=True) == pytest.approx(-164, abs=0.5)
    assert abs(1 + loop) == pytest.approx(0.28, abs=0.005)


@pytest.mark.parametrize(
    ("delay", "tau_i", "omega", "edge"),
    [(5, math.inf, 0.23, 1.27), (2, 10, 0.13, 0.65), (2, 10, 0.63, 3.14)],
)
def test_an_edge_is_where_the_phase_meets_minus_180_degrees(delay, tau_i, omega, edge):
    def lift(w):
        return math.atan(10 * w) - delay * w + math.atan(w * tau_i) - math.pi / 2

    w = brentq(lift, omega - 0.005, omega + 0.005)
    kc = math.hypot(1, 10 * w) / 2 / math.hypot(1, 1 / (w * tau_i))
    assert kc == pytest.approx(edge, abs=0.005)
    g = Process(-2, -10, delay=delay)
    assert closed_loop_poles(g, IdealPID(kc, tau_i))[0] == pytest.approx(1j * w, abs=1e-6)


@pytest.mark.parametrize(("tau_d", "held"), [(4.8, False), (5.2, True), (9.8, True), (10.2, False)])
def test_a_delay_of_15_needs_a_derivative_time_between_5_and_10(tau_d, held):
    g, gains = Process(-2, -10, delay=15), 0.5 + np.geomspace(1e-5, 0.5, 8)
    assert any(margins(g, IdealPID(kc, tau_d=tau_d)).stable for kc in gains) == held


def test_a_setpoint_step_overshoots_by_three_quarters_with_either_tuning():
    for c in (IdealPID(1.202, 24.42), IdealPID(1.903, 7.274, 0.8586)):
        assert simulate(Process(-2, -10, delay=2), c, 80).y.max() > 1.75


def test_the_pd_settings_worked_by_hand_give_the_damping_asked_for():
    shaft = ringing(0.1, 0)
    assert oscillation(shaft, IdealPID(0.22, tau_d=2.8)).damping == pytest.approx(0.6, abs=0.005)


def test_too_short_an_integral_time_closes_the_reactors_window():
    omega = np.geomspace(1e-3, 10, 2000)
    above_180 = np.arctan(10 * omega) - 2 * omega + np.arctan(4 * omega) - np.pi / 2
    assert above_180.max() < 0


@pytest.mark.parametrize("delay", [0.5, 1, 2, 2.5])
@pytest.mark.parametrize("derivative", [False, True])
def test_a_setpoint_weight_of_zero_removes_most_of_a_runaways_overshoot(delay, derivative):
    g = Process.parse(f"2 exp(-{delay}s) / (10s - 1)")
    c, plant = robust_pid(g, derivative=derivative), Plant(g, delay / 40)
    usual, weighted = (plant.automatic(c, 60 * delay, setpoint_weight=b).y.max() for b in (1, 0))
    assert weighted - 1 < (usual - 1) / 2


@pytest.mark.parametrize("zeta", [0.08, 0.2, 0.3, 0.5])
@pytest.mark.parametrize("delay", [0, 0.1, 0.2])
def test_the_guesses_by_hand_damp_any_light_ringing_with_a_short_delay(zeta, delay):
    k, tau = -3, 4
    g = Process(k, complex_lags=[(tau, zeta)], delay=delay * tau)
    c = first_try(zeta, tau, k)
    assert margins(g, c, 0.1).ms < 2
    assert oscillation(g, c, alpha=0.1).damping > 0.3


@pytest.mark.parametrize("zeta", [0.08, 0.3, 0.5])
@pytest.mark.parametrize("delay", [0, 0.1, 0.2])
def test_damping_designed_for_the_shortest_tau_also_holds_the_longer_ones(zeta, delay):
    for tau in (1.2, 1.5):
        assert margins(ringing(zeta, delay, tau), first_try(zeta), 0.1).ms < 2


def test_the_search_on_the_shortest_tau_fails_on_the_longest():
    lighter, heavier = (ringing(0.1, 0.2, tau) for tau in (0.8, 1.2))
    assert margins(heavier, robust_pid(lighter), 0.1).ms > 3


def test_the_first_try_for_the_lighter_flywheel_just_misses():
    c = first_try(0.1, tau=0.8)
    shafts = (ringing(0.1, 0.2, tau) for tau in (0.8, 1, 1.2))
    assert max(margins(g, c, 0.1).ms for g in shafts) == pytest.approx(2.1, abs=0.05)
