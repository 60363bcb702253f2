"""Predictions for lesson 14."""

from pidlab import Process, half_rule, simc
from pidlab.course.question import Option, Question, nearest
from pidlab.explorers.cascade import JACKET, REACTOR
from pidlab.plant import Plant, cascade
from pidlab.plant.imperfect import Run
from pidlab.views import Table, plot_responses


def _designs(
    jacket: Process, minutes: float, inner_load: float = 0, outer_load: float = 0
) -> dict[str, Run]:
    """The reactor under both designs, with SIMC and τc = θ in every loop."""
    closed = Process(lags=jacket.delay, delay=jacket.delay)
    pairs = {
        "cascade": (simc(jacket), simc(half_rule(closed * REACTOR))),
        "single loop": (None, simc(half_rule(jacket * REACTOR))),
    }
    plant = Plant(jacket, 0.1)
    return {
        name: cascade(
            plant, REACTOR, *pair, minutes, inner_load=inner_load, outer_load=outer_load
        ).outer
        for name, pair in pairs.items()
    }


def _benefit(jacket: Process, **load: float) -> float:
    runs = _designs(jacket, 250, **load)
    return runs["single loop"].iae / runs["cascade"].iae


def steam_sags() -> Question:
    benefit = _benefit(JACKET, inner_load=-4)
    return Question(
        "The cascade has cut the effective delay from 4.5 to 2.75 min, a factor of 1.6. When the "
        "steam pressure sags, how many times smaller is the reactor's IAE than with one loop?",
        nearest(
            benefit,
            {
                1.6: "This is what the shorter delay gives the outer controller. But that "
                "controller hardly has to act on this load.",
                5: "The inner loop does answer about five times as fast as the outer. The dip in "
                "the jacket is then both shorter and shallower, so the benefit is greater.",
                25: f"The factor is {benefit:.0f}. Both valves end up 4 % further open, but in the "
                "cascade the valve gets there just as the reactor begins to cool.",
            },
            "About {} times",
        ),
        lambda: plot_responses(
            _designs(JACKET, 80, inner_load=-4),
            "The steam pressure sags at time 0 (simulated).",
            time="time (min)",
            output="reactor (°C)",
            input="valve (%)",
        ),
    )


def same_product() -> Question:
    swapped = Process(gain=JACKET.gain, lags=JACKET.delay, delay=JACKET.lags[0])
    ours, theirs = (
        {
            "speed ratio": half_rule(Process(lags=g.delay, delay=g.delay) * REACTOR).delay
            / g.delay,
            "benefit, inner load": _benefit(g, inner_load=1),
            "benefit, outer load": _benefit(g, outer_load=1),
        }
        for g in (JACKET, swapped)
    )
    inner, outer = theirs["benefit, inner load"], theirs["benefit, outer load"]
    rows = {"lag 4, delay 0.5": ours, "lag 0.5, delay 4": theirs}
    return Question(
        "Our jacket has a lag of 4 min and a delay of 0.5 min. Another has a lag of 0.5 min and a "
        "delay of 4 min, so the product is the same. With both loops tuned to suit, its cascade…",
        [
            Option(
                "gains about as much as ours",
                "The product treats a lag and a delay alike. Feedback does not: it can shorten a "
                "lag, but it can do nothing about a delay.",
                right=0.5 < inner / ours["benefit, inner load"] < 2,
            ),
            Option(
                "gains even more than ours",
                "A short lag sounds quick. But this inner loop waits 4 min for news of each move, "
                "and so has to be tuned gently.",
                right=inner > 2 * ours["benefit, inner load"],
            ),
            Option(
                "gains little, and can even lose",
                f"Its speed ratio is only {theirs['speed ratio']:.0f}. Closing the inner loop "
                "swaps a lag of 0.5 min for a τc of 4 min, so outer loads are handled worse than "
                "by one loop. Judge an inner loop by its τc + θ.",
                right=inner < 2 and outer < 1,
            ),
        ],
        lambda: Table(rows, "The benefit is the single loop's IAE over the cascade's.", digits=2),
    )
