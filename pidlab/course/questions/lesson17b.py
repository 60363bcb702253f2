"""Predictions for lesson 17b."""

import numpy as np

from pidlab import SeriesPID, oscillation, simulate
from pidlab.course.question import Option, Question
from pidlab.explorers.runaway import REACTOR, WARM_FEED
from pidlab.views import Picture, plot_lines


def gentle() -> Question:
    runs = {
        kc: simulate(REACTOR, SeriesPID(kc), 60, setpoint=0, load=WARM_FEED) for kc in (3.4, 0.4)
    }
    after = oscillation(REACTOR, SeriesPID(0.4))
    stable, swings = after.kind != "unstable", after.period < float("inf")

    def result() -> Picture:
        caption = "The simulated reactor under P control, after the feed gets warmer."
        t = np.linspace(0, 60, 500)
        curves = {f"$K_c$ = {kc}": run.y_at(t) for kc, run in runs.items()}
        return plot_lines(
            t, curves, caption, x_label="time (min)", y_label="temperature (°C)", y_range=(-0.5, 4)
        )

    return Question(
        "Under P control with Kc = 3.4, the reactor's temperature swings for an hour after each "
        "upset. To be safe, an operator turns the gain down to 0.4. After the next upset it will…",
        [
            Option(
                "settle, with a larger offset",
                "So it would on a process that settles by itself, where a low gain is always "
                "safe. This reactor needs its controller in order to settle at all.",
                right=stable and not swings,
            ),
            Option(
                "swing, but more slowly",
                "A low gain gave slow swings in lesson 06, but integral action made those. This "
                "controller has none.",
                right=swings,
            ),
            Option(
                "climb, and never come back",
                "Each extra degree makes as much heat as 0.5 % of valve can remove, and the "
                "controller answers it with only 0.4 %. The rest warms the reactor further.",
                right=not stable and not swings,
            ),
        ],
        result,
    )
