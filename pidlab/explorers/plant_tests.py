"""Hunting for the ultimate gain on a noisy plant, and the field rules beside SIMC."""

import math
from dataclasses import replace

import numpy as np

from pidlab.core.margins import margins
from pidlab.core.process import Process
from pidlab.core.simulation import simulate
from pidlab.plant.closed_loop_experiments import try_gain
from pidlab.plant.imperfect import Plant
from pidlab.rules.registry import RULES
from pidlab.rules.simc import simc
from pidlab.views.controls import choice, log_slider, slider
from pidlab.views.explorer import Explorer, Readout
from pidlab.views.loop_panels import LoopPanels
from pidlab.views.picture import Picture
from pidlab.views.tables import Cell

# Seconds, and per cent of span. The valve rests half open.
EXCHANGER = Plant(Process(1.5, (40, 6), delay=5), scan_time=0.25, noise=0.03, limits=(-50, 50))

_FIELD_RULES = ("primer step PI", "primer ultimate PI", "Tyreus-Luyben PI")
_ADVICE = {
    "dies out": "The response settles, so this gain is below the ultimate one: raise it.",
    "steady": "The swing is steady, or nearly: take this gain as Ku, and this period as Pu.",
    "grows": "The swing grows, so this gain is above the ultimate one: lower it.",
}


def explore_ultimate_gain() -> Explorer:
    """Step the setpoint of a simulated heat exchanger under proportional control alone."""
    t_end, setpoint = 240, 3
    picture = Picture("y;u", height=3.6, height_ratios=(3, 2))
    panels = LoopPanels(
        picture,
        t_end,
        (-7, 12.5),
        (-56, 56),
        setpoint=setpoint,
        time="time after a setpoint step of 3 % (s)",
        output="temperature (%)",
        input="valve (%)",
    )

    def update(gain: float) -> Readout:
        trial = try_gain(EXCHANGER, gain, setpoint, t_end)
        panels.show(trial.run)
        if trial.growth == math.inf:
            return Readout(
                {"period": trial.period},
                "The swing has grown until the valve hits its limits. They will hold it steady, "
                "but this gain is above the ultimate one: lower it.",
            )
        growth = f"× {trial.growth:.2f}" if trial.growth else None
        return Readout(
            {"period": trial.period, "swing after each period": growth}, _ADVICE[trial.verdict]
        )

    return Explorer(picture, update, {"gain": slider("Kc", 1, 0.5, 10, 0.1)}, columns="1fr")


def explore_field_rules() -> Explorer:
    """Set a field rule's PI controller beside SIMC's, from long lags to long delays."""
    t_end = 50
    picture = Picture("y;u", height=3.6, height_ratios=(3, 2))
    panels = LoopPanels(
        picture,
        t_end,
        (-2.5, 4.5),
        (-3.5, 1.5),
        ("the field rule", "SIMC"),
        setpoint=0,
        time="time after a unit load, in delays",
        output="$y$ ÷ SIMC's peak",
    )
    picture.legend()

    def update(rule: str, ratio: float) -> Readout:
        g = Process(lags=(1 / ratio,), delay=1)
        c, par = RULES[rule](g), simc(g)
        theirs, ours = (simulate(g, each, t_end, 0, 1) for each in (c, par))
        peak = float(np.abs(ours.y).max())
        panels.show(*(replace(r, y=r.y / peak) for r in (theirs, ours)))
        ms, simc_ms = (margins(g, each).ms for each in (c, par))
        gain, integral = (
            getattr(c.to_parallel(), name) / getattr(par.to_parallel(), name)
            for name in ("kp", "ki")
        )
        numbers: dict[str, Cell] = {
            "Kc": f"{gain:.2f} × SIMC's",
            "Kc/τI": f"{integral:.2f} × SIMC's",
            "Ms": f"{ms:.2f}" if ms < math.inf else "unstable",
            "SIMC's Ms": f"{simc_ms:.2f}",
        }
        return Readout(numbers, _judgement(ms, integral))

    controls = {"rule": choice("rule", _FIELD_RULES), "ratio": log_slider("θ/τ1", 0.1, 0.05, 10)}
    return Explorer(picture, update, controls)


def _judgement(ms: float, integral_ratio: float) -> str:
    if ms == math.inf:
        return "Unstable: the integral gain Kc/τI is too high for so long a delay."
    if ms > 2:
        return "Ms is above 2: this loop has little room for the plant to change."
    if integral_ratio < 0.75:
        return "Safe but slow: with this little integral action the output creeps back."
    return "Robust, and about as quick as SIMC to remove a load, or quicker."
