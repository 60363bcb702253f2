"""Three small explorers of what real equipment does to a well-tuned loop."""

from dataclasses import replace

import numpy as np

from pidlab.core.controller import ALPHA, SeriesPID
from pidlab.core.numbers import short
from pidlab.core.process import Process
from pidlab.plant.imperfect import Plant
from pidlab.plant.trends import read_cycle
from pidlab.rules.reduction import half_rule
from pidlab.rules.remedies import Remedy, remedy
from pidlab.rules.simc import simc
from pidlab.views.controls import slider, switch
from pidlab.views.explorer import Explorer, Readout
from pidlab.views.loop_panels import LoopPanels, move
from pidlab.views.picture import Picture
from pidlab.views.stops import Stops
from pidlab.views.style import CURVES
from pidlab.views.tables import Cell

EXCHANGER = Process(gain=1.5, lags=(60, 10), delay=6)  # per cent of span, and seconds
OVEN = Process(gain=2, lags=(40,), delay=1)  # °C for each per cent of power, and minutes
FLOW = Process(gain=1, lags=(3,), delay=1)  # per cent of span, and seconds

_QUICK_SCAN = 0.5
_CALM_BAND = 2  # per cent of the valve's travel


def explore_noise() -> Explorer:
    """Noise, the derivative and its filter, and the scan time, on a heat exchanger."""
    tuned, t_end, load, load_time = simc(EXCHANGER).to_series(), 240, -5, 60
    picture = Picture("y;u", height=3.4)
    panels = LoopPanels(
        picture,
        t_end,
        (-1.75, 0.5),
        (-4, 12),
        load_time=load_time,
        setpoint=0,
        time="time (s)",
        output="measured $y$ (%)",
        input="valve $u$ (%)",
    )
    ideal = Plant(EXCHANGER, _QUICK_SCAN).automatic(tuned, t_end, 0, load, load_time)
    panels.reference(ideal, "SIMC PID, no noise, fast scan")
    for axes in (panels.y_axes, panels.u_axes):
        (line,) = (line for line in axes.lines if line.get_animated())
        line.set(linewidth=1, drawstyle="steps-post", solid_joinstyle="miter")
    picture.legend()

    def update(band: float, scan_time: float, tau_d: float, alpha: float) -> Readout:
        c = replace(tuned, tau_d=tau_d)
        plant = Plant(EXCHANGER, scan_time, noise=band / 4, limits=(-50, 50))
        panels.show(plant.automatic(c, t_end, 0, load, load_time, alpha))
        loop = plant.sensitivity(c, alpha)
        pi = simc(half_rule(EXCHANGER * Process(delay=scan_time / 2)))
        plain = plant.sensitivity(pi)
        rival = (
            f"SIMC PI for this scan (Kc = {short(pi.to_series().kc, 2)}) would give a band of "
            f"{band * plain.noise_gain:.1f} % and Ms = {plain.ms:.2f}."
        )
        if not loop.stable:
            sentence = f"Unstable, because {_cause(c, alpha)}."
            return Readout({"valve's noise band": None, "Ms": None}, sentence, (rival,))
        jitter = band * loop.noise_gain
        valve = "The valve is calm" if jitter < _CALM_BAND else "The valve is chasing noise"
        margin = "Ms is below 2" if loop.ms < 2 else f"Ms is high, because {_cause(c, alpha)}"
        numbers = {"valve's noise band": f"{jitter:.1f} %", "Ms": f"{loop.ms:.2f}"}
        return Readout(numbers, f"{valve}. {margin}.", (rival,))

    controls = {
        "band": slider("noise band (%)", 0.25, 0, 1, 0.05),
        "scan_time": slider("scan time (s)", _QUICK_SCAN, _QUICK_SCAN, 15, 0.5),
        "tau_d": slider("τD (s)", tuned.tau_d, 0, 15, 0.5),
        "alpha": slider("filter α", 0.1, 0.05, 1, 0.05),
    }
    stops: dict[str, list[float]] = {
        "band": [0, 0.25, 1],
        "scan_time": [0.5, 2, 4, 7.5, 10, 15],
        "tau_d": [0, 5, 10, 15],
        "alpha": [0.05, 0.1, 0.2, 0.4, 1],
    }
    return Explorer(picture, update, controls, stops=Stops(stops, frames=360))


def _cause(c: SeriesPID, alpha: float) -> str:
    """Find what spoils Ms, by putting right first the scan and then the filter as well."""
    quick = Plant(EXCHANGER, _QUICK_SCAN)
    if quick.sensitivity(c, alpha).ms < 2:
        return "a slow scan acts as extra delay"
    if quick.sensitivity(c, min(alpha, ALPHA)).ms < 2:
        return "the filter is one more lag in the loop"
    return "this gain needs a τD near the second lag of 10 s"


def explore_windup() -> Explorer:
    """A setpoint step on an oven whose heater has 40 % of its power to spare."""
    plant, c, t_end = Plant(OVEN, 0.1, limits=(-60, 40)), simc(OVEN), 200
    picture = Picture("y;u", height=3.4)
    panels = LoopPanels(
        picture,
        t_end,
        (-0.05, 1.65),
        (-45, 50),
        time="time (min)",
        output="$y$ / size of step",
        input="heater $u$ (%)",
    )

    def update(step: float, weight: float, anti_windup: bool) -> Readout:
        # The largest step is back at its setpoint within the picture, and at rest a little later.
        run = plant.automatic(c, 1.2 * t_end, step, setpoint_weight=weight, anti_windup=anti_windup)
        panels.show(replace(run, y=run.y / step))
        overshoot = max(0.0, run.y.max() / step - 1)
        at_limit = float(np.sum(run.u >= plant.limits[1])) * plant.scan_time
        if not at_limit:
            sentence = "The heater never reaches its limit, so only the weight b shapes the step."
        elif anti_windup:
            sentence = "The integral waits at the limit, so the heater lets go before the setpoint."
        else:
            sentence = "The integral keeps growing at the limit, and holds the heater there longer."
        numbers = {"overshoot": f"{100 * overshoot:.0f} %", "at the limit": f"{at_limit:.1f} min"}
        return Readout(numbers | {"IAE / step": f"{run.iae / step:.1f}"}, sentence)

    controls = {
        "step": slider("step (°C)", 40, 1, 60, 1),
        "weight": slider("weight b", 1, 0, 1, 0.05),
        "anti_windup": switch("anti-windup"),
    }
    return Explorer(picture, update, controls, columns="3fr 3fr 1.4fr", stops=Stops(frames=400))


def explore_valve() -> Explorer:
    """A flow loop with a worn valve, and the shapes that tell stiction from too much gain."""
    t_end, setpoint, scan_time = 80, 1, 0.25
    picture = Picture("y;u", height=3.6, height_ratios=(2, 3))
    panels = LoopPanels(
        picture,
        t_end,
        (-0.2, 2.9),
        (-3.7, 5.8),
        ("what the control room sees",),
        setpoint=setpoint,
        time="time (s)",
        output="flow $y$ (%)",
        input="input $u$ (%)",
    )
    (valve,) = panels.u_axes.plot(
        [], [], label="where the valve really is", animated=True, **CURVES[1]
    )
    picture.legend()

    def update(kc: float, stiction: float, backlash: float) -> Readout:
        c = SeriesPID(kc, tau_i=3)
        plant = Plant(FLOW, scan_time, limits=(-50, 50), stiction=stiction, backlash=backlash)
        run = plant.automatic(c, 3 * t_end, setpoint)  # longer than is shown, to time a slow cycle
        panels.show(run)
        move(valve, run.t, run.valve)
        settled = run.t >= 0.75 * t_end
        cycle = read_cycle(run.t[settled], run.y[settled])
        cycling = cycle is not None and cycle.amplitude > 0.01
        tuning = remedy(FLOW * Process(delay=scan_time / 2), c)
        numbers: dict[str, Cell] = {"amplitude": None, "period": None}
        if cycle and cycling:
            numbers = {"amplitude": f"{cycle.amplitude:.2f} %", "period": f"{cycle.period:.1f} s"}
        return Readout(numbers, _valve_verdict(cycling, tuning, stiction, backlash))

    controls = {
        "kc": slider("Kc", 0.75, 0.25, 4.25, 0.05),
        "stiction": slider("stiction (%)", 2, 0, 3, 0.1),
        "backlash": slider("backlash (%)", 0, 0, 3, 0.1),
    }
    presets = {
        "sticky valve": {"kc": 0.75, "stiction": 2, "backlash": 0},
        "slack valve": {"kc": 0.75, "stiction": 0, "backlash": 2},
        "good valve, too much gain": {"kc": 4.15, "stiction": 0, "backlash": 0},
    }
    return Explorer(picture, update, controls, presets, stops=Stops(frames=500))


def _valve_verdict(cycling: bool, tuning: Remedy, stiction: float, backlash: float) -> str:
    if tuning.verdict != "fine":
        return f"Even with a perfect valve this tuning is at fault. {tuning.text}"
    if stiction and cycling:
        return "A stiction cycle: u ramps while the valve is stuck, and then the valve jumps past."
    if stiction:
        return "The valve stays stuck for long spells, while u creeps towards its next jump."
    if backlash:
        return "The integral has to take up the slack at each turn, but the flow does settle."
    return "A good valve and a sound tuning: the flow settles."
