"""Checks for the sheet on processes that ring or run away."""

from dataclasses import replace
from math import log, pi, sqrt

import numpy as np

from pidlab import Controller, IdealPID, Process, SeriesPID, margins, simulate, step_response
from pidlab.course.checks import Choice, Design, Formula, Limit, Mistake, Quantities, Tuning
from pidlab.rules import ringing_pid
from pidlab.views.picture import Picture
from pidlab.views.plots import label_loop_axes

FLOAT = Process.parse("0.5 exp(-s) / (16s^2 + 4.8s + 1)")
CANCELLING = ringing_pid(FLOAT, tau_c=5)

cancel_the_pair = Tuning(
    CANCELLING,
    hints=[
        "Match the denominator to τ²s² + 2ζτs + 1. The first coefficient is the square of τ.",
        "τI is the middle coefficient, and τD is the first divided by the middle one.",
    ],
    mistakes=[
        Mistake(
            replace(CANCELLING, tau_d=4 * CANCELLING.tau_d),
            "The coefficient of s² is τ², so take its root.",
        ),
        Mistake(
            ringing_pid(FLOAT, tau_c=4), "The gain has τc + θ underneath. You left out the delay."
        ),
        Mistake(ringing_pid(FLOAT), "You took τc = θ, but the question gives τc."),
    ],
)

damping_under_pd = Formula(
    lambda k, tau, zeta, K_c, tau_D: (
        (2 * zeta * tau + k * K_c * tau_D) / (2 * tau * sqrt(1 + k * K_c))
    ),
    hints=[
        "Start from the lesson's quadratic, and divide until its constant term is 1.",
        "Then s² carries τ0², and s carries 2 τ0 times the damping that you want.",
    ],
    mistakes=[
        Mistake(
            lambda k, tau, zeta, K_c, tau_D: zeta + k * K_c * tau_D / (2 * tau),
            "The constant term is 1 + k Kc. Divide by it before you match the coefficients.",
        ),
        Mistake(
            lambda k, tau, zeta, K_c, tau_D: (
                (2 * zeta * tau + k * K_c * tau_D) / (2 * tau * (1 + k * K_c))
            ),
            "Dividing changes the coefficient of s² too, so τ0 is no longer τ.",
        ),
    ],
)

POLYMER = Process.parse("0.8 exp(-2s) / (5s - 1)")
_INSIDE = margins(POLYMER, SeriesPID(2))
LEAST, MOST = 2 * _INSIDE.lower_gain_margin, 2 * _INSIDE.gain_margin

find_the_window = Quantities(
    {"least": LEAST, "most": MOST},
    hints=[
        "The lower limit needs only k. For the upper one, solve arctan(ωτ) = ωθ with ω > 0.",
        "There the gain of the process is k/√(1 + ω²τ²), and Kc times it must be under 1.",
    ],
    mistakes=[
        Mistake({"least": 0.8}, "It is the product k Kc that must exceed 1."),
        Mistake({"most": 0.8 * MOST}, "That is the limit on k Kc. Divide by k."),
        Mistake(
            {"most": _INSIDE.w180}, "That is the frequency. Now find the gain that goes with it."
        ),
    ],
)

_DELAY_OVER_TAU = {"a": 6 / 4, "b": 45 / 60 / 5, "c": 5 / 2, "d": 3 / 4}

which_can_be_held = Choice(
    {
        name: "PI" if ratio < 1 else "PID" if ratio < 2 else "neither"
        for name, ratio in _DELAY_OVER_TAU.items()
    },
    options=("PI", "PID", "neither"),
    hints=[
        "Write each denominator as τs − 1, and put τ and θ in the same unit.",
        "Only θ/τ matters. The gain k moves the window, but cannot open or close it.",
    ],
    mistakes=[
        Mistake({"a": "neither"}, "Derivative action lets the delay of a be longer than its τ."),
        Mistake({"b": "neither"}, "The delay of b is in seconds, and its τ in minutes."),
        Mistake({"d": "neither"}, "Divide the denominator of d by 0.25 to find its τ."),
    ],
)

ROLLS = [Process(gain=1.5, delay=0.3, complex_lags=[(tau, 0.08)]) for tau in (1.7, 2, 2.4)]


def worst_roll_iae(c: Controller) -> float:
    return max(simulate(g, c, 300, setpoint=0, load=1).iae for g in ROLLS)


suit_every_roll = Design(
    [
        Limit(
            "worst Ms",
            lambda c: max(margins(g, c, alpha=0.1).ms for g in ROLLS),
            at_most=2,
            advice="Leave some room on the middle roll for the other two.",
        ),
        Limit("worst IAE", worst_roll_iae, at_most=10, advice="The ringing must be damped."),
    ],
    ROLLS[1],
    form_matters=True,
    hints=[
        "With so little damping, is it better to cancel the poles or to move them?",
        "Search on the middle roll, with a limit on Ms below the one that all three must meet.",
    ],
    mistakes=[
        Mistake(
            ringing_pid(ROLLS[1], 20),
            "A slow cancelling controller is safe, but leaves the ringing as it is.",
        ),
        Mistake(
            IdealPID(1.57, 1.83, 1.7),
            "These settings use up all of Ms = 2 on the middle roll alone.",
        ),
    ],
)

BATCH = Process.parse("4 exp(-1.5s) / (12s - 1)")

hold_the_reactor = Design(
    [
        Limit(
            "Ms",
            lambda c: margins(BATCH, c).ms,
            at_most=1.9,
            advice="Move away from the edges of the window, or lengthen τI.",
        ),
        Limit(
            "lower gain margin",
            lambda c: margins(BATCH, c).lower_gain_margin,
            at_most=0.3,
            advice="Raise Kc.",
        ),
        Limit(
            "IAE",
            lambda c: simulate(BATCH, c, 400, setpoint=0, load=1).iae,
            at_most=18,
            advice="Without a swing, the IAE is τI/Kc.",
        ),
    ],
    BATCH,
    pi_only=True,
    hints=[
        "Under P control the lower gain margin is 1/(k Kc). Integral action raises it a little.",
        "Choose Kc from that limit, with some room. Then the IAE sets the longest τI.",
    ],
    mistakes=[
        Mistake(SeriesPID(0.2, 15), "k Kc is below 1, so the reactor runs away."),
        Mistake(SeriesPID(0.4, 20), "So low a gain is close to the bottom of the window."),
    ],
)

HOIST = {"k": 4, "tau": 2, "zeta": 0.12, "theta": 7.7}
STEP_TIME, LEVER_BEFORE, STEP, HEIGHT_BEFORE = 5, 30, 5, 50


def hoist_test() -> Picture:
    k, tau, zeta, theta = HOIST.values()
    picture = Picture("y;u", "A simulated step test on the hoist.", 4.6, height_ratios=(4, 1))
    top, bottom = label_loop_axes(picture, "time (s)", "height (cm)", "lever (%)")
    t = np.linspace(0, 80, 1601)
    response = step_response(Process(k, delay=theta, complex_lags=[(tau, zeta)]), t[-1], STEP)
    top.plot(t, HEIGHT_BEFORE + response.y_at(t - STEP_TIME))
    bottom.plot(t, LEVER_BEFORE + response.u_at(t - STEP_TIME))
    top.set_yticks(range(50, 86, 2))
    bottom.set(xticks=range(0, 81, 5), yticks=(30, 35), ylim=(28, 37))
    bottom.set_xticks(range(81), minor=True)
    for axes in (top, bottom):
        axes.grid(True, which="both")
    return picture


read_the_ringing = Quantities(
    HOIST,
    tolerance=0.15,
    picture=hoist_test,
    hints=[
        "Read the final value, and the time and the height of each of the first two peaks.",
        "The period is 2πτ. Measured from the final value, a peak is exp(−2πζ) times the last.",
        "The delay starts at the step, and ends half a period before the first peak.",
    ],
    mistakes=[
        Mistake({"k": STEP * HOIST["k"]}, "That is the whole change. Divide by the step."),
        Mistake({"tau": 2 * pi * HOIST["tau"]}, "That is the period, which is 2πτ."),
        Mistake(
            {"zeta": log(33.7 / 26.4) / (2 * pi)},
            "Measure the peaks from the final value, and not from the starting one.",
        ),
        Mistake({"zeta": 2 * pi * HOIST["zeta"]}, "The logarithm of the peaks' ratio is 2πζ."),
        Mistake({"theta": STEP_TIME + HOIST["theta"]}, "Count the delay from the step."),
    ],
)

EXERCISES = (
    cancel_the_pair,
    damping_under_pd,
    suit_every_roll,
    find_the_window,
    which_can_be_held,
    hold_the_reactor,
    read_the_ringing,
)
