"""The explorers of lesson 13, and what the lesson says that they show."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from pidlab import Process, SeriesPID, oscillation, simc
from pidlab.explorers.real_loops import (
    EXCHANGER,
    FLOW,
    OVEN,
    explore_noise,
    explore_valve,
    explore_windup,
)
from pidlab.plant.imperfect import Plant
from pidlab.plant.trends import read_cycle


def reader(explorer):
    """A function that moves some controls from their start, and reads the numbers."""
    start = explorer.values

    def read(**values):
        readout = explorer.set(**start | values).readout
        numbers = {name: float(str(v).split()[0]) for name, v in readout.numbers.items() if v}
        return numbers | {"says": readout.sentence}

    return read


def test_noise_is_traded_for_robustness():
    read, band = reader(explore_noise()), "valve's noise band"
    kc = 60 / (1.5 * 12)
    assert 0.7 * kc / 0.1 * 0.25 < read()[band] < kc / 0.1 * 0.25
    assert read(tau_d=0)[band] == pytest.approx(kc * 0.25, abs=0.1)
    for number in (band, "Ms"):
        assert read(alpha=1)[number] == read(tau_d=0)[number]
    assert read(alpha=0.4)["Ms"] > 2 > read()["Ms"]
    assert "calm. Ms is high, because the filter" in read(alpha=0.4)["says"]
    assert "slow scan" in read(scan_time=7.5)["says"]
    assert "needs a τD" in read(tau_d=0)["says"]


def test_the_noise_readout_describes_a_long_run_of_the_scanned_loop():
    read, unstable = reader(explore_noise()), set()
    for h, tau_d, alpha in product((0.5, 4, 7.5, 13, 15), (0, 5, 10, 15), (0.05, 0.1, 1)):
        said = read(scan_time=h, tau_d=tau_d, alpha=alpha, band=0.25)
        c, plant = replace(simc(EXCHANGER), tau_d=tau_d), Plant(EXCHANGER, h, noise=0.25 / 4)
        u = plant.automatic(c, 4000 * h, 0, alpha=alpha).u
        assert ("Unstable" in said["says"]) == (np.abs(u).max() > 1000)
        if "Unstable" in said["says"]:
            unstable.add((h, tau_d, alpha))
        elif said["Ms"] < 10:  # nearer the edge, even this run is too short to average
            assert said["valve's noise band"] == pytest.approx(4 * u.std(), rel=0.1, abs=0.06)
    assert (15, 10, 0.1) in unstable
    assert (15, 0, 0.1) not in unstable


def test_the_windup_readout_covers_the_whole_run():
    read, oven = reader(explore_windup()), Plant(OVEN, 0.1, limits=(-60, 40))
    for step, b, guarded in product((2, 5, 40, 60), (0, 0.7, 1), (False, True)):
        said = read(step=step, weight=b, anti_windup=guarded)
        run = oven.automatic(simc(OVEN), 600, step, setpoint_weight=b, anti_windup=guarded)
        full = run.u == 40
        assert said["overshoot"] == pytest.approx(max(0, 100 * run.y.max() / step - 100), abs=0.5)
        assert said.get("at the limit", 0) == pytest.approx(0.1 * full.sum())
        assert said["IAE / step"] == pytest.approx(run.iae / step, abs=0.06)
        assert ("never reaches" in said["says"]) == (not full.any())
        if "lets go before" in said["says"]:
            assert run.y[full].max() < step
        if "longer" in said["says"]:
            other = read(step=step, weight=b, anti_windup=True)
            assert said["at the limit"] >= other["at the limit"]
    assert (read(step=60)["at the limit"], read(step=60)["overshoot"]) == (151.6, 30)


def test_the_valve_readout_describes_a_long_run():
    read = reader(explore_valve())
    for kc, stiction, backlash in product((0.25, 0.75, 1.5, 2, 4.25), (0, 1, 3), (0, 2)):
        says = read(kc=kc, stiction=stiction, backlash=backlash)["says"]
        plant = Plant(FLOW, 0.25, limits=(-50, 50), stiction=stiction, backlash=backlash)
        run = plant.automatic(SeriesPID(kc, 3), 900)
        if "perfect valve" in says:
            assert Plant(FLOW, 0.25).sensitivity(SeriesPID(kc, 3)).ms > 2
            assert "lower Kc" in says
        elif "stiction cycle" in says:
            assert np.ptp(run.y[1800:]) > stiction / 2
        elif "stays stuck" in says:
            jumps = run.t[1:][np.diff(run.valve) != 0]
            assert np.diff([0, *jumps, 900]).max() > 30
        else:
            assert "settle" in says
            assert np.abs(run.y[1800:] - 1).max() < 0.02


def test_two_overshoots_have_two_cures():
    read = reader(explore_windup())
    assert read(step=40, weight=0)["overshoot"] > 30
    assert read(step=40, anti_windup=True)["overshoot"] == 0
    assert read(step=2, anti_windup=True)["overshoot"] == read(step=2)["overshoot"] > 20
    assert read(step=2, weight=0.7)["overshoot"] == 0 < read(step=2, weight=0.8)["overshoot"]


def test_stiction_sets_the_size_of_its_cycle_and_the_gain_its_period():
    read = reader(explore_valve())
    for kc, stiction in [(0.25, 2), (0.5, 2), (0.5, 3)]:
        cycle = read(kc=kc, stiction=stiction)
        assert cycle["amplitude"] == pytest.approx(stiction / 2, rel=0.05)
        assert "A stiction cycle" in cycle["says"]
    # With an error of 1 the integral ramps at Kc/τI, and has to cover the stiction twice.
    assert read(kc=0.25)["period"] - read(kc=0.5)["period"] == pytest.approx(48 - 24, rel=0.05)
    assert "period" not in read(stiction=0, backlash=2)


def test_a_cycle_from_gain_keeps_its_period_and_loses_its_size():
    read = reader(explore_valve())
    high, lower = read(kc=4.15, stiction=0), read(kc=4.05, stiction=0)
    assert lower["amplitude"] < high["amplitude"] / 2
    assert lower["period"] == pytest.approx(high["period"], rel=0.03)
    assert 4 < high["period"] / FLOW.delay < 6
    assert "perfect valve" in high["says"]


@pytest.mark.parametrize(("kc", "tau_i"), [(2, 40), (2, 160), (4, 40)])
def test_a_level_cycles_only_because_of_its_backlash(kc, tau_i):
    good, c = Plant(Process(gain=0.05, delay=2, integrators=1), 1), SeriesPID(kc, tau_i)
    assert oscillation(good.process, c).kind == "none"
    run = replace(good, backlash=2).automatic(c, 6000)
    cycle = read_cycle(run.t[3000:], run.y[3000:])
    assert cycle.growth == pytest.approx(1, abs=0.01)
    # The proportional term has to cross about the whole slack between trough and peak.
    assert 2 * cycle.amplitude * kc == pytest.approx(2, rel=0.15)
