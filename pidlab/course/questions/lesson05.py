"""Predictions for lesson 05."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pidlab import Process, margins, simc, simulate
from pidlab.core.numbers import Floats
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.views import Picture

_DOSING = Process(gain=2, lags=(5,), delay=2)
_SPRING = simc(_DOSING)


def _colours(caption: str, curves: Mapping[str, tuple[Floats, Floats]]) -> Picture:
    return plot_outputs(curves, caption, "time (min)", "colour", height=2.5)


def wavy_feed() -> Question:
    s = 2j * np.pi / 11
    factor = 1 / (1 + _DOSING(s) * _SPRING(s))
    size, t = float(abs(factor)), np.linspace(0, 44, 300)
    wave = np.exp(s * t)
    curves = {"controller on": (t, (factor * wave).imag), "controller off": (t, wave.imag)}
    return Question(
        "The incoming colour rises and falls with a period of 11 min. With the controller off, "
        "the analyser shows a wave of amplitude 1. What does it show with our SIMC controller on?",
        [
            Option(
                "A much smaller wave",
                "That is what a controller is for, and it does so for waves of an hour or more. "
                "Against this one, its corrections arrive too late.",
                right=size < 0.8,
            ),
            Option(
                "A clearly larger wave",
                "Each correction arrives nearly half a period late, when the colour has swung the "
                f"other way, and so it adds to the wave. The amplitude is {size:.2f}.",
                right=size > 1.2,
            ),
            Option(
                "Much the same wave",
                "That holds for waves of a minute or two, at which the lag lets hardly any "
                "correction through. At 11 min a good deal still gets through.",
                right=0.8 <= size <= 1.2,
            ),
        ],
        lambda: _colours("The steady wave at the analyser.", curves),
    )


def half_flow() -> Question:
    plants = {
        "twice the gain": 2 * _DOSING,
        "twice the delay": replace(_DOSING, delay=4),
        "both": 2 * replace(_DOSING, delay=4),
    }
    gain, delay, both = (margins(g, _SPRING) for g in plants.values())

    def result() -> Picture:
        runs = {name: simulate(g, _SPRING, t_end=36) for name, g in plants.items()}
        caption = "A setpoint step of 1, with the spring's controller on three changed plants."
        return _colours(caption, {name: (run.t, run.y) for name, run in runs.items()})

    return Question(
        "The loop can stand 3.14 times the gain, or 3.14 times the delay. At half the flow, the "
        "gain and the delay both double. With the same settings, the loop will be…",
        [
            Option(
                "stable and calm",
                "Each change is well inside its margin. But either one alone already takes Ms "
                f"from 1.59 to {max(gain.ms, delay.ms):.1f}.",
                right=both.ms <= 2,
            ),
            Option(
                "stable, but swinging",
                "That is what either change does alone. Each margin assumes that nothing else "
                "has changed, so we cannot spend both.",
                right=both.stable and both.ms > 2,
            ),
            Option(
                "unstable",
                f"Twice the delay cuts the gain margin to {delay.gain_margin:.2f}, and twice the "
                "gain is more than that.",
                right=not both.stable,
            ),
        ],
        result,
    )
