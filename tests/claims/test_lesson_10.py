"""Every piece of advice in lesson 10 and its sheet, followed on many processes."""

from dataclasses import replace

import numpy as np
import pytest

from pidlab import (
    IdealPID,
    ParallelPID,
    Process,
    SeriesPID,
    closed_loop_poles,
    margins,
    simc,
    simulate,
)
from pidlab.data import advise, settings_for
from pidlab.explorers.forms import REACTOR
from pidlab.plant import Plant

ONE_LAG = [
    *(Process(gain, lag, delay=1) for gain, lag in ((2, 0.1), (-1, 1), (3, 6), (-0.5, 100))),
    Process(2, delay=1),
    Process(-0.1, delay=1, integrators=1),
]
TWO_LAGS = [
    Process(gain, (lag, second), delay=1)
    for gain, lag in ((2, 3), (-1, 8), (0.5, 60))
    for second in (0.5, 1, 2, 6, 20)
    if second <= lag
]


def test_eq_15_keeps_c_of_s():
    s = 1j * np.geomspace(0.01, 100, 9)
    for kc, tau_i, tau_d in np.random.default_rng(0).uniform(0.1, 20, (20, 3)):
        f = 1 + tau_d / tau_i
        series = kc * (1 + 1 / (tau_i * s)) * (1 + tau_d * s)
        assert IdealPID(kc * f, tau_i * f, tau_d / f)(s) == pytest.approx(series)
        assert ParallelPID(kc * f, kc / tau_i, kc * tau_d)(s) == pytest.approx(series)


def test_eqs_16_and_17_are_simc_in_the_ideal_form():
    for g in TWO_LAGS:
        k, (tau_1, tau_2), theta = g.gain, g.lags, g.delay
        if tau_1 <= 8 * theta:
            printed = (
                0.5 * (tau_1 + tau_2) / (k * theta),
                tau_1 + tau_2,
                tau_2 / (1 + tau_2 / tau_1),
            )
        else:
            f = 1 + tau_2 / (8 * theta)
            printed = 0.5 * tau_1 / (k * theta) * f, 8 * theta + tau_2, tau_2 / f
        assert tuple(vars(simc(g).to_ideal()).values()) == pytest.approx(printed)


def test_the_way_back_is_open_only_with_four_derivative_times_in_the_integral_time():
    for tau_i in (4, 5, 40):
        longer = tau_i / 2 * (1 + (1 - 4 / tau_i) ** 0.5)
        back = IdealPID(3, tau_i, 1).to_series()
        assert tuple(vars(back).values()) == pytest.approx(
            (3 * longer / tau_i, longer, tau_i - longer)
        )
    with pytest.raises(ValueError, match="complex zeros"):
        IdealPID(3, 3.9, 1).to_series()


@pytest.mark.parametrize("g", ONE_LAG[:4], ids=str)
def test_under_pi_every_form_gives_the_same_response(g):
    c, t = simc(g), np.linspace(0, 40, 50)
    series, *others = (
        simulate(g, form, 40, load=1, load_time=20).y_at(t)
        for form in (c, IdealPID(c.kc, c.tau_i), c.to_parallel())
    )
    assert all(y == pytest.approx(series, abs=1e-6) for y in others)


def test_with_derivative_action_the_forms_differ_in_their_filter_and_setpoint_response():
    for g in TWO_LAGS:
        series, ideal = simc(g), simc(g).to_ideal()
        assert margins(g, ideal).ms == pytest.approx(margins(g, series).ms)
        assert margins(g, ideal, 0.1).ms != pytest.approx(margins(g, series, 0.1).ms, rel=1e-4)
        jumps = [simulate(g, c, 5).u[0] for c in (series, ideal)]
        assert jumps == pytest.approx([series.kc, series.kc * (1 + series.tau_d / series.tau_i)])


def test_the_filter_needs_checking_only_when_the_derivative_time_is_longer_than_the_delay():
    for g in TWO_LAGS:
        ms = [margins(g, form, 0.2).ms for form in (simc(g), simc(g).to_ideal())]
        if g.lags[1] <= g.delay:
            assert max(ms) < 2
        elif g.lags[1] >= 6 * g.delay:
            assert min(ms) > 2


@pytest.mark.parametrize("alpha", [0.1, 0.2])
def test_adding_the_filter_to_the_delay_keeps_either_form_robust(alpha):
    for g in (REACTOR, *TWO_LAGS):
        c = simc(replace(g, delay=g.delay + alpha * g.lags[1]))
        assert max(margins(g, form, alpha).ms for form in (c, c.to_ideal())) < 1.8, g


@pytest.mark.parametrize("g", ONE_LAG, ids=str)
def test_adding_half_a_cycle_keeps_the_sampled_loop_calm(g):
    for cycle in (0.2, 1, 3):
        c = simc(replace(g, delay=g.delay + cycle / 2))
        run = Plant(g, cycle).automatic(c, 60 * (g.delay + cycle / 2))
        assert run.y.max() < 1.35  # SIMC overshoots by 28 % on an integrator
        assert run.y[-1] == pytest.approx(1, abs=0.002)


def test_a_cycle_under_a_fifth_of_the_delay_hardly_matters():
    for g in ONE_LAG + TWO_LAGS:
        sampled = replace(g, delay=1.1 * g.delay)
        assert margins(sampled, simc(g)).ms < margins(g, simc(g)).ms + 0.12


@pytest.mark.parametrize("maker", ["siemens", "deltav-series"])
def test_advise_keeps_the_filtered_loop_robust(maker):
    alpha, form = {"siemens": (0.2, IdealPID), "deltav-series": (0.125, SeriesPID)}[maker]
    for g in (REACTOR, *TWO_LAGS[2::2]):
        c = advise(g, derivative=True, time_unit="min", controller=maker).controller
        assert margins(g, c.to_ideal() if form is IdealPID else c.to_series(), alpha).ms <= 2


def test_a_screen_read_back_by_hand_gives_the_settings_that_were_typed():
    for g in TWO_LAGS[:4]:
        c = simc(g)
        typed = settings_for(c, "arduino", "min")
        kp, ki, kd = (entry.value for entry in typed.entries[:3])
        ki, kd = ki * 60, kd / 60
        tau_i, tau_d = kp / ki, kd / kp
        longer = tau_i / 2 * (1 + (1 - 4 * tau_d / tau_i) ** 0.5)
        unsigned = abs(c.kc), c.tau_i, c.tau_d  # the sign goes into the action switch
        assert (kp * longer / tau_i, longer, tau_i - longer) == pytest.approx(unsigned)


def test_the_worked_screen():
    ideal = SeriesPID(1.6, 8, 2).to_ideal()
    band = 100 / (ideal.kc * 200 / 100)
    assert (band, 1 / ideal.tau_i, ideal.tau_d) == pytest.approx((25, 0.1, 1.6))


def test_the_settings_that_the_lesson_types():
    c = simc(Process(2, (16, 6), delay=0.2 + 0.05 + 0.125 * 6))
    assert c == simc(REACTOR)
    for maker, numbers in {
        "deltav-standard": (14, 840, 206),
        "band-repeats": (12.5, 0.125, 6),
    }.items():
        typed = settings_for(c, maker, "min", input_span=100, output_span=200)
        assert [entry.value for entry in typed.entries[:3]] == pytest.approx(numbers, rel=0.002)


def test_the_reactor_is_unstable_without_the_allowance_and_on_the_safe_side_with_it():
    reactor = Plant(replace(REACTOR, delay=0.2), scan_time=0.05)
    bare = simc(reactor.process)
    assert bare.kc == pytest.approx(20)
    assert not reactor.sensitivity(bare, 0.125).stable
    assert reactor.sensitivity(simc(REACTOR), 0.125).ms < margins(REACTOR, simc(REACTOR)).ms


@pytest.mark.parametrize("alpha", [0.1, 0.2])
def test_a_whole_cycle_and_the_filter_keep_a_pid_loop_robust(alpha):
    for g in TWO_LAGS[::2]:
        for cycle in (0.05, 1, 3):
            c = simc(replace(g, delay=g.delay + cycle + alpha * g.lags[1]))
            assert Plant(g, cycle).sensitivity(c, alpha).ms < 1.8, g


@pytest.mark.parametrize("g", [g for g in ONE_LAG + TWO_LAGS if g.lags], ids=str)
def test_each_large_slip_has_the_symptom_of_the_table(g):
    c = simc(replace(g, delay=g.delay + 0.1 * sum(g.lags[1:]))).to_series()

    def slowest(**slip):
        return closed_loop_poles(g, replace(c, **slip), alpha=0.1)[0]

    runaway = slowest(kc=-c.kc)
    assert runaway.real > 0 == runaway.imag
    for swing in (slowest(kc=60 * c.kc), slowest(tau_i=c.tau_i / 60)):
        assert swing.real > 0 != swing.imag
    for creep in (slowest(kc=c.kc / 60), slowest(tau_i=60 * c.tau_i)):
        assert 0 < creep.real / slowest().real < 0.3
