"""The course's main explorer: τc and τI, from slow oscillation through good control to fast."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from pidlab.core.controller import ALPHA, SeriesPID
from pidlab.core.margins import margins
from pidlab.core.numbers import short
from pidlab.core.oscillation import oscillation
from pidlab.core.process import Process
from pidlab.core.response import Response
from pidlab.core.simulation import simulate
from pidlab.explorers.oscillation_knobs import Knobs, Place
from pidlab.explorers.oscillation_map import POINTS, Region, paint, survey
from pidlab.paper.processes import SLOW
from pidlab.rules.likeness import needs_stand_in
from pidlab.rules.trials import tried
from pidlab.views.controls import Ladder, log_slider, switch
from pidlab.views.explorer import ControlValues, Explorer, Readout
from pidlab.views.loop_panels import LoopPanels
from pidlab.views.picture import Picture
from pidlab.views.stops import Stops
from pidlab.views.style import BLUE, INK, round_number, span
from pidlab.views.tables import settings_of, write_margins


def explore_oscillations(process: Process = SLOW) -> Explorer:
    """Drag τc and τI on any process; by default the one in Figure 11 of Skogestad (2001).

    τc sets the gain through the SIMC rule for the process's half-rule model, and the explorer
    opens on that rule's tuning. The responses, the margins and the map are those of the process
    itself. The diagnosis is that of `remedy`, and a button applies it.
    """
    knobs = Knobs(process)
    theta, nominal = knobs.theta, knobs.controller(knobs.theta)
    picture = Picture("ym;um", height=3.5, width_ratios=(1.75, 1), height_ratios=(3, 2))
    load, load_time = _load_step(knobs)

    def respond(c: SeriesPID) -> Response:
        return simulate(process, c, 2 * load_time, load=load, load_time=load_time)

    reference = respond(nominal)
    settled = respond(knobs.controller(*knobs.home)) if knobs.home else reference
    on_panel = np.logical_and.accumulate(np.abs(settled.y) < 3)  # even it may be unstable
    u_range = span(-1.4 * nominal.kc, 2.5 * nominal.kc, -1.5 * load, settled.u[on_panel])
    panels = LoopPanels(picture, 2 * load_time, (-0.3, 2.3), u_range, load_time=load_time)
    name = "SIMC on a rough stand-in" if needs_stand_in(process) else "SIMC"
    if knobs.home and not margins(process, nominal, ALPHA).stable:  # it would fill the panel
        panels.reference(settled, "after the remedy")
    else:
        panels.reference(reference, rf"{name}, $\tau_c$ = {short(theta, 3)}")
    _draw_map(picture["m"], knobs)
    (point,) = picture["m"].plot([], [], "o", color=BLUE, mec="white", ms=10, animated=True)
    point.set_clip_on(False)
    picture.legend(columns=4)

    def update(tau_c: float, tau_i: float, tied: bool) -> Readout:
        c = knobs.controller(tau_c, tau_i)
        loop = tried(process, c, ALPHA)
        swing = loop.swing
        panels.show(respond(c))
        point.set_data([tau_c], [tau_i])
        period = swing.period if swing.kind != "none" and swing.period < math.inf else None
        numbers = settings_of(c) | write_margins(loop.margins)
        numbers |= {"period": period, "damping": f"{swing.damping:.2f}".replace("-", "−")}
        sentence, place = knobs.advise(c)
        return Readout(numbers, sentence, offers={"Apply the remedy": place and move_to(place)})

    def move_to(place: Place) -> ControlValues:
        tau_c, tau_i = place
        on_the_rule = math.isclose(tau_i, knobs.controller(tau_c).tau_i, rel_tol=1e-6)
        return {"tau_c": tau_c, "tied": on_the_rule, "tau_i": tau_i}

    def link(values: ControlValues, changed: set[str]) -> ControlValues:
        if "tau_i" in changed and "tied" not in changed:
            return {"tied": False}  # taking hold of τI releases it
        return {"tau_i": knobs.controller(values["tau_c"]).tau_i} if values["tied"] else {}

    controls = {
        "tau_c": Ladder("τc", theta, knobs.tau_cs),
        "tied": switch("tie τI to the SIMC rule", True),
        "tau_i": log_slider("τI", nominal.tau_i, *knobs.tau_i_range),
    }
    # On a page, τc's stops are halfway between even on its slider and even on the map.
    rungs, delay = np.array(knobs.tau_cs), knobs.model.delay
    even = np.linspace((rungs[0] + delay) ** 0.5, (rungs[-1] + delay) ** 0.5, 60) ** 2 - delay
    stops = Stops({"tau_c": sorted({rungs[np.abs(rungs - x).argmin()] for x in even})}, frames=3800)
    presets, drag = _presets(process, theta), {"m": ("tau_c", "tau_i")}
    return Explorer(picture, update, controls, presets, link, "3fr 1fr", drag=drag, stops=stops)


def _load_step(knobs: Knobs) -> tuple[float, float]:
    """A load that visibly lowers the output, and a time by which a good loop has settled."""
    model, theta = knobs.model, knobs.theta
    c = knobs.controller(*(knobs.home or (theta, knobs.controller(theta).tau_i)))
    longest = math.inf if model.integrators else max(model.lags, default=0.0)
    time = min(70 * theta, max(25 * theta, 2.5 * longest))
    if not knobs.process.unstable:  # a controller that had to be detuned takes its time
        time = max(time, 4 * c.tau_i / (1 if model.integrators else model.gain * c.kc))
    upset = simulate(knobs.process if knobs.home else model, c, time, setpoint=0, load=1)
    return round_number(math.copysign(0.3, -c.kc) / np.abs(upset.y).max()), time


def _draw_map(axes: Axes, knobs: Knobs) -> None:
    delay, low, high = knobs.model.delay, knobs.tau_cs[0], knobs.tau_cs[-1]
    # The gain goes as 1/(τc + θ), so that is the quantity to spread evenly on a log scale.
    tau_cs = np.geomspace(low + delay, high + delay, POINTS) - delay
    tau_is = np.geomspace(*knobs.tau_i_range, POINTS)

    def region(tau_c: float, tau_i: float) -> Region:
        swing = oscillation(knobs.process, knobs.controller(tau_c, tau_i), ALPHA)
        return "rings" if swing.inherent else swing.kind

    rule = np.array([knobs.controller(tau_c).tau_i for tau_c in tau_cs])
    axes.plot(tau_cs, rule, "--", color=INK, linewidth=1.2, label=r"the SIMC rule for $\tau_I$")
    paint(axes, tau_cs, tau_is, survey(region, tau_cs, tau_is), avoid=rule)

    def stretch(tau_c: Any) -> Any:
        return np.log(np.maximum(tau_c + delay, 1e-3 * (low + delay)))

    axes.set_xscale("function", functions=(stretch, lambda x: np.exp(x) - delay))
    axes.set(yscale="log", xlabel=r"$\tau_c$ (← more gain)", ylabel=r"$\tau_I$")
    multiples = (1, 3, 9) if high < 20 * knobs.theta else (3, 20, 100, 1000)
    across = [float(short(n * knobs.theta, 2)) for n in (0 if delay else 0.1, *multiples)]
    up = sorted({round_number(tau_i) for tau_i in tau_is})
    up = up[::2] if len(up) > 5 else up
    axes.set_xticks(across, [short(tick) for tick in across])
    if knobs.process == SLOW:  # Figure 11 speaks of gains, so they stand above their τc
        gains = [short(knobs.controller(tick).kc) for tick in across]
        axes.xaxis.remove_overlapping_locs = False
        axes.set_xticks(across, gains, minor=True)
        axes.tick_params("x", which="minor", top=True, labeltop=True, labelbottom=False)
        axes.set_title("$K_c$")
    axes.set_yticks(up, [short(tick) for tick in up])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set(xlim=(low, high), ylim=knobs.tau_i_range)


def _presets(process: Process, theta: float) -> dict[str, ControlValues]:
    presets: dict[str, ControlValues] = {"SIMC": {"tau_c": theta, "tied": True}}
    if process == SLOW:
        for kc in (3, 15, 30):
            presets[f"Figure 11: Kc = {kc}"] = {"tau_c": SLOW.lags[0] / kc - theta, "tau_i": 4}
        for tau_i in (2, 30):
            presets[f"Figure 4: τI = {tau_i}"] = {"tau_c": theta, "tau_i": tau_i}
    return presets
