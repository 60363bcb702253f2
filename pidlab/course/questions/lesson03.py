"""Predictions for lesson 03."""

from pidlab import Process, SeriesPID, simulate
from pidlab.course.question import Option, Question, plot_outputs


def no_lag() -> Question:
    reactor = Process(gain=0.5, lags=(10,), delay=2)
    runs = {
        rf"$\tau_c$ = {tau_c}": simulate(reactor, SeriesPID(10 / (0.5 * (tau_c + 2)), 10), 80)
        for tau_c in (2, 0)
    }
    usual, hasty = runs.values()
    change = hasty.iae / usual.iae
    return Question(
        "We now wish for no lag at all, τc = 0. Eq. (25) doubles the reactor's Kc, from 5 to 10. "
        "After a setpoint step, the IAE will…",
        [
            Option(
                "fall by about a half",
                "The wish itself does have half the IAE. But only eq. (22) grants the wish, and "
                "our PI controller is an approximation to it.",
                right=change < 0.7,
            ),
            Option(
                "fall a little",
                "The output does reach its setpoint sooner. But the IAE also counts the area "
                "above the setpoint.",
                right=0.7 <= change < 1,
            ),
            Option(
                "rise",
                f"The output overshoots by {100 * (hasty.y.max() - 1):.0f} % and swings, so the "
                f"IAE goes from {usual.iae:.1f} to {hasty.iae:.1f}. We asked for a sudden jump, "
                "which is just where following a tangent fails.",
                right=change >= 1,
            ),
        ],
        lambda: plot_outputs(runs, "A setpoint step of 1.", "time (min)", "concentration $y$"),
    )
