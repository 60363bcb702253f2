"""Predictions for lesson 17."""

import numpy as np

from pidlab import oscillation, simulate, step_response
from pidlab.course.question import Option, Question
from pidlab.explorers.ringing import BRAKE, SHAFT, T_END, ZETA
from pidlab.rules import ringing_pid
from pidlab.views import Picture, plot_lines


def brake() -> Question:
    c = ringing_pid(SHAFT, tau_c=1)
    change = oscillation(SHAFT, c).damping / ZETA

    def result() -> Picture:
        caption = "The simulated speed after the brake goes on. The derivative has no filter."
        runs = {
            "cancelling PID": simulate(SHAFT, c, T_END, setpoint=0, load=BRAKE, alpha=0),
            "no control": step_response(SHAFT, T_END, BRAKE),
        }
        t = np.linspace(0, T_END, 500)
        curves = {label: run.y_at(t) for label, run in runs.items()}
        return plot_lines(t, curves, caption, x_label="time (s)", y_label="speed (rpm)")

    return Question(
        "The controller's zeros cancel the shaft's poles exactly. Now the brake goes on. Compared "
        "with the shaft under no control, the ringing will…",
        [
            Option(
                "die out just as slowly",
                "The poles cancel in the product g c. But the load enters after the controller, "
                f"and meets g alone. The speed returns to its setpoint, but it still rings with "
                f"ζ = {ZETA}.",
                right=0.9 < change < 1.1,
            ),
            Option(
                "be gone within a swing",
                "The loop's transfer function has no ringing left in it, so this looks safe. But "
                "the shaft is as springy as ever, and nothing has been added to damp it.",
                right=change >= 1.1,
            ),
            Option(
                "last much longer",
                "A late correction can feed a swing. But for just this dying swing the P, I and D "
                "terms add up to nothing, so the controller neither feeds it nor damps it.",
                right=change <= 0.9,
            ),
        ],
        result,
    )
