"""Predictions for lesson 12b."""

from pidlab import Process, fit, read_log
from pidlab.course.question import Option, Question
from pidlab.plant import Plant
from pidlab.views import plot_fit


def already_on() -> Question:
    run = Plant(Process(gain=0.8, lags=120, delay=6), 2, noise=0.05).manual({0: 60, 4: 50}, 600)
    log = read_log(time=run.t, input=run.u, output=20 + run.y, time_unit="s")
    misled, told = (fit(log, initial_input=before) for before in (60, 0))
    gain = misled.process.gain
    return Question(
        "A heater with k = 0.8 °C/% is switched from off to 60 % just as the log begins, and "
        "trimmed to 50 % four seconds later. We wrongly tell the fit that it had been steady at "
        "60 %. What do we get?",
        [
            Option(
                "A poor fit, which warns us",
                f"It would be a comfort if wrong models always fitted badly. This one has R² = "
                f"{misled.r_squared:.3f}.",
                right=misled.r_squared < 0.9,
            ),
            Option(
                "A close fit, with k negative",
                "The only move that the fit sees is 10 % down, and the temperature then rises by "
                f"40 °C, so k = −{-gain:.1f}. A controller tuned from that would heat when it "
                f"should cool. With initial_input=0 we get k = {told.process.gain:.2f}. Left to "
                "itself, the fit sees that either start is possible, and asks.",
                right=misled.r_squared > 0.99 and gain < 0,
            ),
            Option(
                "A close fit, with k too large",
                "A small move does get the credit for a large rise. But look at which way that "
                "move went.",
                right=misled.r_squared > 0.99 and gain > 1,
            ),
        ],
        lambda: plot_fit(misled, "The simulated heater, fitted from the wrong start.", height=3),
    )
