"""Checks for the sheet on the half rule."""

from collections.abc import Sequence
from dataclasses import replace

from pidlab import Controller, Process, half_rule, margins, simc, simulate
from pidlab.course.checks import Choice, Design, Formula, Function, Limit, Mistake, Model

BOILER = Process(gain=3, lags=(12, 3, 0.8, 0.2), leads=(-0.7,), delay=0.4)

reduce_the_boiler = Model.by_half_rule(
    BOILER,
    order=1,
    hints=[
        "Sort the factors: the lag to keep, the lag to split, and those that join the delay whole.",
        "Check your total: θ + τ1 must equal the delay, all four lags and the inverse response.",
    ],
    mistakes=[
        Mistake(
            half_rule(replace(BOILER, delay=0)),
            "The effective delay starts from the true one, which you have left out.",
        )
    ],
)

REACTOR = Process.parse("5 exp(-0.3s) / ((s+0.25)(s+0.5)(s+2)(s+10))")

reduce_from_poles = Model.by_half_rule(
    REACTOR,
    order=2,
    hints=[
        "Write each s + a as a (s/a + 1). The lag is 1/a, and the a goes into the gain.",
        "Keep the two largest lags. Half of the third goes to the second, not to the first.",
    ],
    mistakes=[
        Mistake(
            replace(half_rule(REACTOR, order=2), gain=5),
            "The 5 is not the gain. Put s = 0 into the whole of g(s) to find it.",
        ),
        Mistake(
            half_rule(Process(gain=5, lags=(10, 2, 0.5, 0.25), delay=0.3), order=2),
            "You read the poles as lags. The factor s + 10 is the fastest here, not the slowest.",
        ),
    ],
)


def effective_delay(lags: Sequence[float], delay: float) -> float:
    return half_rule(Process(lags=lags, delay=delay)).delay


automate_the_rule = Function(
    effective_delay,
    cases=[([10, 4, 1], 0.5), ([6, 2], 0), ([0.5, 8, 0.1, 3], 1), ([2, 2, 2, 2], 0)],
    ranges={"a": (0.1, 10), "b": (0.1, 10), "count": (2, 7), "delay": (0, 2)},
    arguments=lambda a, b, count, delay: ([a, b, 3, 0.4, 6, 0.1][: int(count)], delay),
    hints=[
        "sorted(lags, reverse=True) puts the largest lag first.",
        "The first lag adds nothing, the second adds half of itself, and the rest add in full.",
    ],
    mistakes=[
        Mistake(
            lambda lags, delay: delay + lags[1] / 2 + sum(lags[2:]),
            "That works only if the lags arrive largest first. Sort them.",
        ),
        Mistake(
            lambda lags, delay: delay + (sum(lags) - max(lags)) / 2,
            "You halve every neglected lag. Only the largest of them is split.",
        ),
        Mistake(
            lambda lags, delay: delay + sum(lags) - max(lags),
            "You put the second lag into the delay whole. It is split in two.",
        ),
        Mistake(
            lambda lags, delay: delay + sorted(lags)[-2] / 2,
            "The smallest lags have gone missing. They join the delay.",
        ),
        Mistake(
            lambda lags, delay: delay + sorted(lags)[1] / 2 + sum(sorted(lags)[2:]),
            "sorted puts the smallest lag first, unless you add reverse=True.",
        ),
        Mistake(
            lambda lags, delay: effective_delay(lags, 0), "The true delay has gone missing from θ."
        ),
    ],
)

gain_for_a_chain = Formula(
    lambda k, n: 3 / (k * (4 * n - 6)),
    ranges={"n": (2, 12)},
    hints=[
        "One lag is kept and one is split. How many are left to go into the delay whole?",
        "With τc = θ the gain is τ1/(2 k θ). Both τ1 and θ are multiples of τ0, so it cancels.",
    ],
    mistakes=[
        Mistake(lambda k, n: 1 / (2 * k * (n - 1)), "You put the second lag into the delay whole."),
        Mistake(lambda k, n: 3 / (4 * k * (n - 1)), "Only half of the split lag joins the delay."),
        Mistake(lambda k, n: 1 / (k * (2 * n - 3)), "The lag that you keep gets the other half."),
        Mistake(lambda k, n: 3 / (k * (2 * n - 3)), "The rule divides by τc + θ, which is 2θ."),
        Mistake(
            lambda k, n: 3 / (k * (4 * n - 2)),
            "Your θ has one lag too many. One lag is kept and one is split, so count the rest.",
        ),
        Mistake(
            lambda k, n: 3 / (k * (4 * n + 2)),
            "Your θ has all n lags in it. One is kept and one is split, so count the rest.",
        ),
        Mistake(
            lambda k, n: 3 / (k * (4 * n - 10)),
            "Your θ has one lag too few. One lag is kept and one is split, so count the rest.",
        ),
        Mistake(lambda k, n: 3 / (4 * k * (n - 2)), "Half of the split lag belongs in the delay."),
    ],
)

CANDIDATES = {
    "a": Process(lags=(20, 6, 0.4), delay=0.5),
    "b": Process(lags=(20, 6, 0.4), delay=9),
    "c": Process(lags=(20, 3, 2, 2, 2)),
}


def advice(process: Process) -> str:
    model = half_rule(process, order=2)
    return "PID" if model.lags[1] > model.delay else "PI"


choose_the_terms = Choice(
    {name: advice(process) for name, process in CANDIDATES.items()},
    options=("PI", "PID"),
    hints=[
        "Reduce each process to second order first.",
        "Compare τ2 with the effective delay of that model, not with the true delay.",
    ],
    mistakes=[
        Mistake({"a": "PI"}, "In a, how does the second lag compare with all that is left over?"),
        Mistake({"b": "PID"}, "The lags of b are those of a, but what limits this loop?"),
        Mistake({"c": "PID"}, "Process c has no true delay, but add up its effective one."),
    ],
)

OVEN = Process(lags=(20, 5, 0.4), delay=0.1)


def load_iae(c: Controller) -> float:
    return simulate(OVEN, c, 200, setpoint=0, load=1).iae


tune_the_oven = Design(
    [
        Limit(
            "Ms with the filter",
            lambda c: margins(OVEN, c, alpha=0.1).ms,
            at_most=1.8,
            advice="The filter is a lag of 0.1 τD. Does your model know of it?",
        ),
        Limit("IAE", load_iae, at_most=1, advice="That needs derivative action, and a good gain."),
    ],
    OVEN,
    form_matters=True,
    hints=[
        "Reduce to second order, and compare the filter's lag with the effective delay.",
        "Add the filter's lag to the model's delay, and then apply SIMC.",
    ],
    mistakes=[
        Mistake(simc(half_rule(OVEN)), "PI control is robust here, but far too slow."),
        Mistake(
            simc(half_rule(OVEN, order=2)),
            "These are the SIMC settings for a perfect derivative. The filter adds a lag.",
        ),
    ],
)

DRYER = Process(gain=1.5, lags=(25, 7, 0.8), leads=(5,), delay=0.6)

reduce_with_a_lead = Model.by_half_rule(
    DRYER,
    order=1,
    hints=[
        "Leave the lead aside, and find the effective delay. Is the lead under half of that?",
        "Take the lead off the shortest lag that is longer. Then reduce the lags that you have.",
    ],
    mistakes=[
        Mistake(
            replace(DRYER, lags=(25,), leads=(), delay=0.6 + (7 - 5) + 0.8),
            "You put the shortened lag into the delay whole. It is still the one to split.",
        ),
        Mistake(
            half_rule(replace(DRYER, lags=(25, 0.8), leads=())) * (5 / 7),
            "That is the plain gain, the repair for a failed check. This exercise asks for rule 4.",
        ),
    ],
)

DRUM = Process(gain=0.05, integrators=1, lags=(3, 1.2), leads=(0.4,), delay=0.5)
DRUM_MODEL = half_rule(DRUM, order=2)

reduce_an_integrator = Model.by_half_rule(
    DRUM,
    order=2,
    hints=[
        "The integrator takes the first place, so there is room for just one lag beside it.",
        "Split the next lag as usual. Then compare the lead with half of the delay so far.",
    ],
    mistakes=[
        Mistake(
            replace(DRUM_MODEL, lags=(3,), delay=DRUM_MODEL.delay + 1.2 / 2),
            "Every lag joins the delay whole only for PI. Here a lag is kept, so split the next.",
        ),
        Mistake(
            replace(DRUM_MODEL, lags=(3,)),
            "The lag that you keep is missing the other half of the split lag.",
        ),
    ],
)

EXERCISES = (
    reduce_the_boiler,
    reduce_from_poles,
    automate_the_rule,
    gain_for_a_chain,
    choose_the_terms,
    tune_the_oven,
    reduce_with_a_lead,
    reduce_an_integrator,
)
