"""The formulas and advice of lessons 09 and 09b, in several units and with both signs."""

from math import inf, pi

import pytest
from families import in_units

from pidlab import (
    IdealPID,
    ParallelPID,
    Process,
    SeriesPID,
    margins,
    oscillation,
    simc,
    simulate,
    ultimate,
)
from pidlab.core.iae import settled_iae
from pidlab.paper import figure
from pidlab.rules import astrom, cohen_coon, imc, tyreus_luyben, ziegler_nichols

in_any_units = pytest.mark.parametrize(("k", "theta"), [(1, 1), (-3, 0.02), (0.2, 40)])
LAGS = (0.05, 0.3, 1, 1.4, 1.6, 3, 8, 10, 30, 200)


def first_order(lag):
    return in_units(Process(lags=lag, delay=1), time=3, gain=-2)


def same(one, other):
    return one(0.3j) == pytest.approx(other(0.3j))


@in_any_units
def test_the_derived_limits_are_the_librarys_simc(k, theta):
    total = 2.5 * theta
    derived = {
        Process(k, delay=theta): lambda s: 1 / (k * total * s),
        Process(k, 5, delay=theta, integrators=1): SeriesPID(1 / (k * total), 4 * total, 5),
        Process(k, delay=theta, integrators=2): SeriesPID(
            1 / (4 * k * total**2), 4 * total, 4 * total
        ),
    }
    assert all(same(simc(g, 1.5 * theta), formula) for g, formula in derived.items())


@in_any_units
def test_the_derived_ultimate_points(k, theta):
    conveyor, tank = (ultimate(Process(k, delay=theta, integrators=n)) for n in (0, 1))
    assert (conveyor.gain, conveyor.period) == pytest.approx((1 / k, 2 * theta))
    assert (tank.gain, tank.period) == pytest.approx((pi / (2 * k * theta), 4 * theta))


@in_any_units
def test_the_rivals_as_stated_are_the_rivals_that_are_raced(k, theta):
    lag = 7
    g, r = Process(k, lag, delay=theta), theta / lag
    assert same(imc(g), SeriesPID((lag + theta / 2) / (1.7 * k * theta), lag + theta / 2))
    assert same(imc(g, "PID"), SeriesPID(lag / (1.3 * k * theta), lag, theta / 2))
    assert same(
        cohen_coon(g), IdealPID((0.9 / r + 1 / 12) / k, theta * (30 + 3 * r) / (9 + 20 * r))
    )
    times = theta * (32 + 6 * r) / (13 + 8 * r), theta * 4 / (11 + 2 * r)
    assert same(cohen_coon(g, "PID"), IdealPID((4 / (3 * r) + 1 / 4) / k, *times))


@in_any_units
def test_a_short_integral_time_stands_in_for_integral_control(k, theta):
    g = Process(k, delay=theta)
    for tau_i in (0.01 * theta, 0.1 * theta):
        assert 1.5 < margins(g, SeriesPID(0.5 / (k * theta) * tau_i, tau_i)).ms < 1.6


@pytest.mark.parametrize("lag", [0, 0.05, 0.2])
def test_a_little_more_proportional_action_helps_a_process_that_is_nearly_all_delay(lag):
    g = Process(lags=lag, delay=1)
    rule = simc(g).to_parallel()
    more = SeriesPID(rule.kp + 0.1, (rule.kp + 0.1) / rule.ki)
    assert margins(g, more).ms < margins(g, rule).ms
    assert settled_iae(g, more).load < settled_iae(g, rule).load


def test_derivative_action_upsets_a_pure_delay():
    g = Process(delay=1)
    assert not margins(g, ziegler_nichols(g, "PID"), alpha=0.1).stable
    for c in (ziegler_nichols(g), astrom(g).to_series()):
        for tau_d in (0.01, 0.25):
            assert not margins(g, SeriesPID(c.kc, c.tau_i, tau_d), alpha=0.1).stable


@pytest.mark.parametrize("lag", LAGS)
def test_where_each_rival_wins_and_what_it_pays(lag):
    g = first_order(lag)
    rules = (simc, ziegler_nichols, tyreus_luyben, imc)
    load = {rule: settled_iae(g, rule(g)).load for rule in rules}
    ms = {rule: margins(g, rule(g)).ms for rule in rules}
    assert 1.585 < ms[simc] < 1.705
    assert (load[ziegler_nichols] < load[simc]) == (lag > 1.5)
    assert lag < 1.5 or ms[ziegler_nichols] > 2
    assert ms[tyreus_luyben] < 1.7
    assert oscillation(g, tyreus_luyben(g)).kind == "none"
    assert lag > 1 or load[tyreus_luyben] > 4 * load[simc]
    assert (load[imc] > load[simc]) == (lag >= 10)


@pytest.mark.parametrize("g", [*map(first_order, LAGS), Process(delay=1, integrators=1)], ids=str)
def test_zn_pid_halves_zn_pis_load_error_but_is_more_fragile_still(g):
    with_d, without = ziegler_nichols(g, "PID"), ziegler_nichols(g)
    ms, lag = margins(g, with_d, alpha=0.1).ms, max(g.lags, default=inf) / g.delay
    assert ms > 3 > margins(g, without).ms
    assert (ms == inf) == (lag <= 0.1)
    assert lag < 1 or settled_iae(g, with_d).load < settled_iae(g, without).load / 2


@in_any_units
def test_two_integrators_need_derivative_action_and_with_its_filter_five_delays(k, theta):
    g = Process(k, delay=theta, integrators=2)
    for size in (1e-4, 1e-2, 1):
        for tau_i in (inf, 100 * theta):
            assert not margins(g, SeriesPID(size / (k * theta**2), tau_i)).stable
    ms = [margins(g, simc(g, n * theta), alpha=0.1).ms for n in (1, 4, 5)]
    assert ms == pytest.approx([5.3, 2.1, 2.0], abs=0.05)


def test_what_the_lesson_reads_off_the_figures():
    tank, carriage = figure(6), figure(7)
    assert tank["IMC PI"].y[-1] - 1 == pytest.approx(0.5 * 1.7, abs=0.01)
    assert tank["ZN PI"].y[tank["ZN PI"].t < 20].max() > 1.7
    assert carriage["SIMC PD"].y[-1] - 1 == pytest.approx(0.1 / 0.0625, abs=0.02)


@pytest.mark.parametrize("lag", [20, 100])
def test_imc_overshoots_less_than_simc_on_a_long_lag(lag):
    g, eq_35 = Process(lags=lag, delay=1), SeriesPID((lag + 0.5) / 1.7, lag + 0.5)
    assert simulate(g, eq_35, 30).y.max() < simulate(g, simc(g), 30).y.max()


def test_tyreus_luyben_can_be_unstable_with_two_long_lags():
    g = Process(lags=(500, 500), delay=1)
    assert not margins(g, tyreus_luyben(g)).stable


@pytest.mark.parametrize(("alpha", "ms"), [(0.05, 1.6), (0.1, 2.1)])
def test_four_delays_suit_the_stage_of_the_sheet_only_with_its_short_filter(alpha, ms):
    stage = Process(gain=0.5, delay=0.02, integrators=2)
    assert margins(stage, SeriesPID(50, 0.4, 0.4), alpha=alpha).ms == pytest.approx(ms, abs=0.05)


@in_any_units
def test_the_rule_gives_two_integrators_critical_damping_if_the_delay_is_left_out(k, theta):
    rule = simc(Process(k, delay=theta, integrators=2)).to_series()
    assert rule.tau_d * (k * rule.kc) ** 0.5 / 2 == pytest.approx(1)
    half = SeriesPID(rule.kc, tau_d=rule.tau_d / 2)
    assert oscillation(Process(k, integrators=2), half).damping == pytest.approx(0.5)


@in_any_units
def test_a_shorter_filter_buys_two_integrators_their_robustness_more_cheaply(k, theta):
    g = Process(k, delay=theta, integrators=2)
    slow, quick = simc(g, 5 * theta), simc(g, 2 * theta)
    assert margins(g, quick, alpha=0.02).ms < margins(g, slow, alpha=0.1).ms
    assert simc(g).to_parallel().ki / slow.to_parallel().ki == pytest.approx(27)


def test_on_a_pure_delay_the_search_for_ms_1_4_just_beats_simc_on_all_three_counts():
    g = Process(delay=1)
    theirs, ours = (settled_iae(g, c) for c in (astrom(g, ms=1.4), simc(g)))
    assert 0.95 < theirs.load / ours.load < 1
    assert 0.95 < theirs.setpoint / ours.setpoint < 1


def test_counting_the_filter_as_delay_is_not_enough_for_two_integrators():
    g = Process(delay=1, integrators=2)
    assert margins(g, simc(Process(delay=1.8, integrators=2)), alpha=0.1).ms > 2.5


@in_any_units
def test_two_integrators_are_lost_by_too_little_gain_or_too_heavy_a_filter(k, theta):
    g = Process(k, delay=theta, integrators=2)
    c = simc(g).to_series()
    stable = [margins(g, SeriesPID(c.kc / n, c.tau_i, c.tau_d)).stable for n in (5.9, 6.2)]
    assert stable == [True, False]
    assert all(margins(g, simc(g, n * theta), alpha=0.2).ms > 2.4 for n in (5, 20, 1000))


@pytest.mark.parametrize("lag", [0, 0.02, 0.1, 0.2])
def test_on_a_short_lag_some_proportional_action_beats_simc_at_its_integral_gain(lag):
    g, raised = Process(lags=(lag,), delay=1), ParallelPID(0.15, 0.5)
    assert margins(g, raised).ms < 1.55
    assert simulate(g, raised, 60).iae < 0.95 * simulate(g, simc(g), 60).iae
