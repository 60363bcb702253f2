"""The advice of lessons 12 and 12b, tested by following it."""

import random
from dataclasses import replace

import pytest
from families import between, processes

from pidlab import Process, SeriesPID, fit, half_rule, margins, read_log, simc
from pidlab.course.sheets.lesson12 import PIPE, pressure_log
from pidlab.data import advise
from pidlab.data.logs.samples import EXCHANGER, exchanger_log
from pidlab.plant import Plant


def logged(run, **more):
    return read_log(time=run.t, input=run.u, output=run.y, **more)


def true_ms(g, log, **options):
    advice = advise(fit(log, "auto"), scan_time=0, **options)
    return margins(g, advice.controller).ms


@pytest.mark.parametrize("family", ["delay-dominant", "second-order", "integrating"])
def test_a_steady_stretch_a_step_and_a_step_back_give_sound_settings(family):
    for g in processes(family, 2):
        wait = 3 * sum(g.lags) + 4 * g.delay
        size = abs(g.gain) * (wait if g.integrators else 1)
        plant = Plant(g, wait / 60, noise=size / 100)
        run = plant.manual({0.2 * wait: 1, 1.2 * wait: 0}, 2.2 * wait)
        assert true_ms(g, logged(run)) < 2


def test_in_automatic_a_setpoint_step_gives_sound_settings():
    for g in (*processes("second-order", 2), *processes("integrating", 1)):
        theta = half_rule(g).delay
        run = Plant(g, theta / 4, noise=0.01).automatic(
            simc(half_rule(g), 3 * theta), 40 * theta, {4 * theta: 1}
        )
        assert true_ms(g, logged(run, setpoint=run.setpoints)) < 2


def test_four_delays_of_a_long_lag_give_the_gain_of_the_whole_test():
    rng = random.Random(12)
    for seed in range(4):
        g = Process(gain=rng.choice([2, -2]), lags=between(rng, 8, 100), delay=1)
        run = Plant(g, 0.1, noise=0.06 / g.lags[0], seed=seed).manual({0.5: 1}, 4.5)
        c = advise(fit(logged(run), "auto"), scan_time=0).controller
        assert c.kc == pytest.approx(simc(g).kc, rel=0.25)
        assert margins(g, c).ms < 1.9


def test_with_a_second_lag_eight_fitted_delays_are_safe_and_four_are_not():
    rng = random.Random(8)
    worst = {4: 0, 8: 0}
    for seed in range(8):
        second = between(rng, 0.3, 6)
        g = Process(rng.choice([2, -2]), (second * between(rng, 2, 30), second), delay=1)
        theta = half_rule(g).delay
        plant = Plant(g, theta / 12, noise=0.02 * theta / g.lags[0], seed=seed)
        log = logged(plant.manual({theta: 1}, 20 * theta), time_unit="s")
        for delays in worst:
            guess = fit(log.between(end=theta + delays * theta)).process.delay
            fitted = fit(log.between(end=theta + delays * guess))
            ms = margins(g, advise(fitted, scan_time=0).controller).ms
            worst[delays] = max(worst[delays], ms)
    assert worst[8] < 1.9 < 2 < worst[4]


def test_twice_the_default_tau_c_survives_a_plant_that_has_changed():
    for family in ("lag-dominant", "delay-dominant", "pure-delay", "second-order", "integrating"):
        for g in processes(family, 8):
            usual = advise(g)
            changed = replace(g, gain=1.5 * g.gain, delay=1.3 * g.delay)
            careful = margins(changed, advise(g, 2 * usual.tau_c).controller).ms
            assert careful < min(2.2, margins(changed, usual.controller).ms)


def test_auto_sees_past_the_upset_but_cutting_it_out_is_better():
    log = read_log(exchanger_log())
    past, cut = fit(log, "auto"), fit(log.between(end=860))
    assert past.process.delay == pytest.approx(21, abs=0.5)
    cautious, tight = (advise(f, scan_time=1).controller for f in (past, cut))
    assert margins(EXCHANGER, cautious).ms < 1.6
    assert margins(EXCHANGER, tight).ms < 1.6
    assert tight.tau_i / tight.kc < 0.8 * cautious.tau_i / cautious.kc  # the IAE of a unit load


def test_on_the_sheets_gas_pipe_only_a_fit_to_the_first_rise_meets_the_limits():
    def passes(c):
        return margins(PIPE, c).ms <= 1.8 and c.tau_i / c.kc <= 10

    log = read_log(pressure_log())
    assert all(passes(advise(fit(log.between(end=end))).controller) for end in (100, 150, 200))
    whole = fit(log)
    assert not any(passes(advise(whole, 1.2**n).controller) for n in range(28))


def test_left_to_itself_the_fit_asks_about_the_trimmed_heater():
    run = Plant(Process(gain=0.8, lags=120, delay=6), 2, noise=0.05).manual({0: 60, 4: 50}, 600)
    with pytest.raises(ValueError, match="initial_input"):
        fit(logged(run))


def test_a_loop_that_only_cycles_is_refused():
    plant = Plant(Process(gain=2, lags=3, delay=1), 1, noise=0.1, stiction=3)
    with pytest.raises(ValueError, match="no settings"):
        advise(fit(logged(plant.automatic(SeriesPID(0.3, 4), 200))))


@pytest.mark.parametrize("quick_lags", [2, 5])
def test_fitting_only_the_first_rise_holds_a_test_that_creeps_or_overshoots(quick_lags):
    rng = random.Random(quick_lags)
    for seed in range(20):
        slow, delay, step = between(rng, 6, 50), between(rng, 0.2, 3), between(rng, 1, 8)
        g = Process(rng.choice([1, -2]), (slow, 1), (slow * between(rng, 0.4, 3),), delay)
        end = step + max(delay + quick_lags, 4 * delay)
        run = Plant(g, 0.05, noise=0.03, seed=seed).manual({step: 10}, t_end=end)
        advice = advise(fit(read_log(time=run.t, input=run.u, output=run.y, time_unit="s")))
        assert margins(g, advice.controller).ms < 2, g
