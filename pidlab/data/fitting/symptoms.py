"""Signs in a log that it is not the clean test that a fit assumes."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.signal import find_peaks

from pidlab.core.numbers import Floats
from pidlab.data.logs.log import Log

# A quiet start could always be a long delay. These shares of a log are believed to be rest: the
# first if only the gain's size is at stake, and the second if its sign is.
SHORT_BASELINE, LONG_BASELINE = 0.03, 0.095
_WINDOW = 9  # rows; a median of so many outvotes four wild ones running


def noise_level(residuals: Floats) -> float:
    """The standard deviation of the part that changes from one sample to the next."""
    return float(np.std(np.diff(residuals)) / np.sqrt(2))


def baseline_share(log: Log) -> float:
    """The share of the log before the input's first large move; none if that is under four rows."""
    first_move = int(np.argmax(np.abs(log.u - log.u[0]) > np.ptp(log.u) / 5))
    return float((log.t[first_move] - log.t[0]) / np.ptp(log.t)) * (first_move >= 4)


def wanders(u: Floats) -> bool:
    """Whether the input roams, rather than dwelling at a few levels as in a step test."""
    return bool(np.sort(np.histogram(u, 20)[0])[-6:].sum() < 0.9 * len(u))


def starts_moving(t: Floats, y: Floats, first_move: float) -> bool:
    """Whether the output was already on its way before the input first moved."""
    before = y[t < first_move]
    if len(before) < 8:
        return False
    early, *_, late = (part.mean() for part in np.array_split(before, 4))
    return bool(abs(late - early) > max(0.07 * np.ptp(y), 4 * noise_level(before)))


def rings(log: Log) -> bool:
    """Whether the output peaks, falls and rises again while the input holds its first step."""
    moves = [*np.flatnonzero(np.abs(np.diff(log.u)) > np.ptp(log.u) / 20) + 1, len(log)]
    if len(moves) < 2 or moves[1] - moves[0] < 2 * _WINDOW:
        return False
    held = log.y[moves[0] : moves[1]]
    y = np.median(sliding_window_view(held, 3), axis=1) - held[0]
    y *= np.sign(y[np.abs(y).argmax()])
    least = max(0.08 * y.max(), 8 * noise_level(np.diff(held)))
    peak = int(y.argmax())
    troughs = find_peaks(-y[peak:], prominence=least)[0]
    # The swing belongs to the step if the rise to the peak is as quick as the fall from it.
    return bool(len(troughs) and peak - np.argmax(y > y.max() / 2) < troughs[0])


def move_after_gap(t: Floats, u: Floats, longest: float) -> int | None:
    """The index of a large move that first shows after more than ``longest`` without a row."""
    moves = np.abs(np.diff(u))
    hidden = np.flatnonzero((np.diff(t) > longest) & (moves > np.ptp(u) / 5))
    return int(hidden[0]) + 1 if len(hidden) else None


def lone_inputs(u: Floats) -> NDArray[np.intp]:
    """The indices of single samples of the input that lie far outside all that last longer."""
    lasting = np.median(sliding_window_view(u, 3), axis=1)
    beyond = np.maximum(u[1:-1] - lasting.max(), lasting.min() - u[1:-1])
    return np.flatnonzero((beyond > np.ptp(lasting) / 2) & (np.ptp(lasting) > 0)) + 1


def out_of_line(y: Floats) -> NDArray[np.bool_]:
    """The samples that lie far from their neighbours. A sharp but true peak is among them."""
    usual = np.median(sliding_window_view(np.pad(y, _WINDOW // 2, "reflect"), _WINDOW), axis=1)
    far = _far_out(y - usual, usual)
    # So many are no faults, but an output that moves fast. Then only the grossest are suspects.
    if far.mean() > 0.15:
        far &= np.abs(y - usual) > 3 * np.ptp(np.quantile(y, [0.1, 0.9]))
    return (far | _stuck_at_a_code(y)) & bool(np.ptp(usual))


def _stuck_at_a_code(y: Floats) -> NDArray[np.bool_]:
    """A sensor that drops out reports one value, such as 0 or −127, for as long as it is out."""
    stuck = np.zeros(len(y), bool)
    for code in (y == y.min(), y == y.max()):
        jumps, edges = np.abs(np.diff(y)), np.diff(code)
        if 0 < code.mean() < 0.2 and not edges.all():
            stuck |= code & (jumps[edges].min() > 4 * np.quantile(jumps[~edges], 0.995))
    return stuck


def unexplained(suspects: NDArray[np.bool_], residuals: Floats, y: Floats) -> NDArray[np.bool_]:
    """Those suspects that a model, fitted without them, misses by far as well."""
    rows = np.arange(len(y))
    nearby = np.interp(rows, rows[~suspects], residuals[~suspects])
    steps = np.where(suspects, residuals - nearby, np.append(0, np.diff(residuals)))
    # A sample that lies between its neighbours is part of a rise, however steep.
    inner = (y[1:-1] - y[:-2]) * (y[2:] - y[1:-1]) > 0
    rising = np.pad(inner & ~suspects[:-2] & ~suspects[2:], 1)
    return suspects & ~rising & _far_out(steps, y[~suspects])


def _far_out(errors: Floats, signal: Floats) -> NDArray[np.bool_]:
    sizes = np.abs(errors)
    notch = min(np.diff(np.unique(signal)), default=0)  # a coarse sensor flickers by so much
    return np.asarray(sizes > max(5 * np.quantile(sizes, 0.75), 0.05 * np.ptp(signal), 1.5 * notch))
