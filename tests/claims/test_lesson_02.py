"""Lesson 02's ways of reading a step test, followed on many processes.

The two-point method meets the whole test batch in test_lesson_11.py.
"""

import itertools

import numpy as np
import pytest

from pidlab import Process, margins, simc, simulate, step_response
from pidlab.course.sheet import exercises_of
from pidlab.explorers import oven_test

PANEL = Process(1.5, lags=(12, 6), delay=3)


def readings(t, share, visible=0.03):
    """Return (τ1, θ) by the guarded two points, and by the wait alone."""
    wait, t_28, t_63 = (t[share > level][0] for level in (visible, 0.28, 0.63))
    return [(t_63 - theta, theta) for theta in (max(t_63 - 1.5 * (t_63 - t_28), wait), wait)]


def ruler(t, y):
    """The integrating model that a ruler along the steepest part gives."""
    slopes = np.gradient(y, t)
    n = slopes.argmax()
    return Process(slopes[n], integrators=1, delay=t[n] - y[n] / slopes[n])


def tuned(gain, tau_1, theta):
    return simc(Process(gain, tau_1, delay=theta))


@pytest.mark.parametrize("tau_1", [0.3, 1, 4, 15, 100])
@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_the_lessons_reading_of_a_noisy_test_gives_a_robust_loop(tau_1, share):
    g = Process(-2, lags=(tau_1, share * tau_1), delay=1)
    t = np.linspace(0, 1 + 10 * tau_1, 500)
    y = step_response(g, t[-1]).y_at(t) / g.gain
    for noise in np.random.default_rng(0).normal(0, 0.007, (4, len(t))):
        assert margins(g, tuned(g.gain, *readings(t, y + noise)[0])).ms < 2


@pytest.mark.parametrize(
    ("second_lag", "times"), [(False, [7.25, 15]), (True, [12, 21.25])], ids=["air", "panel"]
)
def test_the_times_in_the_sums_are_those_in_the_pictures(second_lag, times):
    test = oven_test(second_lag)
    assert [test.t[test.y > share * 15][0] for share in (0.28, 0.63)] == times


def test_on_the_panel_the_wait_alone_overshoots_more():
    peaks = [simulate(PANEL, tuned(1.5, *read), 120).y.max() for read in ((16, 5), (13.9, 7.4))]
    assert peaks == pytest.approx([1.20, 1.06], abs=0.005)


@pytest.mark.parametrize("lags", [(0.3,), (4,), (600,), (4, 4), (100, 10)])
def test_a_wait_that_noise_has_lengthened_errs_on_the_safe_side(lags):
    g = Process(1, lags, delay=1)
    t = np.linspace(0, 1 + 5 * sum(lags), 5000)
    y = step_response(g, t[-1]).y_at(t)
    ms = [margins(g, tuned(1, *readings(t, y, seen)[0])).ms for seen in (0.01, 0.03, 0.1)]
    assert ms == sorted(ms, reverse=True)


@pytest.mark.parametrize("lags", [(9,), (30,), (1000,), (30, 1), (100, 5), (1000, 20)])
def test_a_ruler_along_the_steepest_part_tunes_a_long_lag(lags):
    g = Process(3, lags, delay=1)
    t = np.linspace(0, 5 * (1 + sum(lags[1:])), 2000)
    model = ruler(t, step_response(g, t[-1]).y_at(t))
    assert margins(g, simc(model)).ms < 2


@pytest.mark.parametrize("lags", [(2, 1.5), (4, 2), (20, 2), (20, 10)])
def test_a_second_lag_longer_than_the_delay_is_worth_keeping(lags):
    g = Process(1, lags, delay=1)
    t = np.linspace(0, 5 * sum(lags), 2000)
    pi = tuned(1, *readings(t, step_response(g, t[-1]).y_at(t))[0])
    # Lesson 04 counts the filter of a long derivative time as more delay.
    pid = simc(Process(1, lags, delay=1 + 0.1 * lags[1] * (lags[1] >= 3)))
    with_d, without = (simulate(g, c, 300, setpoint=0, load=1).iae for c in (pid, pi))
    assert with_d < 0.7 * without
    assert margins(g, pid, 0.1).ms < 2.2


@pytest.mark.parametrize("t_28", [17.2, 18.8])
@pytest.mark.parametrize("t_63", [33.2, 34.8])
def test_the_cooler_passes_when_its_two_times_are_read_by_eye(t_28, t_63):
    theta = max(t_63 - 1.5 * (t_63 - t_28), 10)
    answer = Process(-1.6, t_63 - theta, delay=theta)
    assert exercises_of("02")[1].judge(answer).status == "right"


def test_tuning_on_the_ruler_is_safe_whatever_the_lag():
    for lags in itertools.product((0.1, 2, 6, 12, 30, 1000), (0, 0.5, 2, 6), (0, 1)):
        g = Process(lags=lags, delay=1)
        t = np.linspace(0, 60, 6001)
        assert margins(g, simc(ruler(t, step_response(g, 60).y_at(t)))).ms < 2, g


def test_the_ruler_on_the_kiln_finds_the_delay_plus_all_of_the_second_lag():
    kiln = Process(75, lags=(600, 1), delay=2)
    early, late = step_response(kiln, 15, size=4).y_at(np.array([9, 15]))
    slope = (late - early) / 6
    assert (round(slope, 1), round(15 - late / slope)) == (0.5, 2 + 1)
    assert simulate(kiln, tuned(75, 600, 3), 200).y.max() == pytest.approx(1.25, abs=0.025)


def test_five_of_the_rulers_delays_leave_a_safe_tuning_or_a_curve_that_soon_settles():
    stopped = 0
    for first, second, delay in itertools.product((1, 3, 12, 60), (0, 0.3, 1, 6), (0.2, 1, 3)):
        g = Process(lags=(first, second), delay=delay)
        t = np.linspace(0, 6 * (first + second + delay), 20_000)
        y = step_response(g, t[-1]).y_at(t)
        model = ruler(t, y)
        if np.interp(5 * model.delay, t, np.gradient(y, t)) > 0.6 * model.gain:
            stopped += 1
            assert margins(g, simc(model)).ms < 2, g
        else:
            assert np.interp((1 + 3 * 8) * model.delay, t, y) > 0.95, g
    assert 10 < stopped < 38
