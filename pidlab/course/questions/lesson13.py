"""Predictions for lesson 13."""

import numpy as np

from pidlab import simc
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.explorers.real_loops import EXCHANGER, OVEN
from pidlab.plant import Plant
from pidlab.plant.imperfect import Run
from pidlab.views import Picture


def _outputs(runs: dict[str, Run], caption: str, time: str, output: str) -> Picture:
    return plot_outputs(runs, caption, f"time ({time})", output, height=2.3)


def eight_scans() -> Question:
    c = simc(EXCHANGER)
    plants = {f"scan of {h} s": Plant(EXCHANGER, h) for h in (0.5, 7.5)}
    quick, slow = (plant.sensitivity(c).ms for plant in plants.values())
    runs = {name: plant.automatic(c, 300, setpoint=0, load=-5) for name, plant in plants.items()}
    return Question(
        f"With a scan of 0.5 s, the exchanger's PID loop has Ms = {quick:.1f}. We lengthen the "
        "scan to 7.5 s, an eighth of the 60 s lag, and keep the settings. The loop is now…",
        [
            Option(
                "much as it was",
                "The temperature changes little in 7.5 s, so the scan looks harmless. But a tight "
                "tuning is limited by the delay, which is only 6 s.",
                right=slow < 2,
            ),
            Option(
                "slower, but just as safe",
                "A controller that acts less often sounds gentler. Its moves are just as large, "
                "though, and they come later.",
                right=slow < quick,
            ),
            Option(
                "swinging, with little margin",
                f"Ms is {slow:.1f}. The scan is longer than the delay, and the settings allow "
                "nothing for it.",
                right=slow > 3,
            ),
        ],
        lambda: _outputs(runs, "The same settings and load, with two scans.", "s", "output (%)"),
    )


def weight_and_load() -> Question:
    oven, c = Plant(OVEN, 0.1), simc(OVEN)
    weights = (1, 0.7, 0)
    dips = [-oven.automatic(c, 40, 0, -10, setpoint_weight=b).y.min() for b in weights]
    runs = {f"$b$ = {b}": oven.automatic(c, 90, 2, -10, 55, setpoint_weight=b) for b in weights}
    same = bool(np.isclose(dips[0], dips[-1]))
    caption = "A setpoint step of 2 °C. At 55 min the door is left ajar, and the curves are one."
    return Question(
        "The oven is at its setpoint when its door is left ajar. If we lower the setpoint weight "
        "b from 1 to 0, the dip in temperature will be…",
        [
            Option(
                "just the same",
                "The weight multiplies only the setpoint, which does not move. The path from y "
                "round to u is untouched, and so is every margin.",
                right=same,
            ),
            Option(
                "deeper",
                "With b = 0 the setpoint response is slow, so the whole controller looks gentler. "
                "But the proportional term still sees all of y.",
                right=not same and dips[-1] > dips[0],
            ),
            Option(
                "shallower",
                "A lower b does trim the overshoot after a setpoint step. A load reaches the "
                "controller only through y, which has no weight.",
                right=not same and dips[-1] < dips[0],
            ),
        ],
        lambda: _outputs(runs, caption, "min", "temperature (°C)"),
    )
