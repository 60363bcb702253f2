"""Predictions for lesson 04."""

from pidlab import SeriesPID, simulate
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.paper import SLOW
from pidlab.views import Picture


def shorter_integral_time() -> Question:
    runs = {tau_i: simulate(SLOW, SeriesPID(15, tau_i), 120, 0, 10) for tau_i in (30, 8)}
    peak = {tau_i: r.y.max() for tau_i, r in runs.items()}
    tail = {tau_i: r.t[r.y > 0.1][-1] for tau_i, r in runs.items()}
    lower, shorter = peak[8] < 0.8 * peak[30], tail[8] < 0.8 * tail[30]

    def result() -> Picture:
        curves = {rf"$\tau_I$ = {tau_i}": run for tau_i, run in runs.items()}
        caption = "The receiver after a load of 10, with Kc = 15."
        return plot_outputs(curves, caption, "time (s)", "pressure $y$")

    return Question(
        "After the load, the pressure rises to a peak and then returns. We "
        "shorten τI from 30 s to 8 s, and keep the gain. What improves markedly?",
        [
            Option(
                "The height of the peak",
                "More integral action does push back harder. But the peak is over before the "
                f"integral has built up, and only falls from {peak[30]:.2f} to {peak[8]:.2f}.",
                right=lower and not shorter,
            ),
            Option(
                "The time that it takes to return",
                f"The error is under 0.1 after {tail[8]:.0f} s, where it took {tail[30]:.0f} s. "
                "The gain limits the peak, and the integral action clears up afterwards.",
                right=shorter and not lower,
            ),
            Option(
                "Both of them alike",
                "That is what more gain would do. Integral action needs time, so it can do little "
                "about the first few seconds.",
                right=lower and shorter,
            ),
        ],
        result,
    )
