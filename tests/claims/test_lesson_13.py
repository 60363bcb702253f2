"""The advice of lessons 13 and 13b, followed. Lesson 06's tests hold its rule for swings."""

import random
from dataclasses import replace

import numpy as np
import pytest
from families import between, processes

from pidlab import Process, SeriesPID, half_rule, margins, simc
from pidlab.plant import Plant, read_cycle

FAMILIES = ["lag-dominant", "delay-dominant", "pure-delay", "second-order", "integrating"]
ALL = [g for family in FAMILIES for g in processes(family, 5)]
LAGGING = [g for g in ALL if g.integrators or max(g.lags, default=0) > half_rule(g).delay]


def tuned(g, scan=0.0, order=1):
    return simc(half_rule(g * Process(delay=scan / 2), order))


def scanned(g, **faults):
    """The process with a scan of a fifth of its effective delay, and SIMC PI for that."""
    plant = Plant(g, half_rule(g).delay / 5, **faults)
    return plant, tuned(g, plant.scan_time)


def test_noise_reaches_the_valve_times_kc_under_pi_and_up_to_ten_times_that_under_pid():
    for g in LAGGING:
        plant, pi = scanned(g)
        assert 1 < plant.sensitivity(pi).noise_gain / abs(pi.kc) < 1.2
    for g in processes("second-order", 8):
        pid = tuned(g, order=2)
        loop = Plant(g, g.delay / 20).sensitivity(pid)
        assert 3 < loop.noise_gain / abs(pid.kc) < 10


def test_the_primers_quarter_per_cent_ignores_the_gain():
    def valve_band(lag):
        g = Process(lags=(lag, 2), delay=1)
        return 0.25 * Plant(g, 0.05).sensitivity(simc(g)).noise_gain

    assert valve_band(2) < 3
    assert valve_band(50) > 40


def test_half_a_scan_is_allowance_enough_under_pi():
    for g in ALL:
        for h in np.array([0.2, 1, 5]) * half_rule(g).delay:
            assert Plant(g, h).sensitivity(tuned(g, h)).ms < 1.9


def test_half_a_scan_may_not_be_enough_under_pid():
    g = Process(lags=(60, 10), delay=2)
    pid = tuned(g, 4, order=2)
    assert Plant(g, 4).sensitivity(pid).ms > 2.1 > margins(replace(g, delay=4), pid, 0.1).ms


def test_a_scan_of_a_fifth_of_the_delay_adds_little_to_ms():
    for g in ALL:
        assert scanned(g)[0].sensitivity(tuned(g)).ms < margins(g, tuned(g)).ms + 0.2


@pytest.mark.parametrize("lag", [0.5, 1, 2, 5, 8, 20, 100])
def test_eight_scans_in_a_lag_are_enough_only_up_to_five_delays(lag):
    g = Process(lags=lag, delay=1)
    assert (Plant(g, lag / 8).sensitivity(simc(g)).ms < 2) == (lag <= 5)


def test_a_retuned_pi_is_quieter_and_safer_than_a_heavily_filtered_pid():
    rng = random.Random(13)
    for _ in range(8):
        second = between(rng, 1, 6)
        g = Process(lags=(second * between(rng, 1, 20), second), delay=1)
        plant = Plant(g, 0.1)
        pi, pid = plant.sensitivity(tuned(g)), plant.sensitivity(simc(g), alpha=0.4)
        assert pi.ms < min(pid.ms, 1.9)
        assert pi.noise_gain < pid.noise_gain / 2


def test_anti_windup_helps_whenever_the_input_is_still_at_its_limit_at_the_setpoint():
    wound_up = 0
    for g in LAGGING:
        plant, c = scanned(g)
        most = 0.1 * abs(c.kc) if g.integrators else 1.3 / abs(g.gain)
        plant = replace(plant, limits=(-most, most))
        plain, guarded = (
            plant.automatic(c, 1500 * plant.scan_time, anti_windup=on) for on in (False, True)
        )
        if abs(plain.u[np.argmax(plain.y >= 1)]) == most:
            wound_up += 1
            assert guarded.y.max() - 1 < (plain.y.max() - 1) / 2
    assert wound_up > 10


def test_a_lower_weight_trims_the_overshoot_and_leaves_loads_alone():
    for g in LAGGING:
        plant, c = scanned(g)
        t_end = 200 * plant.scan_time
        peaks = [plant.automatic(c, t_end, setpoint_weight=b).y.max() for b in (1, 0.7, 0)]
        assert peaks[0] > peaks[1]
        assert peaks[2] < 1.05
        full, none = (plant.automatic(c, t_end, 0, 1, setpoint_weight=b).y for b in (1, 0))
        assert np.array_equal(full, none)


@pytest.mark.parametrize("lag", [8, 15, 40, 100, 1e4])
def test_a_weight_of_seven_tenths_all_but_removes_simcs_overshoot_on_a_long_lag(lag):
    plant, c = scanned(Process(lags=lag, delay=1))
    assert plant.automatic(c, 60, setpoint_weight=0.7).y.max() < 1.03


def late_cycle(plant, c, scans, setpoint):
    run = plant.automatic(c, scans * plant.scan_time, setpoint)
    return read_cycle(run.t[scans // 3 :], run.y[scans // 3 :])


def test_less_gain_slows_a_sticky_flows_cycle_and_does_not_shrink_it():
    rng = random.Random(13)
    for _ in range(8):
        g = Process(
            gain=rng.choice([1, -1]) * between(rng, 0.5, 2), lags=between(rng, 1, 4), delay=1
        )
        plant, c = scanned(g, stiction=2)
        before, after = (
            late_cycle(plant, replace(c, kc=share * c.kc), 3000, abs(g.gain))
            for share in (0.6, 0.3)
        )
        assert after.amplitude > 0.95 * before.amplitude
        assert after.period > 1.4 * before.period > 1.4 * max(np.pi * c.tau_i, 8)


def test_on_a_slack_level_more_gain_shrinks_the_cycle_and_a_longer_tau_i_makes_it_rarer():
    for g in processes("integrating", 5):
        plant, c = scanned(g, backlash=2)
        plant = replace(plant, scan_time=2 * plant.scan_time)
        usual, bolder, slower = (
            late_cycle(plant, SeriesPID(c.kc * gain, c.tau_i * time), 4000, 3 / abs(c.kc))
            for gain, time in [(0.5, 2), (0.9, 2), (0.5, 6)]
        )
        assert bolder.amplitude < 0.7 * usual.amplitude
        assert slower.period > 2 * usual.period
        assert slower.amplitude > 0.8 * usual.amplitude


def test_a_whole_scan_and_the_filter_are_allowance_enough_under_pid():
    for g in processes("second-order", 15):
        for h in np.array([0.05, 0.2, 1, 3]) * g.delay:
            pid = simc(replace(g, delay=g.delay + h + 0.1 * g.lags[1]))
            assert Plant(g, h).sensitivity(pid).ms < 1.8


@pytest.mark.parametrize("fault", [0.2, 0.5, 2, 5])
@pytest.mark.parametrize("harder", [0.5, 1, 2])
@pytest.mark.parametrize("kind", ["stiction", "backlash"])
def test_steps_of_a_quarter_of_the_swing_in_u_reveal_a_fault_of_any_size(kind, harder, fault):
    g = Process(1, 3, delay=1) if kind == "stiction" else Process(0.05, delay=2, integrators=1)
    plant, c = Plant(g, 0.5, **{kind: fault}), simc(g, 2 * g.delay / harder)
    cycle = plant.automatic(c, 1500, setpoint=fault / 2)
    step = np.ptp(cycle.u[cycle.t > 750]) / 4
    assert step > 0
    levels = step * np.array([1, 2, 3, 4, 3, 2, 1, 0])
    run = plant.manual({10 * n: u for n, u in enumerate(levels)}, 80)
    assert np.any(np.diff(run.valve[10::20]) == 0)


@pytest.mark.parametrize("scan_time", [0.5, 1.2])
def test_at_a_quick_scan_the_retuned_pid_still_shakes_the_valve(scan_time):
    g = Process(1.5, (60, 10), delay=6)
    pid = simc(Process(1.5, (60, 10), delay=6 + scan_time + 1))
    assert 4 * Plant(g, scan_time, noise=0.25 / 4).automatic(pid, 2000, setpoint=0).u.std() > 2


@pytest.mark.parametrize("stiction", [0.5, 2])
@pytest.mark.parametrize("tau_c", [2.5, 8])
def test_a_sticking_valve_makes_a_level_cycle_too(tau_c, stiction):
    g = Process(0.05, delay=2, integrators=1)
    run = Plant(g, 1, stiction=stiction).automatic(simc(g, tau_c), 4000, load=0.3 * stiction)
    assert np.ptp(run.y[3000:]) > 0.05 * stiction
