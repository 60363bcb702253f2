"""Predictions for lesson 11b."""

import numpy as np

from pidlab.course.question import Option, Question, plot_outputs
from pidlab.explorers import EXCHANGER
from pidlab.plant import try_gain


def too_far() -> Question:
    run = try_gain(EXCHANGER, gain=10, setpoint=3, t_end=300).run
    *_, earlier, later = (float(np.ptp(part)) for part in np.array_split(run.y, 3))
    change = later / earlier
    curves = {"temperature": (run.t, run.y), "valve": (run.t, run.u)}
    caption = "The simulated exchanger with Kc = 10. Its valve can go 50 % either way."
    return Question(
        "A colleague tries P control on the exchanger with Kc = 10, well above the ultimate gain, "
        "and is called away for five minutes. When they come back, the trend shows a swing that…",
        [
            Option(
                "is growing without end",
                "A transfer function would do that. But it needs ever larger moves of the valve, "
                "and a real valve has only so much travel.",
                right=change > 1.1,
            ),
            Option(
                "is holding steady",
                "It grew until the valve hit its limits, and they hold it there. This is easily "
                "mistaken for Ku. So watch the valve, and count a swing that reaches a limit as "
                "one that grows.",
                right=0.9 <= change <= 1.1,
            ),
            Option(
                "has died away",
                "The valve's limits do weaken the controller. But as soon as the swing shrinks, "
                "the valve is free again, and the full gain makes it grow.",
                right=change < 0.9,
            ),
        ],
        lambda: plot_outputs(curves, caption, "time (s)", "change (%)"),
    )
