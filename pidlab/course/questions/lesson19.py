"""Predictions for lesson 19. They are settled on the simulator, even beside a real board."""

from dataclasses import replace

import numpy as np

from pidlab.course.question import Option, Question, nearest, plot_outputs
from pidlab.explorers.lab_loop import fitted_model, measured_and_predicted, simc_settings
from pidlab.explorers.laboratory import Laboratory
from pidlab.views import Picture


def small_step() -> Question:
    with Laboratory("prediction") as lab:
        for _ in lab.clock(900):
            lab.Q1(2)
    rise, tread = 2 * fitted_model().gain, float(np.diff(np.unique(lab.table.T1)).min())

    def result() -> Picture:
        picture = Picture("y", "The simulator after a step of 2 % at time zero.", height=2.2)
        picture["y"].plot(lab.table.Time, lab.table.T1, linewidth=1)
        picture["y"].set(xlabel="time (s)", ylabel="T1 (°C)")
        return picture

    return Question(
        f"On the simulator a step of 40 % raises T1 by {40 * fitted_model().gain:.0f} °C. The "
        f"reading moves in jumps of {tread:.2f} °C. To disturb the plant less, we try a step of "
        "2 %. How many jumps high will the whole reaction curve be?",
        nearest(
            rise / tread,
            {
                4: f"A twentieth of the step gives a twentieth of the rise, {rise:.1f} °C, which "
                f"is {rise / tread:.0f} jumps. So coarse a staircase cannot show where the curve "
                "starts, and so leaves the delay in doubt.",
                20: "This would need a rise of over 6 °C. The rise shrinks with the step.",
                75: "That is the count for the step of 40 %. The rise shrinks with the step, but "
                "the jumps keep their size.",
            },
        ),
        result,
    )


def four_times() -> Question:
    bold = replace(simc_settings(), kc=4 * simc_settings().kc)
    measured, predicted = measured_and_predicted(bold)
    swing, expected = (float(np.ptp(run.y[-150:])) for run in (measured, predicted))

    def result() -> Picture:
        caption = "From 40 to 45 °C, with four times SIMC's gain and Q1 kept within 0 to 100 %."
        runs = {
            "tclab's simulator": (measured.t, measured.y),
            "the fitted model": (predicted.t, predicted.y),
        }
        return plot_outputs(runs, caption, "time (s)", "T1 (°C)", height=2.5)

    return Question(
        "Our model fits the simulator's step test closely, and it gives the loop a gain margin of "
        "about 3. We multiply Kc by 4 and step the setpoint. On the simulator, T1 will…",
        [
            Option(
                "swing for ever, much as the model does",
                "The model is unstable, and only the heater's limits hold its swing steady. But "
                "a gain margin depends on how the plant answers quick changes, and a slow step "
                "test says little about that.",
                right=expected / 2 < swing <= 1.5 * expected,
            ),
            Option(
                "swing far more widely than the model",
                "Plants often are worse than their models, and this is a prudent guess. Here the "
                "model is the more pessimistic of the two.",
                right=swing > 1.5 * expected,
            ),
            Option(
                "settle on the setpoint all the same",
                "The simulator has no true delay. The fitted θ stands in for a second lag, as in "
                "lesson 12, and a lag does less harm at high gain than a delay does. Do not "
                "count on this with a real board, which has further small lags.",
                right=swing < 1,
            ),
        ],
        result,
    )
