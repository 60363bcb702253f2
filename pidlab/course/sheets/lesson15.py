"""Checks for the sheet on how good SIMC is."""

from dataclasses import replace

from pidlab import Controller, Process, SeriesPID, half_rule, half_rule_working, margins, simc
from pidlab.core.controller import ALPHA
from pidlab.core.iae import settled_iae
from pidlab.course.checks import Design, Formula, Limit, Mistake, Model, Quantities, Tuning
from pidlab.rules.improved_simc import improved_simc_pi
from pidlab.rules.optimal import cost

# The figures that the question quotes, for 3 exp(-2s)/(40s+1).
SETPOINT, LOAD, W1, W2, BEST = 6.40, 4.80, 4.34, 3.60, 1.28
COST = (SETPOINT / W1 + LOAD / W2) / 2

score_a_loop = Quantities(
    {"j": COST, "gap": 100 * (COST / BEST - 1)},
    tolerance=0.05,  # the gap magnifies the rounding of J
    hints=[
        "Divide each IAE by its own weight, and take the mean.",
        "The gap compares J with the best J at the same Ms, and is a share of that best J.",
    ],
    mistakes=[
        Mistake({"j": 2 * COST}, "J is the mean of the two ratios, not their sum."),
        Mistake(
            {"gap": 100 * (COST - 1)},
            "You compared with J = 1, which no one controller reaches here. Use the best J.",
        ),
        Mistake({"gap": 100 * (COST - BEST)}, "That is the difference. Divide it by the best J."),
    ],
)

BELT = Process(gain=0.8, lags=(5,), delay=45)
IMPROVED = improved_simc_pi(BELT).to_series()

repair_the_belt = Tuning(
    IMPROVED,
    hints=[
        "First make the lag longer by a third of the delay.",
        "Then use that lag wherever the SIMC rules have τ1. The delay stays as it was.",
    ],
    mistakes=[
        Mistake(simc(BELT), "Those are the settings of 2001. Lengthen the lag first."),
        Mistake(
            SeriesPID(simc(BELT).to_series().kc, IMPROVED.tau_i),
            "The longer lag belongs in Kc as well as in τI.",
        ),
        Mistake(
            replace(IMPROVED, tau_i=BELT.lags[0]), "The longer lag belongs in τI as well as in Kc."
        ),
        Mistake(
            replace(IMPROVED, tau_d=BELT.delay / 3),
            "The third of the delay goes to τ1 or to τD, never to both.",
        ),
    ],
)

load_error_of_simc = Formula(
    lambda k, tau_1, tau_c, theta: 4 * k * (tau_c + theta) ** 2 / tau_1,
    hints=[
        "The integral term is Kc/τI times the area under the error. How large must it end up?",
        "Put the SIMC rules for Kc and τI into your answer to that.",
    ],
    mistakes=[
        Mistake(
            lambda k, tau_1, tau_c, theta: k * (tau_c + theta),
            "That is for τI = τ1. A slow process gets the other τI.",
        ),
        Mistake(
            lambda k, tau_1, tau_c, theta: 4 * tau_1 / k,
            "You multiplied Kc by τI. More gain should make the error smaller.",
        ),
    ],
)

FURNACE = Process(lags=(30, 0.4), leads=(4,), delay=1)

reduce_a_lead = Model(
    half_rule_working(FURNACE, rules="2003").model,
    hints=[
        "Without the lead there are two lags and a delay. Which lag does the half rule split?",
        "Is the lead above or below 5θ? That decides which of the two rules you need.",
        "Replace the pair by a gain and a lag, and then give that lag its half of the small one.",
    ],
    mistakes=[
        Mistake(
            half_rule_working(FURNACE).model,
            "That is the 2001 model, with the lead taken off the lag.",
        ),
        Mistake(
            Process(4 / 30, lags=(0.4,), delay=1),
            "The pair becomes a plain gain only if the lead is at least 5θ. Here it is less.",
        ),
        Mistake(
            Process(5 / 30, lags=(1.2,), delay=1.2),
            "You used the true delay in 5θ. The rule wants the effective delay of step 1.",
        ),
        Mistake(
            Process(6 / 30, lags=(2,), delay=1.2),
            "Half of the small lag went to the delay. Where is the other half?",
        ),
    ],
)

TANKS = Process(lags=[2] * 6)

beat_simc = Design(
    [
        Limit("Ms", lambda c: margins(TANKS, c).ms, at_most=1.5, advice="SIMC is safer than that."),
        Limit("J", lambda c: cost(TANKS, c), at_most=1.2, advice="Try more proportional action."),
    ],
    TANKS,
    pi_only=True,
    hints=[
        "The half rule's model is mostly delay. Which rule does the lesson advise for that?",
        "Start from improved SIMC, and spend its spare robustness on a shorter τc.",
    ],
    mistakes=[
        Mistake(
            simc(half_rule(TANKS), tau_c=6),
            "A smaller τc alone only moves along SIMC's path. Change the rule first.",
        ),
        Mistake(
            improved_simc_pi(half_rule(TANKS)),
            "Improved SIMC is a good start, and has robustness to spare. Use it.",
        ),
    ],
)

KILN = Process(gain=2, lags=(60, 40), delay=0.5)


def filtered_ms(c: Controller) -> float:
    return margins(KILN, c, ALPHA).ms


live_with_the_filter = Design(
    [
        Limit(
            "Ms with the filter",
            filtered_ms,
            at_most=1.6,
            advice="Compare the filter's lag with the delay that you tuned for.",
        ),
        Limit(
            "load IAE",
            lambda c: settled_iae(KILN, c).load,
            at_most=15,
            advice="This takes derivative action, and a stable loop.",
        ),
    ],
    KILN,
    form_matters=True,
    hints=[
        "How long is the lag that the filter adds when τD cancels the second lag?",
        "Put that lag into the model's delay, and tune again.",
    ],
    mistakes=[
        Mistake(simc(KILN), "These settings are for the delay alone, and forget the filter."),
        Mistake(simc(half_rule(KILN)), "PI control is safe here, but far too slow."),
    ],
)

EXERCISES = (
    score_a_loop,
    repair_the_belt,
    load_error_of_simc,
    reduce_a_lead,
    beat_simc,
    live_with_the_filter,
)
