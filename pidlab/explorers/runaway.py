"""An unstable reactor, and the window of gains that hold it."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from pidlab.core.controller import ALPHA, IdealPID
from pidlab.core.margins import margins
from pidlab.core.oscillation import MS_LIMIT
from pidlab.core.process import Process
from pidlab.core.simulation import simulate
from pidlab.views.controls import log_slider, slider, switch
from pidlab.views.explorer import Explorer, Readout
from pidlab.views.loop_panels import move
from pidlab.views.picture import Picture
from pidlab.views.stops import Stops
from pidlab.views.style import BLUE, GUIDE, INK
from pidlab.views.tables import Cell, write_margins

REACTOR = Process.parse("2 exp(-2s) / (10s - 1)")  # °C for each per cent of valve, and minutes
WARM_FEED, T_END = 0.5, 100.0
LEAST_GAIN = 1 / abs(REACTOR.gain)
_DELAYS, _GAINS = (0.5, 20.0), (0.3, 8.0)


def holding(kc: float, delay: float, derivative: bool) -> tuple[Process, IdealPID]:
    """The reactor with this delay, and its P controller or its PD controller with τD = θ/2."""
    return replace(REACTOR, delay=delay), IdealPID(kc, tau_d=derivative * delay / 2)


def most_gain(delay: float, derivative: bool) -> float:
    """The top of the window. It equals the bottom when the window has closed."""
    barely = LEAST_GAIN * (1 + 1e-6)
    m = margins(*holding(barely, delay, derivative), ALPHA)
    return barely * m.gain_margin if m.stable else LEAST_GAIN


def explore_runaway() -> Explorer:
    """Find the gains that hold an unstable reactor, and the delay at which none is left."""
    picture = Picture("ym", height=3.5)
    axes = picture["y"]
    axes.set(xlim=(0, T_END), ylim=(-2, 5), ylabel="temperature $y$ (°C)")
    axes.set_xlabel("time since the feed warmed (min)")
    axes.axhline(0, **GUIDE)
    (trend,) = axes.plot([], [], label="temperature", animated=True)
    _draw_windows(picture["m"])
    (dot,) = picture["m"].plot([], [], "o", color=INK, label="your loop", animated=True)
    picture.legend(columns=4)

    def update(kc: float, delay: float, derivative: bool) -> Readout:
        g, c = holding(kc, delay, derivative)
        run = simulate(g, c, T_END, setpoint=0, load=WARM_FEED)
        move(trend, run.t, run.y)
        dot.set_data([delay], [kc])
        m, most = margins(g, c, ALPHA), most_gain(delay, derivative)
        numbers: dict[str, Cell] = {
            "θ/τ": delay / -REACTOR.lags[0],
            "window for Kc": f"{LEAST_GAIN:.2f} to {most:.2f}" if most > LEAST_GAIN else "none",
            "Ms": write_margins(m)["Ms"],
        }
        return Readout(numbers, _verdict(kc, most, m.ms))

    controls = {
        "kc": log_slider("Kc", 1, *_GAINS),
        "delay": slider("delay θ (min)", REACTOR.delay, *_DELAYS, 0.5),
        "derivative": switch("derivative action, τD = θ/2"),
    }
    gains = [0.3, 0.4, 0.52, 0.56, 0.6, 0.66, 0.75, 0.85, 1, 1.2, 1.5, 2, 2.5, 3, 3.5, 4, 5, 8]
    stops = Stops({"kc": gains, "delay": [0.5, 1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 18, 19, 20]})
    return Explorer(picture, update, controls, drag={"m": ("delay", "kc")}, stops=stops)


def _draw_windows(axes: Axes) -> None:
    delays = np.union1d(np.geomspace(*_DELAYS, 30), [0.05, 10, 15, 18])
    for derivative, label, shade in ((True, "PD holds it", 0.18), (False, "P holds it", 0.4)):
        tops = [most_gain(delay, derivative) for delay in delays]
        axes.fill_between(delays, LEAST_GAIN, tops, color=BLUE, alpha=shade, lw=0, label=label)
    axes.set(xlim=(0, 20.5), ylim=(0.27, 9), yscale="log")
    axes.set(xlabel=r"delay $\theta$ (min)", ylabel="gain $K_c$")
    axes.set_yticks([0.5, 1, 2, 4, 8], ["0.5", "1", "2", "4", "8"])
    axes.minorticks_off()


def _verdict(kc: float, most: float, ms: float) -> str:
    if most == LEAST_GAIN:
        return "Unstable. With this delay, no gain lets this controller hold the reactor."
    if kc <= LEAST_GAIN:
        return "Too little gain: the cooling never catches up, and the temperature runs away."
    if kc >= most:
        return "Too much gain: the corrections come too late for their size, and the swing grows."
    state = "but fragile" if ms > MS_LIMIT else "and robust"
    return (
        f"Stable {state}. The loop is lost if the gain falls by {100 * (1 - LEAST_GAIN / kc):.0f} "
        f"% or rises by {100 * (most / kc - 1):.0f} %."
    )
