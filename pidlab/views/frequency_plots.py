"""Bode and Nyquist plots, and the margins as marks on them."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from pidlab.core.controller import Controller
from pidlab.core.margins import Margins, margins
from pidlab.core.numbers import Complexes, Floats, short
from pidlab.core.process import Process
from pidlab.views.picture import Picture
from pidlab.views.style import BLUE, GREEN, GREY, GUIDE, INK, ORANGE, PURPLE, draw_arrow
from pidlab.views.wave_plots import CIRCLE

MARKS: dict[str, dict[str, Any]] = {
    "GM": {"label": "length 1/GM", "color": ORANGE, "ls": "-", "lw": 4, "solid_capstyle": "butt"},
    "PM": {"label": "angle PM", "color": GREEN, "ls": (0, (1, 0.6)), "lw": 3},
    "Ms": {"label": "circle of radius $1/M_s$", "color": PURPLE, "ls": "--", "lw": 1.6},
}


def plot_bode(
    omega: Floats, responses: Mapping[str, Complexes], caption: str = "", time_unit: str = "s"
) -> Picture:
    """Plot the gain above the phase, for labelled values of g(jω) at the frequencies ``omega``.

    The frequencies must rise in small steps, from one at which no phase has passed −180°.
    """
    picture = Picture("g;p", caption, height=4.0)
    gain_axes, phase_axes = bode_axes(picture, omega, time_unit)
    for label, values in responses.items():
        gain_axes.plot(omega, np.abs(values), label=label)
        phase_axes.plot(omega, np.degrees(np.unwrap(np.angle(values))))
    for axis in (gain_axes.yaxis, phase_axes.xaxis):
        low, high = axis.get_view_interval()
        if high < 500 * low:  # too few powers of ten to read a number by
            axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    picture.legend()
    return picture


def plot_nyquist(
    process: Process,
    controller: Controller,
    caption: str = "",
    *,
    at: Iterable[float] = (),
    show: Literal["curve", "margins", "ms"] = "curve",
) -> Picture:
    """Plot the path of L(jω) = g(jω) c(jω) near −1, with an arrow for each frequency in ``at``.

    ``show="margins"`` marks the gain and phase margins of a stable loop, and "ms" adds Ms.
    """
    m = margins(process, controller)
    if not np.isfinite(m.wc) or (show != "curve" and not m.stable):
        raise ValueError(
            "This loop is unstable, or its gain is never 1. Give settings such as simc(process)."
        )
    picture = Picture("n", caption, height=4.4)
    plane, s = picture["n"], 1j * m.wc * np.geomspace(0.05, 40, 1000)
    nyquist_axes(plane, (-1.8, 1.1), (-1.4, 0.7))
    loop = process(s) * controller(s)
    plane.plot(loop.real, loop.imag, color=BLUE, label="loop $L$")
    for w in at:
        tip = complex(process(1j * w) * controller(1j * w))
        draw_arrow(plane, 0, tip, INK)
        _name(plane, tip, rf"$\omega$ = {short(w, 3)}", (-6, 0) if tip.imag < -0.1 else (2, 13))
    if show != "curve":
        marks = margin_marks(m)
        for name in [*marks][: 3 if show == "ms" else 2]:
            plane.plot(marks[name].real, marks[name].imag, **MARKS[name])
        a, b = marks["GM"][-1], marks["PM"][1]
        plane.plot([a.real, b.real], [a.imag, b.imag], "o", color=INK, ms=5)
        _name(plane, a, "A", (13, -12))
        _name(plane, b, "B", (16, -9))
        if show == "ms":
            plane.plot([-1, b.real], [0, b.imag], "-", color=GREY, lw=1.4, label="chord")
    picture.legend()
    return picture


def margin_marks(m: Margins) -> dict[str, Complexes]:
    """The paths that show a stable loop's margins on its Nyquist plot, named as in `MARKS`."""
    arc = -np.exp(1j * np.radians(np.linspace(m.phase_margin, 0, 20)))
    return {
        "GM": np.array([0, -1 / m.gain_margin], dtype=complex),
        "PM": np.append(0, arc),
        "Ms": CIRCLE / m.ms - 1,
    }


def bode_axes(picture: Picture, omega: Floats, time_unit: str) -> tuple[Axes, Axes]:
    """Make the panels "g" and "p" a Bode plot over these frequencies."""
    gain_axes, phase_axes = picture["g"], picture["p"]
    gain_axes.sharex(phase_axes)
    gain_axes.set(xscale="log", yscale="log", ylabel="gain")
    gain_axes.tick_params(labelbottom=False)
    phase_axes.set(xlim=(omega[0], omega[-1]), ylim=(-280, 15), yticks=[-270, -180, -90, 0])
    phase_axes.set(xlabel=rf"frequency $\omega$ (rad/{time_unit})", ylabel="phase (°)")
    phase_axes.axhline(-180, **GUIDE)
    for axis in (gain_axes.yaxis, phase_axes.xaxis):
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    picture.figure.align_ylabels([gain_axes, phase_axes])
    return gain_axes, phase_axes


def nyquist_axes(plane: Axes, across: tuple[float, float], up: tuple[float, float]) -> None:
    """Make a panel the complex plane, with the unit circle and a cross at −1."""
    plane.set(xlim=across, ylim=up, aspect="equal")
    plane.set(xlabel="real part of $L$", ylabel="imaginary part")
    plane.axhline(0, color=GREY, lw=0.6, zorder=1.6)
    plane.plot(CIRCLE.real, CIRCLE.imag, **GUIDE)
    plane.plot(-1, 0, "+", color=INK, ms=11, mew=2, zorder=3)


def _name(plane: Axes, point: complex, text: str, offset: tuple[float, float]) -> None:
    place = point.real, point.imag
    plane.annotate(text, place, offset, textcoords="offset points", ha="right", va="center")
