"""Whether a fit hangs on a guess about what happened before the log began.

A heater goes to 60 % as the log begins, and is trimmed to 50 % before the temperature has stirred.
Read from rest, the log says that less heat makes it warmer, and that reading fits almost perfectly.
"""

from dataclasses import replace

import numpy as np

from pidlab.core.numbers import Floats
from pidlab.data.fitting.estimates import MOST_DOUBT, estimates_of, strength_doubt
from pidlab.data.fitting.feedback import Feedback
from pidlab.data.fitting.reading import TIE, Reading, best_of, front_runners
from pidlab.data.fitting.symptoms import LONG_BASELINE, SHORT_BASELINE, baseline_share, noise_level
from pidlab.data.logs.log import Log

_FAINTEST_TRACE = 0.01  # of the output's spread; a real plant strays further from any model


def without_needless_freedom(readings: list[Reading], log: Log) -> list[Reading]:
    """Drop the free start where it only papers over the flaws of a model that starts at rest.

    After a single early step it can bend the curve almost anywhere, and no real plant is quite a
    lag. So it may score best, and yet say nothing about the gain.
    """
    free = [r for r in readings if r.start == "free"]
    fixed = [r for r in readings if r.start != "free" and not r.filtered]
    if not free or free[0].score > best_of(fixed).score:
        return readings
    resting = best_of([r for r in fixed if r.start == "rest"])
    stepped = resting.earlier_input != log.u[0]
    close = resting.r_squared > 0.98 and (stepped or _seen_at_rest(resting))
    cold = any(_starts_cold(r, free[0]) for r in fixed)
    if cold or (close and not _moves_suffice(free[0], free)):
        return [r for r in readings if r.start != "free"]
    return readings


def _starts_cold(fixed: Reading, free: Reading) -> bool:
    """Whether an input of 0 until the log began tells the story, and the output starts still."""
    t, y = fixed.search.t, fixed.search.y
    waiting = y[t <= t[0] + free.shape.delay / 2]
    still = len(waiting) > 3 and np.ptp(waiting) < 0.02 * np.ptp(y)
    alike = fixed.gain * free.gain > 0
    return bool(still and alike and fixed.earlier_input == 0 and fixed.r_squared > 0.998)


def start_is_unclear(
    chosen: Reading, readings: list[Reading], log: Log, feedback: Feedback | None
) -> bool:
    if chosen.start == "off" and starts_quietly(log, chosen):
        return True  # it needs a delay as long as a stretch that is believed to be rest
    if chosen.start != "rest":
        free = [r for r in readings if r.start == "free"]
        return _moves_come_too_soon(chosen, log) or not _moves_suffice(chosen, free)
    baseline = baseline_share(log)
    if baseline >= LONG_BASELINE:
        return False
    most = max(1, len(chosen.shape.lags))
    if off := [r for r in readings if r.start == "off" and len(r.shape.lags) <= most]:
        other = best_of([r for r in off if r.filtered == chosen.filtered] or off)
        as_good = other.score < chosen.score + TIE or other.rmse < 1.3 * chosen.rmse
        vouched = feedback is not None and feedback.sign * chosen.gain > 0
        if as_good and other.gain * chosen.gain < 0 and not vouched:
            return True
        if as_good and baseline < SHORT_BASELINE and not 0.3 < abs(other.ratio_to(chosen)) < 1.5:
            return True
    return not _seen_at_rest(chosen)


def _moves_come_too_soon(chosen: Reading, log: Log) -> bool:
    """Whether the input has done all its moving before the output would show an earlier change.

    Only the model's shape then tells the two apart, and one step that overshoots has that shape:
    the rise is put down to the earlier change, and the step is blamed for the fall from the peak.
    """
    moves = log.t[1:][np.diff(log.u) != 0]
    return bool(len(moves) and moves[-1] - log.t[0] < 1.5 * chosen.shape.delay)


def starts_quietly(log: Log, reading: Reading) -> bool:
    """Whether the output stands all but still for a long while before the input moves."""
    share, t, y = baseline_share(log), reading.search.t, reading.search.y
    before = y[t <= t[0] + share * np.ptp(t)]
    return bool(share >= LONG_BASELINE and np.ptp(before) < 0.1 * np.ptp(y))


def _moves_suffice(chosen: Reading, free: list[Reading]) -> bool:
    """Whether the input's moves inside the log leave a mark that no start could have left."""
    if not free or any(r.gain * chosen.gain <= 0 for r in front_runners(free)):
        return False
    alike = [r for r in free if r.filtered == chosen.filtered and len(r.shape.lags) < 2]
    reading = best_of(alike or free)
    response, *background = reading.search.columns(reading.shape).T
    mark = reading.gain * _apart_from(response, background)
    return bool(
        reading.gain * chosen.gain > 0
        and mark.std() > _FAINTEST_TRACE * reading.search.y.std()
        and strength_doubt(estimates_of(reading)) <= MOST_DOUBT
    )


def _seen_at_rest(reading: Reading) -> bool:
    """Whether the gain keeps its sign, clear of the noise, if the output may start on the move."""
    search = replace(reading.search, free_start=True)
    response, level, _, *unforced = search.columns(reading.shape).T
    mark = _apart_from(response, [level, *unforced])
    chance = 2 * noise_level(reading.residuals) * np.linalg.norm(mark)
    return bool(np.sign(reading.gain) * (mark @ search.y) > chance)


def _apart_from(signal: Floats, others: list[Floats]) -> Floats:
    basis = np.array([other / (np.linalg.norm(other) or 1) for other in others]).T
    return np.asarray(signal - basis @ np.linalg.lstsq(basis, signal, rcond=1e-9)[0])
