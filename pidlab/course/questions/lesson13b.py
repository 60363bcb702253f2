"""Predictions for lesson 13b."""

from pidlab import SeriesPID
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.explorers.real_loops import FLOW
from pidlab.plant import Plant, read_cycle


def less_gain() -> Question:
    sticky = Plant(FLOW, 0.25, stiction=2)
    runs = {f"$K_c$ = {kc}": sticky.automatic(SeriesPID(kc, 3), 130) for kc in (1, 0.25)}
    before, after = (read_cycle(run.t, run.y) for run in runs.values())
    assert before
    assert after
    size = after.amplitude / before.amplitude
    return Question(
        "A flow loop with 2 % stiction cycles under PI control. The operator lowers Kc from 1 to "
        "0.25. The swing in the flow will…",
        [
            Option(
                "die away",
                "A swing that comes from too much gain would. Here the integral goes on pushing "
                "until the valve jumps, however low the gain is.",
                right=size < 0.1,
            ),
            Option(
                "keep its size, and slow down",
                "The jump sets the size. The controller only decides how long it takes to build "
                f"up to the next one: the period goes from {before.period:.0f} s to "
                f"{after.period:.0f} s.",
                right=0.8 < size < 1.3 and after.period > 2 * before.period,
            ),
            Option(
                "shrink to about a quarter",
                "The controller does push a quarter as hard. But the valve waits until the push "
                "adds up to 2 %, and then jumps by all of it.",
                right=0.1 <= size < 0.5,
            ),
        ],
        lambda: plot_outputs(
            runs, "The sticky valve under two gains.", "time (s)", "flow (%)", height=2.3
        ),
    )
