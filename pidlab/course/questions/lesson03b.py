"""Predictions for lesson 03b."""

from pidlab import SeriesPID, simulate
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.explorers.smith_predictor import TIMES, smith_step
from pidlab.paper import FIRST_ORDER
from pidlab.views import Table


def shorter_delay() -> Question:
    exact, short = smith_step(0.2, 1), smith_step(0.2, 0.7)
    swings, overshoots = bool(abs(short[TIMES > 10] - 1).max() > 0.1), bool(short.max() > 1.01)
    return Question(
        "The flow rises, and the dye now arrives after 0.7 min. The predictor's model still says "
        "1 min, and τc is 0.2. After a setpoint step, the colour will…",
        [
            Option(
                "settle as before, only sooner",
                "A shorter delay does make life easier for our PI controller. But the predictor "
                "relies on knowing when each move will arrive.",
                right=not swings and not overshoots,
            ),
            Option(
                "overshoot once, and settle",
                "The early dye does upset it. But the correction arrives early too, and upsets it "
                "afresh.",
                right=not swings and overshoots,
            ),
            Option(
                "still be swinging after 10 min",
                "For 0.3 min each move is counted twice: at the analyser, and as still in the "
                "pipe. The controller corrects an error that is not there.",
                right=swings,
            ),
        ],
        lambda: plot_outputs(
            {"real delay 1 min": (TIMES, exact), "real delay 0.7 min": (TIMES, short)},
            "The simulated Smith predictor with τc = 0.2. Its model's delay is 1 min.",
            time="time (min)",
            output="colour",
        ),
    )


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
