"""Predictions for lesson 08."""

from pidlab import Process, margins, oscillation, simc, simulate
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.views import Picture


def second_lag() -> Question:
    exchanger = Process(gain=2, lags=(10, 4, 1), delay=0.5)
    tunings = {
        "added to the lag": simc(Process(gain=2, lags=(14,), delay=1.5)),
        "added to the delay": simc(Process(gain=2, lags=(10,), delay=5.5)),
    }
    bold, cautious = (margins(exchanger, c).ms for c in tunings.values())
    swings = tuple(oscillation(exchanger, c).kind != "none" for c in tunings.values())

    def result() -> Picture:
        runs = {name: simulate(exchanger, c, 80) for name, c in tunings.items()}
        return plot_outputs(
            runs, "A setpoint step on the full exchanger.", "time (min)", "temperature (°C)"
        )

    return Question(
        "We could add the lag of 4 to the big lag (τ1 = 14, θ = 1.5) or to the delay (τ1 = 10, "
        "θ = 5.5). We tune by SIMC on each model. Which loop swings on the full exchanger?",
        [
            Option(
                "the one with the longer delay",
                "A delay does cause swings, but this one is only in the model, where it makes "
                f"SIMC cautious. The loop is slow and safe, with Ms = {cautious:.2f}.",
                right=swings == (False, True),
            ),
            Option(
                "the one with the longer lag",
                "A longer lag and a shorter delay both tell SIMC to raise the gain. This model "
                f"looks easier to control than the exchanger is, and Ms comes out at {bold:.2f}.",
                right=swings == (True, False),
            ),
            Option(
                "neither of them",
                "Both models are 15.5 minutes late in all, like the exchanger. But SIMC's gain "
                "goes as τ1/θ, so it matters how that total is shared.",
                right=not any(swings),
            ),
        ],
        result,
    )
