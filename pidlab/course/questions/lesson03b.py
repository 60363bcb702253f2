"""Predictions for lesson 03b."""

from pidlab import SeriesPID, simulate
from pidlab.course.question import Option, Question
from pidlab.paper import FIRST_ORDER
from pidlab.views import Table


def add_derivative() -> Question:
    tunings = {"PI alone": SeriesPID(1, 2), "with eq. (58)": SeriesPID(1, 2, 0.5)}
    runs = {name: simulate(FIRST_ORDER, c, 60, 0, 0.5, alpha=0.5) for name, c in tunings.items()}
    plain, derivative = runs.values()
    saved, lower = 1 - derivative.iae / plain.iae, 1 - derivative.y.max() / plain.y.max()
    rows = {name: {"load IAE": r.iae, "peak": float(r.y.max())} for name, r in runs.items()}
    return Question(
        "We add derivative action to this PI loop, and leave Kc and τI as they are. After a load, "
        "how much of the IAE does that save?",
        [
            Option(
                "About a half",
                "A forecast of half a delay sounds as if it should win back half. But nothing can "
                "be forecast until the load has come through the delay.",
                right=saved > 0.35,
            ),
            Option(
                "About a tenth",
                f"D does lower the peak, by {100 * lower:.0f} %. But what it takes off the peak "
                "it adds to the tail.",
                right=0.03 < saved <= 0.35,
            ),
            Option(
                "None of it",
                "In lesson 03 we found that this area is |d| τI/Kc, as long as the error keeps "
                "its sign. D changes the shape of the hump, and leaves its area alone.",
                right=abs(saved) <= 0.03,
            ),
        ],
        lambda: Table(rows, "A load of 0.5 on exp(−s)/(2s + 1), with Kc = 1 and τI = 2."),
    )
