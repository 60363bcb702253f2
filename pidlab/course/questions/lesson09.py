"""Predictions for lesson 09."""

from pidlab import margins, simc, simulate
from pidlab.course.question import Option, Question
from pidlab.paper import PURE_DELAY
from pidlab.rules import ziegler_nichols
from pidlab.views import Table


def conveyor_race() -> Question:
    tunings = {"SIMC": simc(PURE_DELAY), "ZN PI": ziegler_nichols(PURE_DELAY)}
    iae = {name: simulate(PURE_DELAY, c, 60).iae for name, c in tunings.items()}
    ms = {name: margins(PURE_DELAY, c).ms for name, c in tunings.items()}
    faster, safer = iae["ZN PI"] < iae["SIMC"], ms["ZN PI"] < ms["SIMC"]
    rows = {name: {"IAE": iae[name], "Ms": ms[name]} for name in tunings}
    return Question(
        "On the conveyor, ZN PI has Kc = 0.45 and τI = 1.67, while SIMC has no proportional "
        "action at all. Beside SIMC's loop, ZN's will be…",
        [
            Option(
                "quicker to settle, but less robust",
                "That is ZN's reputation, and its first move is indeed quicker. But the integral "
                "action has to finish the job, and ZN has about half as much of it as SIMC.",
                right=faster and not safer,
            ),
            Option(
                "slower to settle, but more robust",
                "Speed and robustness usually trade against each other. Here ZN's proportional "
                "action uses up the gain margin without removing the error.",
                right=safer and not faster,
            ),
            Option(
                "slower to settle, and less robust",
                "The large Kc costs robustness, and the long τI leaves little integral action, "
                "which is what removes the error on a pure delay.",
                right=not faster and not safer,
            ),
        ],
        lambda: Table(rows, "A setpoint step of 1 on the conveyor. Smaller is better in both."),
    )
