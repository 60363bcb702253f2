"""What lessons 10 and 11 tell the reader that they will see, and that each verdict is true."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.signal import find_peaks

from pidlab import ParallelPID, Process, SeriesPID, margins, simc, simulate
from pidlab.explorers.forms import REACTOR, explore_forms
from pidlab.explorers.plant_tests import EXCHANGER, explore_field_rules, explore_ultimate_gain
from pidlab.rules import RULES


def fits(explorer):
    """Whether every moving curve stays within its panel."""
    return all(
        low <= min(line.get_ydata()) and max(line.get_ydata()) <= high
        for axes in (explorer.live.picture["y"], explorer.live.picture["u"])
        for low, high in [axes.get_ylim()]
        for line in axes.lines
    )


def growth(t, y):
    """The swing in the last quarter of a run, over that in the second quarter."""
    share = t / t[-1]
    return np.ptp(y[share > 0.75]) / max(np.ptp(y[(share > 0.25) & (share < 0.5)]), 1e-6)


def test_series_for_ideal_is_gentle_and_every_other_slip_is_not():
    explorer = explore_forms()
    gains = [explorer.readout.numbers[gain] for gain in ("KP", "KI", "KD")]
    assert gains == ["4 (meant 7)", "0.5 (meant 0.5)", "24 (meant 24)"]
    assert explorer.readout.sentence.startswith("A slow swing")
    assert explorer.set(tau_2=16).readout.numbers["IAE"].startswith("× 2.2")
    assert fits(explorer)
    assert "that you meant, so" in explorer.set(tau_2=0).readout.sentence
    assert fits(explorer)
    assert explorer.set(tau_2=6, read="parallel").readout.numbers["KI"] == "8 (meant 0.5)"
    assert explorer.readout.sentence.startswith("Unstable")
    for slip in explorer.controls["slip"].options[1:]:
        assert explorer.set(read="series", slip=slip).readout.sentence.startswith("Unstable")


def test_the_verdict_on_a_slip_holds_in_a_long_run():
    explorer, seen = explore_forms(), set()
    choices = [explorer.controls[name].options for name in ("written", "read", "slip")]
    for n, (written, read, slip) in enumerate(product(*choices)):
        tau_2 = (0, 3, 9, 16)[n % 4]
        readout = explorer.set(written=written, read=read, slip=slip, tau_2=tau_2).readout
        shown = (readout.numbers[gain].split()[0] for gain in ("KP", "KI", "KD"))
        c = ParallelPID(*(float(gain.replace("−", "-")) for gain in shown))
        g = replace(REACTOR, lags=(16, tau_2))
        unstable = readout.sentence.startswith("Unstable")
        run = simulate(g, c, 100 if unstable else 2000, setpoint=0, load=1, alpha=0)
        seen.add(verdict := readout.sentence.partition(":")[0])
        if unstable:
            assert np.abs(run.y).max() > 20 or growth(run.t, run.y) > 1
            continue
        meant = simulate(g, simc(g), 400, setpoint=0, load=1, alpha=0)
        assert float(readout.numbers["IAE"][2:]) == pytest.approx(run.iae / meant.iae, rel=0.02)
        # A slow swing takes the temperature below zero. A fast one shows best in the valve.
        assert (run.y.min() < -0.1 * run.y.max()) == (verdict == "A slow swing")
        valve_rebounds = find_peaks(run.u, prominence=0.15)[0]
        assert verdict == "A slow swing" or any(valve_rebounds) == (verdict == "A fast swing")
        assert verdict != "Fragile" or margins(g, c).ms > 2
    assert {"Unstable", "No lasting swing", "A slow swing", "Fragile"} <= seen


def test_the_verdict_on_a_gain_holds_in_a_long_run_of_the_sampled_loop():
    explorer = explore_ultimate_gain()
    assert explorer.values == {"gain": 1}
    free = replace(EXCHANGER, noise=0, limits=(-1e30, 1e30))
    bounds = {"settles": (0, 0.97), "is steady": (0.96, 1.04), "grow": (1.03, 9)}
    for gain in (0.5, 1, 2, 4, 6, 6.7, 6.8, 6.9, 7, 7.2, 8, 10):
        sentence = explorer.set(gain=gain).readout.sentence
        ((low, high),) = (limits for word, limits in bounds.items() if word in sentence)
        run = free.automatic(SeriesPID(gain), 1440, 3)
        assert low <= growth(run.t, run.y) ** (1 / 20) <= high  # 20 periods in half the run
        assert ("limits" in sentence) == (np.abs(run.u[run.t <= 240]).max() > 50)
        assert fits(explorer)


def test_the_primers_step_rule_goes_from_slow_through_simc_to_unstable():
    explorer = explore_field_rules()
    for ratio, verdict in {0.1: "Safe", 0.5: "Safe", 3: "Ms is", 6.4: "Unstable", 2: "Rob"}.items():
        assert explorer.set(ratio=ratio).readout.sentence.startswith(verdict)
        assert fits(explorer)
    assert explorer.readout.numbers["Kc"] == explorer.readout.numbers["Kc/τI"] == "1.00 × SIMC's"


def test_the_verdict_on_a_field_rule_holds_in_a_long_run():
    explorer = explore_field_rules()
    for rule, ratio in product(explorer.controls["rule"].options, (0.05, 0.2, 1, 1.7, 2.6, 5, 7)):
        sentence = explorer.set(rule=rule, ratio=ratio).readout.sentence
        g = Process(lags=1 / ratio, delay=1)
        run, par = (simulate(g, c, 200, setpoint=0, load=1) for c in (RULES[rule](g), simc(g)))
        assert sentence.startswith("Unstable") == (growth(run.t, run.y) > 1)
        if sentence.startswith(("Safe but slow", "Robust")):
            assert (run.iae > 1.33 * par.iae) == sentence.startswith("Safe but slow")
