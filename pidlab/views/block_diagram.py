"""Block diagrams: the feedback loop, a cascade, a Smith predictor and feedforward."""

from collections.abc import Mapping
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from pidlab.views.picture import Picture
from pidlab.views.style import BLUE, INK, draw_arrow

_BLOCK_WIDTH, _BLOCK_HEIGHT, _RADIUS = 1.5, 0.9, 0.16
_UPPER, _LOWER = 1.3, -1.05  # the levels of the disturbance and of the feedback
_SUM = "○"


def draw_feedback_loop(caption: str = "") -> Picture:
    """Draw the loop in the notation of Skogestad (2001), Figure 1.

    >>> draw_feedback_loop("The loop.").caption
    'The loop.'
    """
    picture, axes = _sheet(
        caption,
        (-1.25, 1.95),
        "Block diagram of a feedback loop. The setpoint less the output y is the error e. The "
        "controller c turns it into the input u of the process g, and the disturbance d adds to "
        "the output through g d.",
    )
    compare, controller, process, add, half = 1.3, 3.4, 6.1, 8.0, _BLOCK_WIDTH / 2
    row = {compare: _SUM, controller: "controller\n$c$", process: "process\n$g$", add: _SUM}
    _chain(axes, 0, {0: "", **row, 10.6: ""})
    _block(axes, process, _UPPER, "$g_d$")
    _signs(axes, (compare - 0.28, -0.25), (add - 0.28, -0.25), (add + 0.22, 0.35))
    _signs(axes, (compare + 0.22, -0.38), sign="−")
    _wire(axes, (controller + 0.3, _UPPER), (process - half, _UPPER))
    _wire(axes, (process + half, _UPPER), (add, _UPPER), (add, _RADIUS))
    _wire(axes, (9, 0), (9, _LOWER), (compare, _LOWER), (compare, -_RADIUS))

    signals = {0.5: "setpoint\n$y_s$", 2.0: "error\n$e$", 4.75: "input\n$u$", 9.7: "output\n$y$"}
    for x, name in signals.items():
        _label(axes, x, 0.38, name)
    _label(axes, 4.4, _UPPER + 0.24, "disturbance $d$")
    _label(axes, 4.75, _LOWER + 0.22, "the measurement, fed back")
    return picture


def draw_cascade(inner: str, outer: str, caption: str = "") -> Picture:
    """Draw one loop inside another. ``inner`` and ``outer`` name the two processes.

    >>> draw_cascade("jacket", "reactor", "A cascade.").caption
    'A cascade.'
    """
    picture, axes = _sheet(
        caption,
        (-1.85, 1.45),
        f"Block diagram of a cascade. The outer controller watches the {outer}, and gives the "
        f"setpoint to the inner controller, which watches the {inner} and moves the input u.",
    )
    top = _BLOCK_HEIGHT / 2
    blocks = {1.45: "outer\ncontroller", 4.15: "inner\ncontroller", 6.5: inner, 8.95: outer}
    outer_controller, inner_controller, inner_process, outer_process = blocks

    _chain(axes, 0, {0: "", **blocks, 10.6: ""})
    for x, name in ((inner_process, "inner load"), (outer_process, "outer load")):
        _wire(axes, (x, 1.05), (x, top))
        _label(axes, x, 1.25, name)
    for sensor, level, controller, name in (
        (7.65, -1.1, inner_controller, "inner measurement"),
        (10.1, -1.7, outer_controller, "outer measurement"),
    ):
        _wire(axes, (sensor, 0), (sensor, level), (controller, level), (controller, -top))
        _label(axes, 5.9, level + 0.2, name)
    for x, name in ((0.3, "$y_s$"), (5.3, "$u$"), (10.2, "$y$")):
        _label(axes, x, 0.25, name)
    _label(axes, 2.8, 0.38, f"{inner}\nsetpoint")
    return picture


def draw_smith_predictor(caption: str = "") -> Picture:
    """Draw a controller that acts on a model without the delay, corrected by the model's error.

    >>> draw_smith_predictor("The Smith predictor.").caption
    'The Smith predictor.'
    """
    picture, axes = _sheet(
        caption,
        (-3.05, 0.8),
        "Block diagram of a Smith predictor. The input u drives both the process and a model "
        "without the delay, whose output is g0 u. That signal is delayed and taken "
        "from the measured y. That error, plus g0 u, is fed back to the controller.",
    )
    model, back = -1.35, -2.75
    _chain(axes, 0, {0: "", 1.1: _SUM, 2.7: "controller", 6.4: "process,\nwith delay", 10.6: ""})
    _chain(axes, model, {3.9: "", 5.1: "model,\nno delay", 7.9: "delay\n$e^{-θs}$", 9.6: _SUM})
    _chain(axes, back, {6.5: _SUM})
    _wire(axes, (3.9, 0), (3.9, model), head=False)
    _wire(axes, (9.6, 0), (9.6, model + _RADIUS))
    _wire(axes, (9.6, model - _RADIUS), (9.6, back), (6.5 + _RADIUS, back))
    _wire(axes, (6.5, model), (6.5, back + _RADIUS))
    _wire(axes, (6.5 - _RADIUS, back), (1.1, back), (1.1, -_RADIUS))
    _signs(axes, (0.82, -0.25), (9.85, model + 0.35), (6.75, back + 0.35), (6.9, back - 0.22))
    _signs(axes, (1.32, -0.38), (9.25, model - 0.22), sign="−")
    for x, name in ((0.4, "$y_s$"), (4.5, "$u$"), (10.1, "$y$")):
        _label(axes, x, 0.25, name)
    _label(axes, 6.2, -2.2, "$g_0 u$")
    _label(axes, 8.5, back + 0.22, "model error")
    _label(axes, 3.5, back + 0.22, "what $y$ will be, one delay from now")
    return picture


def draw_feedforward(caption: str = "") -> Picture:
    """Draw a feedback loop to which a measured disturbance adds a move of its own.

    >>> draw_feedforward("Feedforward.").caption
    'Feedforward.'
    """
    picture, axes = _sheet(
        caption,
        (-1.25, 2.75),
        "Block diagram of feedforward. The disturbance d reaches the output y through g d. It is "
        "also measured, and a feedforward block adds its move to that of the feedback controller "
        "to make the input u of the process g.",
    )
    row = {0: "", 1.1: _SUM, 2.7: "controller\n$c$", 4.6: _SUM, 6.7: "process\n$g$", 8.7: _SUM}
    _chain(axes, 0, row | {10.6: ""})
    for x, name in ((4.6, "feedforward\n$c_{ff}$"), (8.7, "$g_d$")):
        _block(axes, x, _UPPER, name, width=1.8)
        _wire(axes, (x, 2.25), (x, _UPPER + _BLOCK_HEIGHT / 2))
        _wire(axes, (x, _UPPER - _BLOCK_HEIGHT / 2), (x, _RADIUS))
        _signs(axes, (x - 0.28, -0.25), (x + 0.22, 0.4))
    _wire(axes, (1.9, 2.25), (8.7, 2.25), head=False)
    _wire(axes, (9.6, 0), (9.6, _LOWER), (1.1, _LOWER), (1.1, -_RADIUS))
    _signs(axes, (0.82, -0.25))
    _signs(axes, (1.32, -0.38), sign="−")
    for x, name in ((0.4, "$y_s$"), (5.35, "$u$"), (10.1, "$y$")):
        _label(axes, x, 0.25, name)
    _label(axes, 3.5, 2.5, "measured disturbance $d$")
    _label(axes, 5.35, _LOWER + 0.22, "the measurement, fed back")
    return picture


def _sheet(caption: str, levels: tuple[float, float], alt: str) -> tuple[Picture, Axes]:
    picture = Picture("a", caption, height=0.1 + 0.73 * (levels[1] - levels[0]))
    picture.alt = alt
    picture["a"].set(xlim=(-0.1, 10.7), ylim=levels, aspect="equal")
    picture["a"].set_axis_off()
    return picture, picture["a"]


def _chain(axes: Axes, y: float, parts: Mapping[float, str]) -> None:
    """Draw blocks and sums from left to right, wired in a row. An empty name is a loose end."""
    reach = {x: {"": 0, _SUM: _RADIUS}.get(name, _BLOCK_WIDTH / 2) for x, name in parts.items()}
    for x, name in parts.items():
        if name == _SUM:
            axes.add_patch(Circle((x, y), _RADIUS, facecolor="white", edgecolor=INK, linewidth=1.4))
        elif name:
            _block(axes, x, y, name)
    for left, right in pairwise(parts):
        _wire(axes, (left + reach[left], y), (right - reach[right], y))


def _signs(axes: Axes, *places: tuple[float, float], sign: str = "+") -> None:
    for x, y in places:
        _label(axes, x, y, sign)


def _block(axes: Axes, x: float, y: float, name: str, width: float = _BLOCK_WIDTH) -> None:
    corner = x - width / 2, y - _BLOCK_HEIGHT / 2
    axes.add_patch(
        Rectangle(corner, width, _BLOCK_HEIGHT, facecolor="#E6F1F8", edgecolor=BLUE, lw=1.6)
    )
    _label(axes, x, y, name)


def _label(axes: Axes, x: float, y: float, text: str) -> None:
    axes.text(x, y, text, ha="center", va="center", size=11.5, color=INK)


def _wire(axes: Axes, *corners: tuple[float, float], head: bool = True) -> None:
    """Join the corners, with an arrowhead at the last."""
    for start, end in pairwise(corners):
        heads = "-|>" if head and end == corners[-1] else "-"
        draw_arrow(axes, complex(*start), complex(*end), INK, heads, width=1.4)
