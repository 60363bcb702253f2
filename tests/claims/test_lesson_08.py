"""The rules and advice of lessons 08 and 08b, each followed on seeded processes."""

import random
from dataclasses import replace

import numpy as np
import pytest
from families import between, in_units

from pidlab import Process, SeriesPID, half_rule_working, margins, simc
from pidlab.course.sheets.lesson08 import DRYER
from pidlab.paper import figure


def chains(count, integrators=0, lead_sign=0):
    """Three to five lags, often with a delay, in any units and of either sign."""
    rng = random.Random(f"{integrators} {lead_sign}")
    for _ in range(count):
        lags = [between(rng, 0.1, 30) for _ in range(rng.randint(3, 5) - integrators)]
        leads = [lead_sign * between(rng, 0.05, max(lags))] if lead_sign else []
        g = Process(1, lags, leads, rng.choice([0, between(rng, 0.05, 10)]), integrators)
        yield in_units(g, between(rng, 0.1, 10), rng.choice([1, -1]) * between(rng, 0.1, 10))


def reduced(g, order=1, rules="2001"):
    return half_rule_working(g, order, rules).model


def as_taught(g, order, rules="2001"):
    """The model to tune on, with the derivative filter counted as delay."""
    model = reduced(g, order, rules)
    return replace(model, delay=model.delay + 0.1 * simc(model, tau_c=1).to_series().tau_d)


def ms(g, controller):
    return margins(g, controller, alpha=0.1).ms


def by_hand(lags, lead, delay, keep):
    """Rules 1 to 4, taking a large lead off a kept lag as Example 6 does.

    A negative lead is an inverse response.
    """
    lags = sorted(lags, reverse=True)
    kept, (split, *small) = lags[:keep], [*lags[keep:], 0]
    theta = delay + sum(small) + (split / 2 if kept else split)
    if kept:
        kept[-1] += split / 2
    if lead < theta / 2:
        return kept, theta - lead
    nearest = lags.index(min(lag for lag in lags if lag > lead))
    least = split if nearest == keep - 1 else split / 2  # the first lag of a PID model
    if nearest < keep and kept[nearest] - lead >= least:
        kept[nearest] -= lead
        return kept, theta
    lags[nearest] -= lead
    return by_hand(lags, 0, delay, keep)


@pytest.mark.parametrize("integrators", [0, 1])
@pytest.mark.parametrize("lead_sign", [-1, 0, 1])
def test_the_rules_as_worded_give_the_model_that_the_checks_expect(integrators, lead_sign):
    for g in chains(100, integrators, lead_sign):
        for order in (1, 2):
            lags, theta = by_hand(g.lags, sum(g.leads), g.delay, order - integrators)
            model = reduced(g, order)
            assert [*model.lags, model.delay] == pytest.approx([*sorted(lags)[::-1], theta]), g


@pytest.mark.parametrize("integrators", [0, 1])
def test_on_lags_and_a_delay_the_half_rule_keeps_ms_of_pi_between_about_1_4_and_2(integrators):
    assert all(1.35 < ms(g, simc(reduced(g))) < 1.85 for g in chains(40, integrators))


def test_that_ms_is_highest_when_one_lag_dwarfs_a_second_and_stays_under_2():
    family = [
        Process(lags=(first, 1, third), delay=delay)
        for first in (3, 30, 100, 1e4)
        for third in (0, 0.1, 1)
        for delay in (0, 0.1, 0.3, 1, 5)
    ]
    assert 1.9 < max(ms(g, simc(reduced(g))) for g in family) < 2


@pytest.mark.parametrize("integrators", [0, 1])
def test_counting_the_filter_as_delay_keeps_pid_robust_and_forgetting_it_does_not(integrators):
    family = list(chains(30, integrators))
    assert max(ms(g, simc(as_taught(g, 2))) for g in family) < 2
    assert max(ms(g, simc(reduced(g, 2))) for g in family) > 3


@pytest.mark.parametrize("integrators", [0, 1])
def test_an_inverse_response_counted_as_delay_leaves_ms_at_about_2_or_less(integrators):
    for g in chains(20, integrators, lead_sign=-1):
        assert max(ms(g, simc(as_taught(g, order))) for order in (1, 2)) < 2.1, g


@pytest.mark.parametrize(("integrators", "most", "least"), [(0, 1.7, 1.35), (1, 4, 3)])
def test_derivative_action_pays_more_when_tau_2_exceeds_theta(integrators, most, least):
    for g in chains(200, integrators):
        pi, pid = (simc(as_taught(g, order)).to_parallel() for order in (1, 2))
        model, benefit = reduced(g, 2), pid.ki / pi.ki
        assert benefit > least if model.lags[-1] > model.delay else 1 < benefit < most, g


def with_a_lead(count):
    rng = random.Random(8)
    for _ in range(count):
        lags = [between(rng, 0.1, 30) for _ in range(rng.randint(2, 4))]
        lead = max(lags) * between(rng, 0.02, 1)
        yield Process(rng.choice([1, -2]), lags, [lead], between(rng, 0.05, 3), rng.randint(0, 1))


@pytest.mark.parametrize("order", [1, 2])
def test_the_2003_rules_and_then_doubling_tau_c_repair_a_misjudged_lead(order):
    misjudged = [g for g in with_a_lead(60) if ms(g, simc(as_taught(g, order))) > 2]
    assert misjudged
    for g in misjudged:
        model = as_taught(g, order, "2003")
        assert any(ms(g, simc(model, model.delay * 2**n)) <= 2 for n in range(6)), g


def test_a_lead_longer_than_every_lag_yields_to_the_2003_rules_and_doubling_tau_c():
    for chain in chains(15):
        g = replace(chain, leads=(2 * chain.lags[0],), delay=chain.delay + chain.lags[-1])
        model = reduced(g, rules="2003")
        assert any(ms(g, simc(model, model.delay * 2**n)) <= 2 for n in range(3)), g


def test_a_lead_of_five_delays_or_more_and_its_lag_can_be_replaced_by_a_gain():
    rng = random.Random(5)
    for _ in range(30):
        rest = Process(lags=(between(rng, 0.5, 4), between(rng, 0.05, 0.5)), delay=1)
        lead = reduced(rest).delay * between(rng, 5, 50)
        lag = lead * between(rng, 1.05, 10)
        g = replace(rest, lags=(lag, *rest.lags), leads=(lead,))
        assert ms(g, simc(reduced(rest * (lead / lag)))) < 2, g


def test_rule_4_can_be_unstable_and_rule_3_fragile():
    long_lead = Process(leads=(8,), lags=(10, 0.2), delay=0.2)
    assert not margins(long_lead, SeriesPID(3.5, 2.1)).stable
    assert abs(long_lead(5.2j)) * abs(2.1 * 5.2j + 1) == pytest.approx(6, abs=0.1)
    on_a_small_lag = Process(leads=(0.3,), lags=(0.8, 0.16), delay=0.56)
    assert ms(on_a_small_lag, simc(reduced(on_a_small_lag))) > 2.5


@pytest.mark.parametrize(("number", "load_time", "share"), [(8, 20, 2 / 3), (10, 10, 1 / 6)])
def test_what_the_lesson_reads_off_the_figures(number, load_time, share):
    runs = figure(number)
    pi, pid = (np.max(runs[n].y[runs[n].t > load_time]) - 1 for n in ("SIMC PI", "SIMC PID"))
    assert pid / pi == pytest.approx(share, rel=0.12)


@pytest.mark.parametrize(
    ("g", "tau_1", "theta"),
    [
        (Process(2, (10, 1), (0.8,), 2), 10.5, 1.7),
        (Process(2, (10, 1), (4.6,), 2), 5.9, 2.5),
        (Process(2, (10, 4, 1), (3,), 0.5), 10.5, 2),
        (Process(2, (10, 4, 1), (4,), 0.5), 10.5, 1),
        (Process(2, (10, 4, 1), (9,), 0.5), 4.5, 2),
    ],
)
def test_the_worked_leads(g, tau_1, theta):
    model = reduced(g)
    assert (*model.lags, model.delay) == pytest.approx((tau_1, theta))
    assert ms(g, simc(model)) < 2


def first_model(g, order):
    """Step 1 of the recipe: a large lead shortens its partner before rule 1."""
    (lead,) = g.leads
    if lead < reduced(replace(g, leads=()), order).delay / 2:
        return as_taught(g, order)
    partner, others = partner_and_others(g)
    return as_taught(replace(g, leads=(), lags=[partner - lead, *others]), order)


def partner_and_others(g):
    partner = min(lag for lag in g.lags if lag >= g.leads[0])
    return partner, [lag for lag in g.lags if lag != partner]


def as_a_gain(g, order):
    partner, others = partner_and_others(g)
    return as_taught(replace(g, leads=(), lags=others) * (g.leads[0] / partner), order)


@pytest.mark.parametrize(("order", "count", "share"), [(1, 500, 0.95), (2, 150, 0.87)])
def test_the_recipe_for_a_lead_mostly_ends_at_its_check_and_always_ends(order, count, share):
    failed = [g for g in with_a_lead(count) if ms(g, simc(first_model(g, order))) > 2]
    assert 1 - len(failed) / count == pytest.approx(share, abs=0.03)
    rescued = 0
    for g in failed:
        model, repaired = first_model(g, order), simc(as_a_gain(g, order))
        slowed = (simc(model, model.delay * 2**n) for n in range(1, 8))
        doublings, slow = next((n, c) for n, c in enumerate(slowed, 1) if ms(g, c) <= 2)
        if ms(g, repaired) <= 2:
            rescued += 1
            assert abs(repaired.to_parallel().ki) > abs(slow.to_parallel().ki), g
        else:
            assert doublings <= 2, g
    assert rescued > len(failed) / 2


def test_the_order_of_rules_1_and_4_matters_only_when_the_partner_drops_below_another_lag():
    differing = []
    for g in with_a_lead(500):
        ours, theirs = first_model(g, 1), reduced(g)
        if [*ours.lags, ours.delay] != pytest.approx([*theirs.lags, theirs.delay]):
            differing.append(g)
            partner, others = partner_and_others(g)
            assert any(partner - g.leads[0] < lag < partner for lag in others), g
    assert 0 < len(differing) < 10


@pytest.mark.parametrize("times", [1.2, 2, 6])
@pytest.mark.parametrize("integrators", [0, 1])
def test_a_lead_with_no_partner_yields_to_the_plain_gain_and_doubling_tau_c(integrators, times):
    at_once = 0
    for chain in chains(40, integrators):
        chain = replace(chain, delay=chain.delay or chain.lags[-1])
        longest, *others = chain.lags
        g = replace(chain, leads=(times * longest,))
        model = reduced(replace(chain, lags=others) * times)
        at_once += ms(g, simc(model)) <= 2
        assert any(ms(g, simc(model, model.delay * 2**n)) <= 2 for n in range(5)), g
    assert at_once > 30


@pytest.mark.parametrize("lead", [3, 5, 8, 15])
def test_with_no_lag_left_the_plain_gain_gives_a_robust_integral_controller(lead):
    g, c = Process(2, 10, lead, 1), simc(Process(2 * lead / 10, delay=1))
    assert c.to_parallel().kp == 0
    assert ms(g, c) < 2


def test_the_working_takes_the_lead_off_first_as_the_lesson_does():
    steps = half_rule_working(Process(leads=(8,), lags=(10, 0.2), delay=0.2)).steps
    assert steps[0] == "Rule 4: take the large lead 8 off the lag 10, which leaves 2."


def test_two_large_leads_yield_to_the_2003_rules_and_doubling_tau_c():
    for chain in chains(15):
        g = replace(chain, leads=[0.7 * lag for lag in chain.lags[:2]], delay=chain.lags[-1])
        model = reduced(g, rules="2003")
        assert any(ms(g, simc(model, model.delay * 2**n)) <= 2 for n in range(3)), g


def test_the_sheets_dryer_is_safe():
    assert ms(DRYER, simc(reduced(DRYER))) == pytest.approx(1.2, abs=0.05)


def test_with_a_lead_of_five_new_delays_the_gain_is_stable_and_nearly_always_robust():
    peaks = []
    for g in with_a_lead(1000):
        (lead,) = g.leads
        model = as_a_gain(g, 1)
        if lead >= 5 * model.delay:
            peaks.append(ms(g, simc(model)))
    assert max(peaks) < 3
    assert np.mean(np.array(peaks) < 2) == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize("lead", [1, 5, 20])
def test_the_2003_rules_and_a_doubling_hold_a_lead_on_a_bare_integrator(lead):
    g = Process(leads=(lead,), delay=0.5, integrators=1)
    model = reduced(g, rules="2003")
    assert any(ms(g, simc(model, model.delay * 2**n)) <= 2 for n in range(2))
