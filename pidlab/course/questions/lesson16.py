"""Predictions for lesson 16."""

import numpy as np

from pidlab import Process
from pidlab.course.question import Option, Question
from pidlab.explorers.feedforward import IDEAL, T_END, Upset, upset
from pidlab.views import Picture, plot_lines


def _outlets(runs: dict[str, Upset]) -> Picture:
    t = np.linspace(0, T_END, 801)
    curves = {label: np.interp(t, run.t, run.y) for label, run in runs.items()}
    caption = "The simulated outlet temperature after the inlet falls by 10 °C."
    return plot_lines(t, curves, caption, x_label="time (s)", y_label="outlet (°C)")


def static() -> Question:
    alone, helped = upset(None), upset(Process(IDEAL.gain))
    left = helped.iae / alone.iae
    return Question(
        "The inlet falls by 10 °C, and we at once open the valve by the 4 % that this needs. The "
        f"PI controller stays on. Alone it had an IAE of {alone.iae:.0f}. How much is left?",
        [
            Option(
                "none of it",
                "The 4 % is exactly right in the end. But the gain says nothing about the way "
                "there, and the two effects arrive at different speeds.",
                right=left < 0.01,
            ),
            Option(
                "about a fifth",
                "The valve does get a head start of 10 s. But that is little beside the 80 s "
                "that its steam needs to do 63 % of its work.",
                right=0.01 <= left < 0.5,
            ),
            Option(
                "most of it",
                f"The IAE is still {helped.iae:.0f}. The steam arrives first and warms the outlet "
                "a little, so the PI controller closes the valve again. Then the cold water "
                "overtakes it, since its lag is four times shorter.",
                right=left >= 0.5,
            ),
        ],
        lambda: _outlets({"feedback alone": alone, "with static feedforward": helped}),
    )


def four_times() -> Question:
    alone, wrong = upset(None), upset(4 * IDEAL)
    settles = abs(wrong.y[-1]) < 0.01 * wrong.peak
    return Question(
        "The feedback loop has a gain margin of 3. By mistake, someone enters four times the "
        "right feedforward gain. After the next fall in the inlet temperature, the outlet will…",
        [
            Option(
                "swing more and more widely",
                "Four times the feedback gain would do that. But the gain margin is about the "
                "path round the loop, and the inlet thermometer never sees what the valve does.",
                right=not settles,
            ),
            Option(
                "get too hot, and then recover",
                "A quarter of the extra steam cancels the cold water. The rest is a new "
                "disturbance, which feedback removes as usual. The outlet peaks at "
                f"{wrong.peak:.1f} °C, and the IAE is {wrong.iae / alone.iae:.0f} times that of "
                "feedback alone.",
                right=settles,
            ),
            Option(
                "get too hot, and stay too hot",
                "With feedforward alone it would. Here the integral action goes on closing the "
                "valve until the error has gone.",
                right=wrong.y[len(wrong.y) // 2 :].min() > wrong.peak / 2,
            ),
        ],
        lambda: _outlets({"feedback alone": alone, "four times the right feedforward": wrong}),
    )
