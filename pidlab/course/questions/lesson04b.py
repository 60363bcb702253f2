"""Predictions for lesson 04b."""

from dataclasses import replace

import numpy as np

from pidlab import Process, ultimate
from pidlab.course.question import Option, Question, nearest, plot_outputs
from pidlab.views import Picture, Table

_EXCHANGER = Process(gain=0.8, lags=(10,), delay=3)


def faster_wave() -> Question:
    responses = {period: 5 * _EXCHANGER(2j * np.pi / period) for period in (40, 10)}
    slow, fast = (float(abs(response)) for response in responses.values())

    def result() -> Picture:
        caption = "The temperature's steady waves, for the same 5 % at the valve."
        t = np.linspace(0, 80, 400)
        waves = {
            f"period {period} s": (t, (response * np.exp(2j * np.pi * t / period)).imag)
            for period, response in responses.items()
        }
        return plot_outputs(waves, caption, "time (s)", "temperature (°C)", height=2.4)

    return Question(
        f"Rocked by 5 % with a period of 40 s, the valve gave a wave of {slow:.2f} °C. We rock it "
        "just as far, but with a period of 10 s. What is the temperature's amplitude now?",
        nearest(
            fast,
            {
                0.6: "The water has only 5 s to warm before the steam is cut again, and its lag "
                f"is 10 s. It gets to {fast:.2f} °C. A lag smooths fast waves away.",
                2: "The valve moves just as far, and a delay alone would pass on the whole wave. "
                "But a lag needs time to follow, and now it has a quarter as much.",
                4: "A swing in a playground grows if you push it at the right pace. A lag has no "
                "pace of its own, and it reaches 4 °C only for the very slowest waves.",
            },
            "About {} °C",
        ),
        result,
    )


def longer_lag() -> Question:
    limits = {lag: ultimate(replace(_EXCHANGER, lags=(lag,))) for lag in (10, 20)}
    ratio = limits[20].gain / limits[10].gain
    rows = {
        f"τ1 = {lag} s": {"Pu (s)": u.period, "gain at that period": 1 / u.gain, "Ku": u.gain}
        for lag, u in limits.items()
    }
    return Question(
        "A larger exchanger has the same k and the same delay, but a lag of 20 s in place of 10 s. "
        "What happens to the ultimate gain Ku?",
        [
            Option(
                "It nearly halves",
                "More lag does make the wave later. But at these frequencies the lag is already "
                "near its limit of 90°, so the period that matters hardly moves.",
                right=ratio < 0.7,
            ),
            Option(
                "It hardly changes",
                "That is true of the period Pu, which the delay sets. Ku also depends on how "
                "much of that wave gets through.",
                right=0.7 <= ratio <= 1.4,
            ),
            Option(
                "It nearly doubles",
                "Twice the lag lets only about half as much of the wave through, so the "
                f"controller may amplify it {ratio:.1f} times as much.",
                right=ratio > 1.4,
            ),
        ],
        lambda: Table(rows, "The wave that comes back half a period late, in each exchanger."),
    )
