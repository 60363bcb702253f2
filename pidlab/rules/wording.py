"""The words in which `remedy` describes a loop and a change to it."""

import math

from pidlab.core.controller import Controller, ParallelPID, SeriesPID
from pidlab.core.numbers import short
from pidlab.core.oscillation import POOR_DAMPING, VISIBLE_DAMPING
from pidlab.rules.trials import TriedLoop

_NAMES = {"kc": "Kc", "tau_i": "τI", "tau_d": "τD", "kp": "KP", "ki": "KI", "kd": "KD"}


def in_form_of(like: Controller, c: Controller) -> Controller:
    """A parallel controller is worked on in ideal form, which has the same filter."""
    return c.to_parallel() if isinstance(like, ParallelPID) else c


def praise(now: TriedLoop, quicker: TriedLoop | None) -> str:
    """Say that the loop is fine, and what it gives up."""
    rebounds = POOR_DAMPING <= now.swing.damping < VISIBLE_DAMPING
    motion = "swings back once and settles" if rebounds else "does not oscillate"
    over = round(now.ms, 2) > 2
    verdict = ", a little over 2: these settings will do" if over else ": these settings are fine"
    text = f"The loop {motion}, and Ms is {now.ms:.2f}{verdict}."
    if not now.controller.to_parallel().ki:
        text += " With no integral action, a load leaves an offset."
    if quicker:
        change = instructions(now.controller, in_form_of(now.controller, quicker.controller))
        text += f" If the output creeps back too slowly after a load, {change}."
    return text


def symptom_of(now: TriedLoop, verdict: str) -> str:
    """Say what is wrong."""
    if verdict == "wrong sign":
        return "The controller has the wrong sign, so it pushes the output away from the setpoint"
    if verdict == "unstable":
        return "The loop is unstable"
    if verdict == "fragile":
        return f"The loop is fragile: with Ms = {now.ms:.2f}, a small change could unsettle it"
    period = f"with a period of {short(now.swing.period, 3)}"
    if verdict == "rings":
        return f"The swing, {period}, is the process's own: it rings by itself"
    return f"{verdict.capitalize()} oscillation, {period}"


def cause(old: Controller, new: Controller, verdict: str) -> str:
    """Name the fault by the cure that worked, so that the name cannot be wrong."""
    before, after = old.to_parallel(), new.to_parallel()
    if (before.kp or before.ki) * (after.kp or after.ki) < 0:
        return "Reverse it:"
    if not before.kp:
        return f"The integral action {'needs a gain beside it' if after.kp else 'is too strong'}:"
    a, b = (c if isinstance(c, SeriesPID) else c.to_ideal() for c in (old, new))
    if not math.isclose(a.tau_d, b.tau_d):
        return "Start again from the SIMC rule:"
    if math.isclose(a.kc, b.kc):
        return "The integral action is too strong for this gain:"
    if abs(b.kc) > abs(a.kc):
        return "The gain is too low:"
    if verdict == "slow" and before.ki:
        return "The integral action is too strong, and it grows with the gain:"
    if b.tau_i > a.tau_i * (1 + 1e-9) and not isinstance(old, ParallelPID):
        return "The gain is too high, and a lower gain needs a longer τI:"
    return "The gain is too high:"


def blame_filter(now: TriedLoop, lighter: TriedLoop) -> str:
    """Say that the settings would do, were it not for their derivative filter."""
    blame = f"The derivative filter of {now.alpha:g} τD lags too much for these settings"
    if not lighter.alpha:
        return f"{blame}, which suit only an unfiltered derivative. To live with the filter,"
    way_out = f"a filter of {lighter.alpha:g} τD gives Ms = {lighter.ms:.2f}"
    return f"{blame}. If the noise allows it, {way_out}; if not,"


def instructions(old: Controller, new: Controller, digits: int = 3) -> str:
    """Say which settings to change, and to what."""
    steps = []
    for name, value in vars(new).items():
        before = vars(old)[name]
        if math.isclose(value, before):
            continue
        down, up = ("shorten", "lengthen") if name.startswith("tau") else ("lower", "raise")
        verb = down if value < before else up
        if min(value, before) <= 0 or before == math.inf:
            verb = "set"
        steps.append(f"{verb} {_NAMES[name]} to {short(value, digits)}")
    return " and ".join(filter(None, [", ".join(steps[:-1]), steps[-1]]))


def listed(c: Controller, like: Controller, digits: int) -> str:
    """List the settings, in the form of ``like``."""
    c = in_form_of(like, c)
    return ", ".join(f"{_NAMES[name]} = {short(value, digits)}" for name, value in vars(c).items())
