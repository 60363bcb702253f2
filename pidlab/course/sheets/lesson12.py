"""Checks for the sheet on tuning from a log."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from pidlab import Controller, Process, SeriesPID, fit, margins, read_log, simc, simulate
from pidlab.course.checks import Choice, Design, Function, Limit, Mistake, Model, Tuning
from pidlab.course.checks.exercise import Verdict
from pidlab.data.advice import advise
from pidlab.data.logs.samples import LABEL, TANK, tank_log
from pidlab.plant.imperfect import Plant
from pidlab.views import Picture
from pidlab.views.style import mark_time

REACTOR = Process(gain=1.5, lags=(12,), delay=3)
STEPS = {10.0: 4.0, 80.0: 0.0}
TESTS: dict[str, tuple[str, Process, dict[float, float]]] = {
    "a": ("missing lag", replace(REACTOR, lags=(9, 7)), {}),
    "b": ("nothing", REACTOR, {}),
    "c": ("upset", REACTOR, {125: 0.8, 135: 0}),
}


def three_residuals() -> Picture:
    caption = "Residuals of three simulated tests. The dotted lines mark the input's two steps."
    picture = Picture("a;b;c", caption, height=4.2)
    for name, (_, process, load) in TESTS.items():
        run = Plant(process, 0.5, noise=0.12 if name == "b" else 0.03).manual(STEPS, 170, load)
        picture[name].plot(
            run.t, fit(read_log(time=run.t, input=run.u, output=run.y)).residuals, lw=1
        )
        picture[name].set(ylabel=f"{name} (°C)", ylim=(-0.7, 0.7))
        for time in STEPS:
            mark_time(picture[name], time)
    picture["c"].set_xlabel("time (min)")
    return picture


read_the_residuals = Choice(
    {name: fault for name, (fault, _, _) in TESTS.items()},
    options=("nothing", "upset", "missing lag"),
    picture=three_residuals,
    hints=[
        "Ignore the size of the residuals, and look for a shape.",
        "A fault of the model shows each time the input moves. An upset comes when it likes.",
    ],
    mistakes=[
        Mistake({"a": "upset"}, "Would an upset come just after each step, and mirror itself?"),
        Mistake({"b": "upset"}, "b is the noisiest, but has it any shape? Noise is no fault."),
        Mistake({"c": "missing lag"}, "What was the input doing when c's hump began?"),
    ],
)

Samples = Sequence[float]


def best_gain(x: Samples, y: Samples) -> float:
    return float(np.dot(x, y) / np.dot(x, x))


def last_point_only(x: Samples, y: Samples) -> float:
    return y[-1] / x[-1]


def ratio_of_sums(x: Samples, y: Samples) -> float:
    return sum(y) / sum(x)


fit_the_gain = Function(
    best_gain,
    cases=[([0, 0.4, 0.8, 1], [0.3, 1.3, 1.5, 2.3]), ([0, 1, 2, -2], [0.1, -2, -7, 5])],
    ranges={"x": (-2, 2), "y": (-5, 5), "last": (-5, 5)},
    arguments=lambda x, y, last: ([0.2, 0.5, x, 0.9, 1], [0.6, 0.8, y, 2.1, last]),
    hints=[
        "Differentiate the sum of (y − k x)² with respect to k, and set the result to zero.",
        "You need two sums: one of products x y, and one of squares.",
    ],
    mistakes=[
        Mistake(last_point_only, "That uses only the last sample, and all of its noise."),
        Mistake(
            ratio_of_sums, "That makes the residuals add up to zero, which is not least squares."
        ),
    ],
)

SLOPE, DELAY, SCAN = 0.9 / 60 / 5, 20, 10
RAMP = Process(gain=SLOPE, integrators=1, delay=DELAY + SCAN / 2)

tune_from_a_ramp = Tuning.by_simc(
    RAMP,
    hints=[
        "The slope k′ is the output's rate of rise for each per cent of input.",
        "Add half the scan time to the delay. Then use the SIMC rule for an integrating process.",
    ],
    mistakes=[
        Mistake(simc(replace(RAMP, delay=DELAY)), "The controller's own scan delays it too."),
        Mistake(
            simc(replace(RAMP, delay=DELAY + SCAN)), "On average a move is only half a scan late."
        ),
        Mistake(simc(replace(RAMP, gain=5 * SLOPE)), "Divide the rate by the size of the step."),
    ],
)

FAN = Process(gain=12, lags=(2.4,), delay=0.6)  # seconds, %, rpm


def fan_log() -> bytes:
    """The bytes of a simulated file, from a logger that started just as the step was made."""
    run = Plant(FAN, 0.05, noise=1, seed=12).manual(25, 15)
    rows = zip(81_200 + 1000 * run.t, 30 + run.u, 640 + run.y, strict=True)
    lines = [f"{t:.0f};{y:.0f};24;{u:.0f}" for t, u, y in rows]
    return "\n".join([LABEL, "tick;A;B;C", *lines]).encode()


model_the_fan = Model(
    FAN,
    tolerance=0.05,
    hints=[
        "Which column could be a speed, and which a duty of 55 %?",
        "read_log takes input=, output= and time_unit=, and fit takes initial_input=.",
    ],
    mistakes=[
        Mistake(replace(FAN, gain=12 * 25 / 55), "The duty did not start from zero."),
        Mistake(replace(FAN, lags=(2400,), delay=600), "Those times are still in milliseconds."),
    ],
)


def load_iae(c: Controller) -> float:
    return simulate(TANK, c, 300, setpoint=0, load=1).iae


@cache
def tuned_as_a_lag() -> SeriesPID:
    return advise(fit(read_log(tank_log()), "first-order")).controller.to_series()


class FromAFittingModel(Design):
    """The wrong model meets the limits by luck, so its own settings are singled out.

    Their neighbours are sound designs that a student may reach by hand, and must still pass.
    """

    def _judge(self, answer: Any) -> Verdict:
        verdict, lucky = super()._judge(answer), tuned_as_a_lag()
        c = answer.to_parallel()
        # On a long lag SIMC gives the same Kc τI, whatever τc is.
        any_tau_c = np.isclose(c.kp**2, c.ki * lucky.kc * lucky.tau_i, rtol=1e-6)
        copied = np.allclose((c.kp, c.ki), (lucky.kc, lucky.kc / lucky.tau_i), rtol=0.004)
        if any_tau_c or copied:
            return Verdict(
                "wrong",
                "These settings come from a first-order fit, which says that the level would "
                "settle by itself. Does it? Fit the model that suits a level.",
            )
        return verdict


tune_the_tank = FromAFittingModel(
    [
        Limit("Ms", lambda c: margins(TANK, c).ms, at_most=1.4, advice="Raise τc."),
        Limit("IAE", load_iae, at_most=4, advice="Lower τc."),
    ],
    TANK,
    pi_only=True,
    hints=[
        "A level that ramps needs the integrating model.",
        "advise(your_fit, tau_c=...) shows Ms. Raise τc until Ms is just low enough.",
    ],
    mistakes=[
        Mistake(simc(TANK), "That is the default τc = θ, which is tighter than this job allows."),
        Mistake(SeriesPID(-2.5, 40), "That is robust, but detuned much further than it need be."),
    ],
)

judge_the_logs = Choice(
    {"a": "refuse", "b": "fit", "c": "refuse", "d": "fit"},
    options=("fit", "refuse"),
    hints=[
        "In each log, why did the valve move?",
        "The valve must move for a reason that has nothing to do with the output, and be logged.",
    ],
    mistakes=[
        Mistake({"a": "fit"}, "In a, the valve only answers the output. More days change nothing."),
        Mistake({"b": "refuse"}, "In b, something from outside the loop moved the valve."),
        Mistake({"c": "fit"}, "The swings in c are large, but the loop makes them by itself."),
        Mistake({"d": "refuse"}, "In d, who moved the valve, and was the controller at work?"),
    ],
)

PIPE = Process(gain=0.5, lags=(300, 20), leads=(210,), delay=8)  # seconds, %, kPa


def pressure_log() -> bytes:
    """The bytes of a simulated file, from a step test that jumps and then creeps."""
    run = Plant(PIPE, 1, noise=0.01, seed=12).manual({60: 10}, 1200)
    rows = zip(run.t, 40 + run.u, 250 + run.y, strict=True)
    lines = [f"{t:.0f},{u:.0f},{y:.2f}" for t, u, y in rows]
    return "\n".join([LABEL, "time (s),OP (%),PV (kPa)", *lines]).encode()


tune_the_pipe = Design(
    [
        Limit(
            "Ms",
            lambda c: margins(PIPE, c).ms,
            at_most=1.8,
            advice="Does your model follow the first minute after the step?",
        ),
        Limit(
            "IAE",
            lambda c: simulate(PIPE, c, 4000, setpoint=0, load=1).iae,
            at_most=10,
            advice="Slowing a wrong model down costs too much. Find a better one.",
        ),
    ],
    PIPE,
    pi_only=True,
    hints=[
        "Plot the fit, and look at its residuals just after the step.",
        "Fit log.between(end=...), and stop where the quick rise is over.",
    ],
    mistakes=[
        Mistake(SeriesPID(8, 20), "That is too tight for the quick rise, with its delay."),
        Mistake(SeriesPID(2, 60), "That is robust, but its τI suits the creep and not the rise."),
    ],
)

EXERCISES = (
    read_the_residuals,
    fit_the_gain,
    tune_from_a_ramp,
    model_the_fan,
    tune_the_tank,
    judge_the_logs,
    tune_the_pipe,
)
