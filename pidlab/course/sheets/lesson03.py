"""Checks for the sheet on direct synthesis."""

from dataclasses import replace
from math import exp

from pidlab import Controller, Process, SeriesPID, simc, simulate
from pidlab.core.response import Response
from pidlab.course.checks import Choice, Design, Formula, Limit, Mistake, Quantities, Tuning

CRYSTALLISER = Process(gain=-0.4, lags=(5, 90 / 60), delay=30 / 60)
BY_THE_RULE = simc(CRYSTALLISER, tau_c=1).to_series()

apply_the_rule = Tuning.by_simc(
    CRYSTALLISER,
    tau_c=1,
    hints=[
        "Put all the times in minutes first, and keep the sign of k.",
        "In eq. (25), τI cancels the larger lag and τD the smaller.",
    ],
    mistakes=[
        Mistake(
            replace(BY_THE_RULE, tau_d=CRYSTALLISER.delay / 2),
            "Here τD cancels the second lag. It is not aimed at the delay.",
        ),
        Mistake(replace(BY_THE_RULE, tau_d=90), "Your τD is still in seconds."),
    ],
)

K, TAU_1, THETA, KC = 2, 12, 1.5, 0.8
TAU_C = TAU_1 / (K * KC) - THETA

recover_the_wish = Quantities(
    {"tau_c": TAU_C, "t_95": THETA + 3 * TAU_C},
    hints=[
        "Solve the first part of eq. (25) for τc.",
        "The wish is a delay and then a lag. A lag covers 95 % in three time constants.",
    ],
    mistakes=[
        Mistake({"tau_c": TAU_C + THETA}, "That is τc + θ. Take the delay off."),
        Mistake({"tau_c": TAU_1 / KC - THETA}, "The process gain has gone missing from τc."),
        Mistake({"t_95": 3 * (TAU_C + THETA)}, "The delay passes once, not three times."),
        Mistake({"t_95": 3 * TAU_C}, "Nothing happens during the delay. Add it."),
        Mistake(
            {"t_95": THETA + 3 * TAU_1},
            "That is the process by itself. The loop has the time constant τc.",
        ),
    ],
)

synthesise_for_an_integrator = Formula(
    lambda slope, tau_c, theta: 1 / (slope * (tau_c + theta)),
    hints=[
        "Only 1/g changes in eq. (20). The second factor is the same as in the lesson.",
        "After eq. (23), see what cancels against the s that 1/g brings.",
    ],
    mistakes=[
        Mistake(
            lambda s, slope, tau_c, theta: 1 / (slope * (tau_c + theta) * s),
            "Turning g upside down puts an s on top. What does that cancel?",
        ),
        Mistake(
            lambda s, slope, tau_c, theta: s / (slope * (tau_c * s + 1 - exp(-theta * s))),
            "That is the Smith predictor, and right so far. Now apply eq. (23).",
        ),
        Mistake(
            lambda slope, tau_c, theta: 1 / (slope * tau_c),
            "The delay has gone missing. Replace it by 1 − θs, not by 1.",
        ),
        Mistake(
            lambda slope, tau_c, theta: 1 / (slope * (tau_c - theta)),
            "The delay is subtracted in eq. (22), so its −θs becomes +θs.",
        ),
    ],
)

predict_the_terms = Choice(
    {"belt": "I", "jacket": "PID", "carriage": "PD"},
    options=("P", "I", "PI", "PD", "PID"),
    hints=[
        "Each time, c is the inverse of the process without its delay, divided by (τc + θ) s.",
        "Multiply out. A constant is P, a term in 1/s is I, and a term in s is D.",
    ],
    mistakes=[
        Mistake({"belt": "PI"}, "The belt has no lag. Put τ1 = 0 in eq. (24) and see what stays."),
        Mistake({"belt": "P"}, "Does anything in the belt cancel the s in eq. (24)?"),
        Mistake({"jacket": "PI"}, "The jacket has two lags to cancel."),
        Mistake({"carriage": "PID"}, "The carriage brings its own integrator, as in exercise 3."),
    ],
)

pade_for_any_speed = Formula(
    lambda tau_c, theta: tau_c / (tau_c + theta),
    hints=[
        "Put τc s + 1 and the Padé fraction over their common denominator, 1 + θs/2.",
        "The constants cancel in the numerator. Take (τc + θ) s outside it, and compare what is "
        "left with α θs/2 + 1.",
    ],
    mistakes=[
        Mistake(
            lambda tau_c, theta: theta / (tau_c + theta),
            "That agrees with eq. (58) at τc = θ, but only there. Look again at the term in s².",
        ),
        Mistake(
            lambda tau_c, theta: tau_c * theta / (2 * (tau_c + theta)),
            "That is the filter's time constant, α θ/2. Divide by θ/2.",
        ),
        Mistake(lambda: 0.5, "That is eq. (58), for τc = θ. Keep τc as a symbol this time."),
    ],
)

PASTEURISER = Process(gain=2, lags=(15,), delay=4)


def setpoint_step(c: Controller) -> Response:
    return simulate(PASTEURISER, c, 400)


heat_without_scalding = Design(
    [
        Limit(
            "overshoot in %",
            lambda c: round(100 * max(setpoint_step(c).y.max() - 1, 0), 3),
            at_most=0.5,
            advice="Wish for something slower.",
        ),
        Limit("IAE", lambda c: setpoint_step(c).iae, at_most=10.5, advice="Wish for more speed."),
    ],
    PASTEURISER,
    pi_only=True,
    hints=[
        "Use eq. (25), so that you have one number to choose and not two.",
        "Without overshoot the IAE is τc + θ. That gives the largest τc that you can afford.",
    ],
    mistakes=[
        Mistake(simc(PASTEURISER), "The usual τc = θ overshoots a little, and here that matters."),
        Mistake(simc(PASTEURISER, 12), "τc = 3θ is safe, but slower than it need be."),
        Mistake(SeriesPID(15 / (2 * 6), 15), "Did you divide by τc alone? The rule has τc + θ."),
    ],
)

tune_the_predictor = Quantities(
    {"tau_c": 55 - 40, "kc": 60 / (3 * (55 - 40))},
    hints=[
        "Find how far the real delay can be from the model's, in each direction.",
        "The predictor's controller sees a process with no delay. Put θ = 0 into eq. (25).",
    ],
    mistakes=[
        Mistake({"tau_c": 55 - 32}, "That is the whole range. Measure from the model's delay."),
        Mistake({"tau_c": 40 - 32}, "The delay can also be longer than the model's, and by more."),
        Mistake({"kc": 60 / (3 * (15 + 40))}, "That is the gain of a plain PI. Leave θ out."),
    ],
)

price_the_load = Quantities(
    {"iae": 5 * 0.8 * (3 + 3), "tau_c": 40 / (5 * 0.8) - 3},
    hints=[
        "Find Kc and τI by eq. (25). A load's IAE is |d| τI/|Kc|.",
        "τI does not depend on τc. Find the Kc that the limit allows, and work eq. (25) backwards.",
    ],
    mistakes=[
        Mistake({"iae": 0.8 * (3 + 3)}, "That is for a load of 1. Multiply by the load's size."),
        Mistake({"iae": -5 * 0.8 * (3 + 3)}, "An IAE is never negative. Use the load's size."),
        Mistake({"iae": 5 * (3 + 3)}, "The process gain has gone missing from Kc."),
        Mistake({"tau_c": 40 / (5 * 0.8)}, "That is τc + θ. Take the delay off."),
        Mistake({"tau_c": 3 * 40 / 24}, "The IAE grows with τc + θ, and not with τc alone."),
    ],
)

EXERCISES = (
    apply_the_rule,
    recover_the_wish,
    synthesise_for_an_integrator,
    predict_the_terms,
    pade_for_any_speed,
    heat_without_scalding,
    tune_the_predictor,
    price_the_load,
)
