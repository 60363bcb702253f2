"""SIMC beside one rival, on every first-order process from a pure delay to an integrator."""

from functools import cache, lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from pidlab.core.controller import ALPHA
from pidlab.core.iae import settled_iae
from pidlab.core.margins import margins
from pidlab.core.numbers import short
from pidlab.core.process import Process
from pidlab.core.simulation import simulate
from pidlab.paper.cases import tuned
from pidlab.views.controls import choice, log_slider
from pidlab.views.explorer import Explorer, Readout
from pidlab.views.loop_panels import LoopPanels
from pidlab.views.picture import Picture
from pidlab.views.stops import Stops
from pidlab.views.style import CURVES
from pidlab.views.tables import Cell, Table, format_cell, settings_of

_RIVALS = (
    "ZN PI",
    "ZN PID, series",
    "ZN PID, ideal",
    "Tyreus-Luyben PI",
    "IMC PI",
    "IMC PID",
    "Cohen-Coon PI",
    "Cohen-Coon PID",
    "Åström PI, Ms 1.4",
    "Åström PI, Ms 2",
)
_LAGS = np.geomspace(0.1, 100, 25)
_LOAD, _LOAD_TIME, _END, _HIGHEST_MS = 0.5, 20, 40, 5
_BARELY_STABLE = 15  # beyond this Ms a loop rings for so long that its IAE takes seconds to find


def explore_rivals() -> Explorer:
    """Tune (1 + τ1) exp(−s) / (τ1 s + 1) by SIMC and by a rival rule, for any τ1.

    With that gain the process becomes the paper's pure delay as τ1 shrinks, and its integrating
    process as τ1 grows.
    """
    picture = Picture("ym;um", height=3.1, width_ratios=(2, 1), height_ratios=(3, 2))
    labels = ("SIMC", "the rival")
    panels = LoopPanels(
        picture,
        _END,
        (-0.1, 2.5),
        (-1.25, 2.1),
        labels,
        load_time=_LOAD_TIME,
        time=r"time / $\theta$",
    )
    peaks = picture["m"]
    _label_peaks(peaks)
    peaks.plot(_LAGS, _peaks_of("SIMC"), **CURVES[0])
    (rival_peaks,) = peaks.plot([], [], animated=True, **CURVES[1])
    dots = [
        peaks.plot([], [], "o", color=look["color"], mec="white", ms=9, animated=True)[0]
        for look in CURVES[:2]
    ]
    picture.legend()

    def update(lag: float, rival: str) -> Readout:
        entrants = [_entrant(lag, name) for name in ("SIMC", rival)]
        panels.show(*(entrant.response for entrant in entrants))
        rival_peaks.set_data(_LAGS, _peaks_of(rival))
        for dot, entrant in zip(dots, entrants, strict=True):
            dot.set_data([lag], [entrant.ms])
        table = Table({"SIMC": entrants[0].row(), rival: entrants[1].row()})
        return Readout({}, _verdict(rival, *entrants), table)

    controls = {
        "lag": log_slider("τ1 / θ", 2, _LAGS[0], _LAGS[-1]),
        "rival": choice("rival", _RIVALS),
    }
    return Explorer(picture, update, controls, columns="2fr 1fr", stops=Stops(frames=300))


class _Entrant:
    """One rule's showing on one process."""

    def __init__(self, lag: float, rule: str) -> None:
        g = _process(lag)
        self.controller = tuned(g, rule)
        self.ms = margins(g, self.controller, ALPHA).ms
        # An unstable loop makes its point early, and after that would only ink over the panels.
        t_end = _END if self.ms < np.inf else _LOAD_TIME / 2
        self.response = simulate(g, self.controller, t_end, 1, _LOAD, _LOAD_TIME, ALPHA)
        self.iae: dict[str, float] = {}
        if self.ms < _BARELY_STABLE:  # the picture ends long before a sluggish rule's error does
            iae = settled_iae(g, self.controller, ALPHA)
            self.iae = {"setpoint IAE": iae.setpoint, "load IAE": _LOAD * iae.load}

    def row(self) -> dict[str, Cell]:
        settings = (f"{name} {format_cell(v)}" for name, v in settings_of(self.controller).items())
        row: dict[str, Cell] = {"settings": ", ".join(settings)}
        if self.ms == np.inf:
            return row | {"Ms": "unstable"}
        scores = {"Ms": self.ms, **self.iae}
        return row | {name: f"{value:.2f}" for name, value in scores.items()}


_entrant = lru_cache(maxsize=64)(_Entrant)  # SIMC's showing is the same beside every rival


def _process(lag: float) -> Process:
    return Process(gain=1 + lag, lags=lag, delay=1)


@cache
def _peaks_of(rule: str) -> tuple[float, ...]:
    """Ms along the whole slider. An unstable loop's is far above the panel."""
    peaks = (margins(g, tuned(g, rule), ALPHA).ms for g in map(_process, _LAGS))
    return tuple(min(ms, 10 * _HIGHEST_MS) for ms in peaks)


def _label_peaks(axes: Axes) -> None:
    axes.set(xscale="log", xlim=(_LAGS[0] / 1.3, _LAGS[-1] * 1.3), ylim=(1, _HIGHEST_MS))
    axes.set(xlabel=r"delay ←  $\tau_1/\theta$  → integrator", ylabel="$M_s$")
    axes.set_xticks([0.1, 1, 10, 100], ["0.1", "1", "10", "100"])
    axes.xaxis.set_minor_locator(NullLocator())


def _verdict(name: str, simc: _Entrant, rival: _Entrant) -> str:
    if rival.ms == np.inf:
        return f"{name} makes this loop unstable, so only the start of its response is drawn."
    if not rival.iae:
        return f"{name} leaves this loop on the edge of instability."
    ratio = rival.iae["load IAE"] / simc.iae["load IAE"]
    load = f"leaves {short(ratio, 2)} times SIMC's load IAE"
    if 0.95 < ratio < 1.05:
        load = "rejects the load about as well as SIMC"
    robustness = "less robust" if rival.ms > simc.ms else "more robust"
    if abs(rival.ms - simc.ms) < 0.05:
        robustness = "about as robust"
    elif rival.ms > 4:
        robustness = "far less robust"
    return f"Here {name} {load}, and is {robustness}. The IAEs count until each loop settles."
