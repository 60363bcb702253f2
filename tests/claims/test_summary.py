"""docs/summary.html, followed by a reader who has nothing but that page.

The reader's arithmetic is written out here in the page's words. The library only plays the plant,
and judges the loop.
"""

import math
import random
from dataclasses import astuple, replace

import numpy as np
import pytest
from families import between, in_units, processes

from pidlab import (
    IdealPID,
    ParallelPID,
    Process,
    SeriesPID,
    half_rule_working,
    margins,
    oscillation,
    simulate,
    step_response,
    ultimate,
)
from pidlab.paper import EXAMPLE_6
from pidlab.plant import Plant
from pidlab.rules import BATCH

SETTLING = ["lag-dominant", "delay-dominant", "pure-delay", "second-order"]


def trend(g):
    t = np.linspace(0, 2 * g.delay + 5 * sum(g.lags) + 5 * sum(p.tau for p in g.complex_lags), 8000)
    return t, step_response(g, t[-1]).y_at(t)


def by_two_points(g, visible=0.01):
    t, y = trend(g)
    wait, t_28, t_63 = (t[np.argmax(y / y[-1] >= share)] for share in (visible, 0.28, 0.63))
    theta = max(t_63 - 1.5 * (t_63 - t_28), wait)
    return Process(y[-1], t_63 - theta, delay=theta)


def by_ruler(g):
    t, y = trend(g)
    slopes = np.diff(y) / np.diff(t)
    n = np.abs(slopes).argmax()
    return Process(slopes[n], delay=t[n] - y[n] / slopes[n], integrators=1)


def by_half_rule(g, order):
    lags, leads, keep = list(g.lags), sorted(g.leads), order - g.integrators
    kept, (split, *small) = lags[:keep], [*lags[keep:], 0]
    theta = g.delay + sum(small) + (split / 2 if kept else split)
    if kept:
        kept[-1] += split / 2
    theta += sum(-lead for lead in leads if lead < 0)
    leads = [lead for lead in leads if lead > 0]
    small_leads = int(np.sum(np.cumsum(leads) < theta / 2))
    theta -= sum(leads[:small_leads])
    if large := leads[small_leads:]:
        n = lags.index(min(lag for lag in lags if lag > large[-1]))
        lags[n] -= large[-1]
        if len(large) > 1 or n >= keep or lags[n] < split / 2:
            return by_half_rule(replace(g, lags=lags, leads=sorted(g.leads)[:-1]), order)
        kept[n] -= large[-1]
    return Process(g.gain, kept, delay=theta, integrators=g.integrators)


def tune(model, tau_c=None, alpha=0.1, scan_time=0):
    tau_1, tau_2, *_ = (*[math.inf] * model.integrators, *model.lags, 0, 0)
    theta = model.delay + alpha * tau_2 + (scan_time if tau_2 else scan_time / 2)
    total = theta + (theta if tau_c is None else tau_c)
    if tau_1 == 0:
        return ParallelPID(0, 1 / (model.gain * total))
    slope = model.gain if model.integrators else model.gain / tau_1
    return SeriesPID(1 / (slope * total), min(tau_1, 4 * total), tau_2)


def ms(g, c):
    return margins(g, c, alpha=0.1).ms


def detailed(count, leads=0):
    """Three to five lags, sometimes with an integrator or an inverse response, in any units."""
    rng = random.Random(leads)
    for _ in range(count):
        lags = [between(rng, 0.1, 30) for _ in range(rng.randint(3, 5))]
        above = [between(rng, 0.05, max(lags) / leads) for _ in range(leads)]
        above += rng.choice([[], [], [-between(rng, 0.05, 5)]])
        g = Process(1, lags, above, rng.choice([0, between(rng, 0.05, 10)]), rng.randint(0, 1))
        yield in_units(g, between(rng, 0.1, 10), rng.choice([1, -1]) * between(rng, 0.1, 10))


@pytest.mark.parametrize("visible", [0.01, 0.03])
def test_a_step_test_that_settles_leads_to_a_robust_loop(visible):
    family = [g for name in SETTLING for g in processes(name, 6)]
    family += [g for g in BATCH[::4] if not g.integrators]
    assert max(ms(g, tune(by_two_points(g, visible))) for g in family) < 1.9


def test_a_step_test_of_the_pages_own_example_leads_to_a_robust_loop():
    g = Process(lags=(2, 1, 0.4))
    assert ms(g, tune(by_two_points(g))) < 1.7


def test_a_ruler_on_a_ramp_or_a_long_lag_leads_to_a_robust_loop():
    family = [g for g in BATCH if g.integrators] + list(processes("integrating", 8))
    lagging = [*processes("lag-dominant", 10), *processes("second-order", 20)]
    long_lags = [g for g in lagging if g.lags[0] > 8 * by_ruler(g).delay]
    assert len(long_lags) > 8
    assert max(ms(g, tune(by_ruler(g))) for g in family + long_lags) < 1.9


def test_example_6_comes_out_as_the_paper_prints_it():
    pi, pid = (tune(by_half_rule(EXAMPLE_6, order), alpha=0) for order in (1, 2))
    assert astuple(pi) == pytest.approx((0.296, 13.5, 0), rel=0.005)
    assert astuple(pid) == pytest.approx((1.40, 2.86, 1.33), rel=0.005)
    assert ms(EXAMPLE_6, tune(by_half_rule(EXAMPLE_6, 2))) < 1.6


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("leads", [0, 1, 2])
def test_the_half_rule_gives_the_model_that_lesson_08_does(leads, order):
    for g in detailed(100, leads):
        ours, theirs = by_half_rule(g, order), half_rule_working(g, order).model
        assert (*ours.lags, ours.delay) == pytest.approx((*theirs.lags, theirs.delay)), g


@pytest.mark.parametrize("order", [1, 2])
def test_without_a_lead_the_half_rule_leads_to_ms_of_about_2_or_less(order):
    assert max(ms(g, tune(by_half_rule(g, order))) for g in detailed(40)) < 2.1


def test_a_lead_of_five_delays_is_safer_as_a_gain_than_by_rule_4():
    by_rule_4, as_gain = [], []
    for g in detailed(400, leads=1):
        lead, others = max(g.leads), sorted(g.leads)[:-1]
        if lead >= 5 * by_half_rule(replace(g, leads=others), 1).delay:
            lag = min(lag for lag in g.lags if lag > lead)
            rest = replace(g, leads=others, lags=[other for other in g.lags if other != lag])
            by_rule_4.append(ms(g, tune(by_half_rule(g, 1))))
            as_gain.append(ms(g, tune(by_half_rule(rest * (lead / lag), 1))))
    assert max(as_gain) < 2 < max(by_rule_4)


def test_with_a_lead_the_check_is_needed():
    assert max(ms(g, tune(by_half_rule(g, 2))) for g in detailed(30, leads=1)) > 3


def test_two_integrators_have_ms_of_2_at_five_delays():
    for g in processes("double-integrating", 3):
        total = 5 * g.delay + g.delay
        c = SeriesPID(1 / (4 * g.gain * total**2), 4 * total, 4 * total)
        assert ms(g, c) == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("name", ["lag-dominant", "delay-dominant", "second-order", "integrating"])
def test_the_allowance_for_the_scan_time_is_enough(name):
    for g in processes(name, 4):
        for order, h in ((1, g.delay / 2), (1, 2 * g.delay), (2, g.delay)):
            assert Plant(g, h).sensitivity(tune(by_half_rule(g, order), scan_time=h)).ms < 2


@pytest.mark.parametrize("lag", [0.3, 3, 30, 300, math.inf])
@pytest.mark.parametrize("tau_c", [1, 3, 20])
def test_the_smooth_gain_holds_a_step_and_a_quarter_more_holds_a_wave(lag, tau_c):
    g = Process(-2, delay=1, integrators=1) if lag == math.inf else Process(-2, lag, delay=1)
    c, s = tune(g, tau_c), 1j * np.geomspace(1e-3, 10, 400)
    y_max = 1 / abs(c.kc)  # the limit for which the page asks for this gain, at a load of 1
    assert abs(simulate(g, c, 10 * (tau_c + 1), setpoint=0, load=1).y).max() < y_max
    assert abs(g(s) / (1 + g(s) * c(s))).max() < 1.25 * y_max


def test_the_tight_tuning_may_do_when_the_smooth_gain_is_above_it():
    g, load, y_max = Process(lags=1, delay=1), 1, 1
    assert tune(g).kc < load / y_max
    assert simulate(g, tune(g), 20, setpoint=0, load=load).y.max() < y_max


@pytest.mark.parametrize("series", [SeriesPID(3, 2, 1.2), SeriesPID(-0.4, 50, 1), SeriesPID(2, 5)])
def test_the_conversions_keep_the_controller(series):
    f = 1 + series.tau_d / series.tau_i
    kc, tau_i, tau_d = f * series.kc, f * series.tau_i, series.tau_d / f
    s = 1j * np.geomspace(0.01, 10, 7)
    assert IdealPID(kc, tau_i, tau_d)(s) == pytest.approx(series(s))
    assert ParallelPID(kc, kc / tau_i, kc * tau_d)(s) == pytest.approx(series(s))
    assert 2 / (1 + math.sqrt(1 - 4 * tau_d / tau_i)) == pytest.approx(f)


def test_the_table_calms_a_swing_with_the_delay_read_off_a_step_test():
    rng, rounds = random.Random(4), []
    for g in (g for name in [*SETTLING, "integrating"] for g in processes(name, 8)):
        theta = (by_ruler if g.integrators else by_two_points)(g).delay
        limit = math.copysign(ultimate(g).gain, g.gain)
        kind = "none"
        while kind not in ("slow", "fast"):
            c = SeriesPID(limit * between(rng, 0.02, 1), theta * between(rng, 0.05, 40))
            kind = oscillation(g, c).kind
        rounds.append(0)
        while (swing := oscillation(g, c)).kind != "none":
            slow = swing.period > max(math.pi * c.tau_i, 8 * theta)
            c = SeriesPID(c.kc if slow else c.kc / 2, 2 * c.tau_i)
            rounds[-1] += 1
            assert swing.kind != "unstable"
            assert rounds[-1] < 7
        assert ms(g, c) < 2.3
    assert np.mean(np.array(rounds) <= 2) > 0.8
