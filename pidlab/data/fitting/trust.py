"""Whether settings may come from a fit. Each objection names its cause and the next step."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from pidlab.core.numbers import short
from pidlab.core.process import Process
from pidlab.data.fitting.estimates import MOST_DOUBT, estimates_of, strength_doubt
from pidlab.data.fitting.feedback import Feedback
from pidlab.data.fitting.reading import AT_ODDS, Reading, drift_does_as_well
from pidlab.data.fitting.start import start_is_unclear, starts_quietly
from pidlab.data.fitting.symptoms import rings, wanders
from pidlab.data.messages import option, refusal

if TYPE_CHECKING:
    from pidlab.data.fitting.fit import Fit

_LEAST_R_SQUARED = 0.5
_NEW_TEST = "hold the input until the output is steady, step it, wait, and step it back"
_NO_SETTINGS = "No trustworthy model, so no settings: "
_SOMETHING_ELSE = (
    "something other than the input seems to move the output. Leave out the upset with "
    f"{option('start')} and {option('end')}, or record again: {_NEW_TEST}."
)


def weigh(
    f: "Fit",
    chosen: Reading,
    leaders: list[Reading],
    readings: list[Reading],
    feedback: Feedback | None,
    stated: bool,
) -> tuple[tuple[Process, ...], str | None]:
    """Return the processes that the log leaves possible, and any objection to tuning from it.

    Raise if the model hangs on what the input was before the log began: there is then no one fit.
    """
    leaders = [r for r in leaders if r.gain] or [chosen]
    # A free start can mimic any other, so it has a say only where it does better.
    leaders = [r for r in leaders if r.start == chosen.start] or leaders
    objection = _only_reacting(f, feedback) or _ringing(f) or _explains_little(f)
    if not objection and not stated and start_is_unclear(chosen, readings, f.log, feedback):
        if starts_quietly(f.log, chosen):  # so it is not the start that the model fails to explain
            return (), _NO_SETTINGS + _SOMETHING_ELSE
        raise refusal(
            "The log does not show how it starts: the output may be answering an earlier change "
            "of the input, so the gain, and even its sign, is in doubt. If the process was steady "
            f"until the log began, give the input that it had then, as in "
            f"{option('initial_input', 0)} for a heater that was off. If not, record again: "
            f"{_NEW_TEST}."
        )
    objection = (
        objection
        or _unsure(f, leaders, feedback, stated)
        or _no_lead_over_output(f, chosen)
        or _delay_too_long(f, chosen)
        or _coincidence(f, leaders[0])
        or _spoilt(chosen, leaders, stated)
    )
    # An upset that keeps time with the input escapes the intervals, so allow for more.
    g, spread = f.process, min(f.estimates["delay"].plus_minus, chosen.search.length / 10)
    for second in chosen.shape.lags[1:]:  # it trades with the delay, but has only so much to give
        spread = min(spread, second + estimates_of(chosen.with_one_lag)["delay"].plus_minus)
    doubt = MOST_DOUBT if chosen.filtered else min(strength_doubt(f.estimates), MOST_DOUBT)
    later = spread + chosen.filtered * (g.delay + f.log.sample_time) / 2
    worst = replace(g, gain=g.gain * (1 + doubt), delay=g.delay + later)
    rivals = (worst, *(r.process for r in leaders[:4] if r is not chosen))
    return (*rivals, *_from_cold(f, chosen, readings)), objection and _NO_SETTINGS + objection


def _from_cold(f: "Fit", chosen: Reading, readings: list[Reading]) -> list[Process]:
    """A free start that needs an input far beyond any logged may have taken the input's credit."""
    reach = np.append(f.log.u, 0)
    if chosen.start != "free" or abs(f.initial_input - reach.mean()) < 1.5 * np.ptp(reach):
        return []
    cold = [r for r in readings if r.start != "free" and not (r.earlier_input or r.filtered)]
    return [r.process for r in cold[:1] if r.r_squared > 0.8 and r.gain * chosen.gain > 0]


def _only_reacting(f: "Fit", feedback: Feedback | None) -> str | None:
    """In a loop that only reacts, the input is the controller's answer, and a fit finds that."""
    if feedback is None or (feedback.moved and (feedback.surely or f.r_squared > 0.95)):
        return None
    return (
        "the data look closed-loop, and the loop only cycles or fights upsets. Record a step of "
        "the setpoint that is well clear of those swings, or a step test in manual. If a PID "
        "loop cycles, check the valve for stiction (lesson 13b)."
    )


def _ringing(f: "Fit") -> str | None:
    """A lag can follow the middle of the swings, and its settings then feed them."""
    if f.r_squared > 0.98 or not rings(f.log):
        return None
    return (
        "the output swings to and fro after the step, which no lag does. If the process rings by "
        "itself, read its model off the peaks and tune that (lesson 17). If a controller was on, "
        "log the valve as the input."
    )


def _explains_little(f: "Fit") -> str | None:
    if f.r_squared >= _LEAST_R_SQUARED:
        return None
    return (
        f"the fit is poor (R² {max(f.r_squared, 0):.2f}), and shows no clear response. Check "
        f"{option('input')} and {option('output')}, leave out an upset with {option('start')} and "
        f"{option('end')}, or make a larger step."
    )


def _unsure(
    f: "Fit", leaders: list[Reading], feedback: Feedback | None, stated: bool
) -> str | None:
    gain = f.process.gain
    if feedback and feedback.sign * gain < 0:
        return (
            "the data look closed-loop, and the fitted gain has the opposite sign to the one that "
            "the controller acts on, so the fit describes the controller. Record a larger step of "
            "the setpoint, or a step test in manual."
        )
    if opposite := [r for r in leaders if r.gain * gain < 0]:
        check = f"Leave out any upset with {option('start')} and {option('end')}"
        if stated and opposite[0].start != "rest":
            check = f"Check that {option('initial_input')} is the input from before the first row"
        return (
            "the sign of the gain is uncertain, since a model of the opposite sign fits as well. "
            f"{check}, or record again: {_NEW_TEST}."
        )
    if strength_doubt(f.estimates) > MOST_DOUBT:
        return (
            f"the slope is uncertain (k′ = {f.estimates['slope']}). Make a larger step, and step "
            f"back as well. If an upset is in the way, leave it out with {option('start')} and "
            f"{option('end')}."
        )
    return None


def _no_lead_over_output(f: "Fit", chosen: Reading) -> str | None:
    """If both wander together, row by row, nothing shows which of them is the cause."""
    if chosen.rows_behind > 1 or not wanders(f.log.u):
        return None
    return (
        "the output keeps pace with the input, row by row, so the input may be a controller's "
        f"answer to it. Check {option('input')} and {option('output')}, or record again: "
        f"{_NEW_TEST}."
    )


def _delay_too_long(f: "Fit", chosen: Reading) -> str | None:
    """A late echo of a wandering input is the easier to find by chance, so its limit is lower."""
    watched = f.log.t[-1] - chosen.search.input.times[0]
    if f.process.delay <= (0.25 if wanders(f.log.u) else 0.4) * watched:
        return None
    return (
        f"the fitted delay, {f.log.timed(f.process.delay)}, is a large part of the "
        f"{f.log.timed(watched)} that follow the input's first move, so something else may have "
        f"moved the output. Record for at least {f.log.timed(4 * f.process.delay)} after the step."
    )


def _coincidence(f: "Fit", leader: Reading) -> str | None:
    """Any two wandering signals look related, given the choice of a delay and a lag."""
    if f.r_squared > (0.995 if wanders(f.log.u) else 0.95) or not drift_does_as_well(leader):
        return None
    return (
        "the output may be drifting by itself, since it shows no clear answer to the input's "
        f"moves. Check {option('input')}, or record again with a larger step: {_NEW_TEST}."
    )


def _spoilt(chosen: Reading, leaders: list[Reading], stated: bool) -> str | None:
    """For a model or a start that the user named, and that the log contradicts."""
    if chosen.distance_to(leaders) < AT_ODDS:
        return None
    better = "second-order" if len(leaders[0].shape.lags) > len(chosen.shape.lags) > 0 else "auto"
    unstated = f" without {option('initial_input')}" * (stated and leaders[0].start != "rest")
    return (
        f"the fit is at odds with what follows each move of the input, which shows a delay of "
        f"{short(leaders[0].shape.delay, 2)}. An upset or the wrong model has bent it. Leave out "
        f"the upset with {option('start')} and {option('end')}, or give {option('model', better)}"
        f"{unstated}."
    )
