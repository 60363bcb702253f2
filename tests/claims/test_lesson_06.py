"""Lesson 06's advice, tested by following it."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest
from families import between, processes

from pidlab import (
    Process,
    SeriesPID,
    closed_loop_poles,
    margins,
    oscillation,
    simc,
    simulate,
    ultimate,
)
from pidlab.paper import SLOW
from pidlab.rules import stand_in

FAMILIES = ["lag-dominant", "delay-dominant", "pure-delay", "second-order", "integrating"]


def is_slow(period, c, delay):
    return period > max(math.pi * c.tau_i, 8 * delay)


@cache
def swinging(family):
    """Stable PI loops that swing, each with its period and the wait that an operator would see."""
    rng, loops = random.Random(family), []
    for g in processes(family, 24):
        limit, wait = math.copysign(ultimate(g).gain, g.gain), stand_in(g).delay
        while True:
            c = SeriesPID(limit * between(rng, 0.02, 1), wait * between(rng, 0.05, 40))
            if (swing := oscillation(g, c)).kind in ("slow", "fast"):
                loops.append((g, c, swing.period, wait))
                break
    return loops


@pytest.mark.parametrize(
    "knows_the_delay", [True, False], ids=["both tests", "the first test alone"]
)
def test_timing_the_swing_and_doubling_calms_any_loop_mostly_in_two_rounds(knows_the_delay):
    rounds = []
    for g, c, period, wait in (loop for family in FAMILIES for loop in swinging(family)):
        rounds.append(0)
        while period and rounds[-1] < 6:
            slow = is_slow(period, c, knows_the_delay * wait)
            c = SeriesPID(c.kc if slow else c.kc / 2, 2 * c.tau_i)
            swing = oscillation(g, c)
            assert swing.kind != "unstable"
            period = swing.period if swing.kind != "none" else None
            rounds[-1] += 1
        assert period is None
        assert margins(g, c).ms < 2.3
    assert sum(count <= 2 for count in rounds) > 0.85 * len(rounds)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_growing_swing_yields_to_the_same_rule(family):
    rng = random.Random(family)
    for g in processes(family, 6):
        limit, wait = math.copysign(ultimate(g).gain, g.gain), stand_in(g).delay
        c = SeriesPID(limit * between(rng, 0.1, 2), wait * between(rng, 1, 20))
        while margins(g, c).stable:
            c = replace(c, tau_i=c.tau_i / 2)
        for _ in range(7):
            if (swing := oscillation(g, c)).kind != "none":
                c = SeriesPID(c.kc if is_slow(swing.period, c, wait) else c.kc / 2, 2 * c.tau_i)
        assert oscillation(g, c).kind == "none", g


@pytest.mark.parametrize("family", FAMILIES[:3])
def test_on_one_lag_the_two_tests_agree_with_the_map(family):
    for g, c, period, wait in swinging(family):
        assert is_slow(period, c, wait) == (oscillation(g, c).kind == "slow")


def test_a_longer_integral_time_alone_seldom_cures_a_fast_swing():
    fast = [(g, c) for f in FAMILIES for g, c, period, _ in swinging(f) if period < c.tau_i]
    cured = [oscillation(g, replace(c, tau_i=2 * c.tau_i)).kind == "none" for g, c in fast]
    assert sum(cured) < 0.15 * len(cured)


def test_more_gain_can_make_a_slow_swing_worse_or_unstable():
    slow = [(g, c) for f in FAMILIES for g, c, p, wait in swinging(f) if is_slow(p, c, wait)]
    pairs = [(oscillation(g, c), oscillation(g, replace(c, kc=2 * c.kc))) for g, c in slow]
    assert sum(after.damping < before.damping for before, after in pairs) > len(pairs) / 3
    assert any(after.kind == "unstable" for _, after in pairs)


@pytest.mark.parametrize("family", ["lag-dominant", "integrating"])
def test_the_factor_f_stops_a_slow_swing_in_one_go(family):
    slow = [loop for loop in swinging(family) if is_slow(loop[2], loop[1], loop[3])]
    assert len(slow) > 8
    for g, c, period, wait in slow:
        f = max(2, 0.1 * (period / c.tau_i) ** 2)
        slope = 4 * (math.pi * c.tau_i / period) ** 2 / abs(c.kc * c.tau_i)
        most = min(f, max(1, 0.5 / (slope * wait * abs(c.kc))))
        for share in (1, most):
            assert oscillation(g, SeriesPID(c.kc * share, c.tau_i * f / share)).kind == "none"


@pytest.mark.parametrize("kc", [18, 19])
def test_a_factor_f_below_two_is_too_little_and_doubling_is_enough(kc):
    g, tau_i = Process(lags=30, delay=1), 2.5
    f = 0.1 * (oscillation(g, SeriesPID(kc, tau_i)).period / tau_i) ** 2
    by_f, doubled = (oscillation(g, SeriesPID(kc, tau_i * by)).damping for by in (f, 2))
    assert by_f < 0.5 < doubled


def test_the_factor_f_gives_critical_damping_without_a_delay():
    g = Process(gain=0.01, integrators=1)
    f = (oscillation(g, SeriesPID(1, 1)).period / math.pi) ** 2
    assert math.sqrt(0.01 * f) / 2 == pytest.approx(1, rel=0.002)  # eq. (26)


def test_eq_55_is_exact_for_an_integrator():
    c = SeriesPID(0.5, 3)
    zeta = math.sqrt(0.2 * c.kc * c.tau_i) / 2
    period = math.pi * c.tau_i / (zeta * math.sqrt(1 - zeta**2))
    assert oscillation(Process(gain=0.2, integrators=1), c).period == pytest.approx(period)


def test_the_reactor_is_unstable_above_a_gain_of_42_and_not_only_above_47():
    assert abs(simulate(SLOW, SeriesPID(41, 4), 400).y[-20:] - 1).max() < 0.1
    assert abs(simulate(SLOW, SeriesPID(43, 4), 400).y).max() > 10


@pytest.mark.parametrize("family", FAMILIES)
def test_moving_tau_c_above_the_delay_starts_no_swing_and_less_of_it_holds_the_output(family):
    for g in processes(family, 5):
        model = stand_in(g)
        tunings = [simc(model, n * model.delay) for n in (1, 2, 5, 20)]
        assert {oscillation(g, c).kind for c in tunings} == {"none"}
        tight, loose = (
            abs(simulate(g, c, 25 * model.delay, 0, 1).y).max() for c in (tunings[0], tunings[2])
        )
        assert tight <= loose * (1 + 1e-6)
        if len(g.lags) < 2 and not g.integrators and sum(g.lags) < g.delay:
            assert tight > 0.7 * loose  # "more gain helps little"


@pytest.mark.parametrize("family", ["lag-dominant", "delay-dominant", "second-order"])
def test_shortening_the_integral_time_to_the_rule_ends_a_creep_without_a_swing(family):
    for g in processes(family, 4):
        model = stand_in(g)
        rule = simc(model, 2 * model.delay)
        long, short = (
            simulate(g, replace(rule, tau_i=n * rule.tau_i), 30 * model.delay, 0, 1) for n in (4, 1)
        )
        assert abs(short.y[-1]) < abs(long.y[-1]) / 3
        assert oscillation(g, rule).kind == "none"


def test_a_second_lag_can_pass_for_a_slow_swing_until_it_is_timed_again():
    g = Process(lags=(20, 10), delay=0.5)
    first, second = (oscillation(g, SeriesPID(8, tau_i)).period for tau_i in (8, 16))
    assert first > math.pi * 8
    assert second < math.pi * 16


@pytest.mark.parametrize("kc", [3, 15, 30, 45])
def test_the_table_shows_the_pair_that_dies_most_slowly(kc):
    g, c = Process(lags=30, delay=1), SeriesPID(kc, 4)
    pair = max((p for p in closed_loop_poles(g, c) if p.imag > 0), key=lambda p: p.real)
    assert oscillation(g, c).damping == pytest.approx(-pair.real / abs(pair))


def test_only_the_first_test_catches_the_fast_swing_of_a_second_lag():
    g, c = Process(lags=(30, 5), delay=1), SeriesPID(20, 30)
    swing = oscillation(g, c)
    assert swing.period == pytest.approx(18, abs=0.5)
    assert not is_slow(swing.period, c, delay=1)
    doubled, halved = (oscillation(g, SeriesPID(kc, 60)).damping for kc in (20, 10))
    assert halved > 2 * doubled


@pytest.mark.parametrize(("kc", "tau_i", "peak"), [(0.5, 185, 1.4), (0.5, 1, 0.225)])
def test_how_far_the_reboilers_level_strays(kc, tau_i, peak):
    slope = 4 * math.pi**2 / 51**2 / 0.5
    decay = slope * kc / 2
    omega = math.sqrt(slope * kc / tau_i - decay**2)
    at = math.atan(omega / decay) / omega
    assert slope / omega * math.exp(-decay * at) * math.sin(omega * at) == pytest.approx(
        peak, rel=0.02
    )


def test_a_slow_swing_on_a_short_lag_that_is_taken_for_fast_is_cured_all_the_same():
    g, c = Process(lags=1, delay=1), SeriesPID(0.1, 0.1)
    assert not is_slow(oscillation(g, c).period, c, delay=1)
    assert oscillation(g, SeriesPID(c.kc / 2, 2 * c.tau_i)).damping > 0.5
