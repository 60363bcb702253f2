"""Checks for the sheet on special cases and rival rules."""

from dataclasses import replace
from math import inf

from pidlab import Controller, Process, SeriesPID, margins, simc, simulate
from pidlab.core.margins import Ultimate
from pidlab.course.checks import Choice, Design, Formula, Limit, Mistake, Quantities, Tuning
from pidlab.rules.classical import tyreus_luyben, ziegler_nichols
from pidlab.rules.internal_model import imc
from pidlab.views import Picture, plot_responses

TEST = Ultimate(gain=6.4, period=150 / 60)

tune_from_a_test = Tuning(
    tyreus_luyben(TEST),
    hints=[
        "Which of the two PI rules that use Ku and Pu was made for calm loops?",
        "Its multipliers are in the lesson's first table. Convert the period to minutes.",
    ],
    mistakes=[
        Mistake(ziegler_nichols(TEST), "That is Ziegler-Nichols, which is meant to swing."),
        Mistake(
            replace(tyreus_luyben(TEST), tau_i=TEST.period / 2.2),
            "This rule multiplies the period, where Ziegler-Nichols divides it.",
        ),
    ],
)

KI = simc(Process(gain=2.5, delay=40)).to_parallel().ki

tune_the_belt = Quantities(
    {"ki": KI, "kc": KI * 3},
    hints=[
        "For a pure delay, SIMC is the integral controller of eq. (38).",
        "A PI controller's integral gain is Kc/τI.",
    ],
    mistakes=[
        Mistake({"ki": 2 * KI}, "The rule divides by τc + θ, and τc is not zero."),
        Mistake({"ki": 2.5 * KI}, "You have left out the process gain."),
        Mistake({"kc": KI / 3}, "KI is Kc/τI, so multiply by τI to get Kc."),
    ],
)


def zn_on_a_tank(slope: float, theta: float) -> SeriesPID:
    return ziegler_nichols(Process(gain=slope, delay=theta, integrators=1)).to_series()


integral_gain_of_zn = Formula(
    lambda slope, theta: zn_on_a_tank(slope, theta).to_parallel().ki,
    tolerance=0.015,  # the constant may be rounded to two digits
    hints=[
        "The lesson found Ku and Pu for this process. Put them into the ZN rule for PI control.",
        "Divide Kc by τI. The delay appears in both.",
    ],
    mistakes=[
        Mistake(lambda slope, theta: zn_on_a_tank(slope, theta).kc, "That is Kc. Divide it by τI."),
        Mistake(lambda slope, theta: 1 / (16 * slope * theta**2), "That is SIMC's integral gain."),
    ],
)

KILN = Process(gain=3, lags=(120,), delay=2)
KILN_RULES = {"a": "IMC", "b": "ZN", "c": "SIMC"}


def kiln_trends() -> Picture:
    tunings = {"IMC": imc(KILN), "ZN": ziegler_nichols(KILN), "SIMC": simc(KILN)}
    return plot_responses(
        {
            name: simulate(KILN, tunings[rule], 120, load=5, load_time=50)
            for name, rule in KILN_RULES.items()
        },
        "A simulated kiln under three PI controllers.",
        time="time (min)",
        load_time=50,
    )


name_the_rules = Choice(
    KILN_RULES,
    options=("SIMC", "IMC", "ZN"),
    picture=kiln_trends,
    hints=[
        "The lag is 60 delays, so this process is nearly an integrator.",
        "Look at the overshoot, and at how long each takes to clear the load.",
    ],
    mistakes=[
        Mistake({"a": "SIMC"}, "Curve a follows the setpoint well, but look at it after the load."),
        Mistake({"c": "ZN"}, "Curve c overshoots once and does not swing. Another is bolder."),
    ],
)

STAGE = Process(gain=0.5, delay=0.02, integrators=2)
FOR_THE_STAGE = simc(STAGE, tau_c=0.08).to_series()

position_the_stage = Tuning.by_simc(
    STAGE,
    tau_c=0.08,
    hints=[
        "Start with τc + θ. All three settings depend on nothing else but k″.",
        "Eq. (44) gives Kc and τD. A steady force calls for integral action too.",
    ],
    mistakes=[
        Mistake(replace(FOR_THE_STAGE, tau_i=inf), "PD control leaves an offset against a force."),
        Mistake(replace(FOR_THE_STAGE, tau_d=0), "Without derivative action this is unstable."),
        Mistake(
            replace(FOR_THE_STAGE, kc=1 / (STAGE.gain * (0.08 + STAGE.delay))),
            "That is the gain for one integrator. With two, τc + θ is squared.",
        ),
        Mistake(simc(STAGE), "You used τc = θ, but the question asks for a slower loop."),
    ],
)

PIPE = Process(gain=2, lags=(0.4,), delay=4)


def load_iae(c: Controller) -> float:
    return simulate(PIPE, c, 150, setpoint=0, load=1).iae


beat_simc = Design(
    [
        Limit("Ms", lambda c: margins(PIPE, c).ms, at_most=1.6),
        Limit("IAE", load_iae, at_most=14.5, advice="The IAE is at least 1/KI."),
    ],
    PIPE,
    pi_only=True,
    hints=[
        "The IAE is at least τI/Kc, so you know the least integral gain that can work.",
        "Hold that integral gain, and raise Kc and τI together. Watch Ms fall and then rise.",
    ],
    mistakes=[
        Mistake(simc(PIPE), "That is SIMC itself. Try more proportional action."),
        Mistake(simc(PIPE, tau_c=2), "A smaller τc buys the speed with robustness."),
        Mistake(ziegler_nichols(PIPE), "Ziegler-Nichols has too much Kc here, and too little KI."),
    ],
)

STIFFNESS = 0.3 / 0.05

damp_the_mirror = Quantities(
    {"kc": STIFFNESS, "tau_d": 2 / (4 * STIFFNESS) ** 0.5},
    hints=[
        "At rest the derivative does nothing, so Kc times the offset must equal the load.",
        "Put ζ = 1 into the lesson's formula for the damping, and solve for τD.",
    ],
    mistakes=[
        Mistake({"kc": STIFFNESS / 4}, "The load adds to the input, so k″ does not enter Kc."),
        Mistake({"tau_d": 2 / STIFFNESS**0.5}, "The damping depends on k″ as well as on Kc."),
        Mistake({"tau_d": 1 / (4 * STIFFNESS) ** 0.5}, "That τD gives a damping of only a half."),
    ],
)

EXERCISES = (
    tune_from_a_test,
    tune_the_belt,
    integral_gain_of_zn,
    name_the_rules,
    position_the_stage,
    beat_simc,
    damp_the_mirror,
)
