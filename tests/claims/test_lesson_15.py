"""What lesson 15 says of SIMC and its rivals. The notebook itself prints the batch's scores."""

import math
from dataclasses import replace

import numpy as np
import pytest

from pidlab import Process, half_rule_working, margins, simc
from pidlab.core import settled_iae
from pidlab.rules import BATCH, RULES, cost, improved_simc_pi, stand_in
from pidlab.rules.batch import FAMILIES

OVEN = Process(lags=8, delay=1)


def test_the_worked_settings_are_those_that_race():
    amigo, improved, pid = (
        RULES[name](OVEN) for name in ("AMIGO PI", "improved SIMC PI", "improved SIMC PID")
    )
    by_hand = 0.15 + 8 * (0.35 - 8 / 81), 0.35 + 832 / 167
    assert (amigo.kc, amigo.tau_i) == pytest.approx(by_hand, rel=1e-3)
    assert (improved.kc, improved.tau_i) == pytest.approx(((8 + 1 / 3) / 2, 8))
    assert (pid.kc, pid.tau_i, pid.tau_d) == pytest.approx((8 / 1.5, 6, 1 / 3))


def test_on_the_oven_the_cost_stops_falling_at_about_a_quarter_of_the_delay():
    j = {tau_c: cost(OVEN, simc(OVEN, tau_c)) for tau_c in (0, 0.15, 0.25, 0.35, 0.5, 1, 2)}
    assert j[0.25] == pytest.approx(min(j.values()), abs=0.005)
    assert j[0] > j[0.5] > j[0.25]
    assert (j[1], j[2]) == pytest.approx((1.38, 2.01), abs=0.005)
    ms = [margins(OVEN, simc(OVEN, tau_c)).ms for tau_c in (0.25, 2)]
    assert ms == pytest.approx([2.43, 1.35], abs=0.005)


def test_the_2003_half_rule_changes_only_the_batchs_integrators():
    changed = [g for g in BATCH if RULES["SIMC PI, 2003"](g) != RULES["SIMC PI"](g)]
    assert changed
    assert set(changed) <= set(FAMILIES["integrating"])


def test_the_later_half_rule_gives_the_integrators_less_delay():
    for g in FAMILIES["integrating"]:
        assert RULES["improved SIMC PI"].model(g).delay <= RULES["SIMC PI"].model(g).delay


@pytest.mark.parametrize(("k", "theta"), [(1, 1), (-3, 20)])
def test_a_third_of_the_delay_is_the_added_lag_that_makes_a_conveyor_most_robust(k, theta):
    shares, s = np.linspace(0.01, 0.8, 80), 1j * np.linspace(0.01, 20, 2000)
    ms = [np.abs(1 / (1 + (share + 1 / s) / 2 * np.exp(-s))).max() for share in shares]
    assert shares[np.argmin(ms)] == pytest.approx(1 / 3, abs=0.015)
    g = Process(k, delay=theta)
    assert margins(g, improved_simc_pi(g)).ms == pytest.approx(min(ms), abs=0.001)
    assert improved_simc_pi(g).to_parallel().ki == pytest.approx(simc(g).ki)


def test_on_simcs_own_model_improved_simc_is_only_a_little_bolder():
    ms = [margins(g, improved_simc_pi(RULES["SIMC PI"].model(g))).ms for g in BATCH]
    assert max(ms) == pytest.approx(1.81, abs=0.005)


def test_improved_simc_lowers_both_errors_and_stays_robust_if_the_lag_is_under_half_the_delay():
    plants = [Process(-3, delay=20), *(g for g in BATCH if not g.integrators)]
    mostly_delay = [g for g in plants if sum((m := stand_in(g)).lags) < m.delay / 2]
    assert len(mostly_delay) >= 15
    for g in mostly_delay:
        plain, improved = RULES["SIMC PI"](g), RULES["improved SIMC PI"](g)
        before, after = settled_iae(g, plain), settled_iae(g, improved)
        assert after.setpoint < before.setpoint
        assert after.load < before.load
        assert margins(g, improved).ms < 1.8


def test_a_tau_c_of_four_fifths_of_the_delay_then_takes_a_tenth_off_both_errors():
    for g in (g for g in BATCH if not g.integrators):
        model = stand_in(g)
        if sum(model.lags) < model.delay / 2:
            model = replace(model, lags=(sum(model.lags) + model.delay / 3,))
            quicker = simc(model, 0.8 * model.delay)
            before, after = settled_iae(g, simc(model)), settled_iae(g, quicker)
            assert after.setpoint / before.setpoint == pytest.approx(0.9, abs=0.01)
            assert after.load / before.load == pytest.approx(0.9, abs=0.01)
            assert margins(g, quicker).ms < 1.8


def test_that_advice_beats_simc_on_the_six_tanks_of_the_sheet():
    tanks, c = Process(lags=[2] * 6), simc(Process(lags=3 + 9 / 3, delay=9), 0.8 * 9)
    assert margins(tanks, c).ms < 1.5
    assert cost(tanks, c) < 1.2


def test_the_filter_makes_14_pid_loops_unstable_and_counting_it_cures_them_all():
    unstable = 0
    for g in BATCH:
        model = stand_in(g, order=2)
        unstable += not margins(g, simc(model), 0.1).stable
        counted = replace(model, delay=model.delay + 0.1 * simc(model).tau_d)
        assert margins(g, simc(counted), 0.1).ms < 2
    assert unstable == 14


def test_the_2003_rules_for_leads_fail_less_often_but_can_fail():
    rng, failures = np.random.default_rng(15), {"2001": 0, "2003": 0}
    for _ in range(80):
        lags = 10 ** rng.uniform(-1, 1.5, 3)
        g = Process(1, lags, [lags.max() * rng.uniform(0.05, 1)], 10 ** rng.uniform(-1, 0.5))
        for rules in failures:
            for order in (1, 2):
                failures[rules] += margins(g, simc(half_rule_working(g, order, rules).model)).ms > 2
    assert 0 < failures["2003"] < failures["2001"] / 2


@pytest.mark.parametrize("text", ["exp(-s)/(9s^2+0.6s+1)", "exp(-s)/(2s-1)"])
def test_simc_can_make_a_ringing_or_runaway_process_unstable(text):
    g = Process.parse(text)
    assert margins(g, RULES["SIMC PI"](g)).ms == math.inf
