"""The parts from which every plant is drawn, on a sheet 12 units wide and 4.8 high."""

from typing import Any

import numpy as np
from matplotlib.patches import BoxStyle, Circle, FancyArrow, FancyBboxPatch, Polygon, Rectangle

from pidlab.views.picture import Picture
from pidlab.views.style import BLUE, GREEN, INK, RED

Point = tuple[float, float]

WATER, HOT, METAL, PIPE = "#C5E2F4", "#FBDDB0", "#E4E4E4", "#5B6770"
TOP = 4.35  # the highest place for a mark
_SIGNALS = {"input": ("u", BLUE), "output": ("y", "#007A59"), "load": ("d", "#B84F00")}
_SIZE = 12, 4.8


class Sketch:
    """A picture being drawn. ``words`` collects what its input, output and load are called."""

    def __init__(self, caption: str) -> None:
        self.picture = Picture("a", caption)
        self.words: dict[str, str] = {}
        # Narrower than a plot, so that the words can still be read when a phone shrinks it.
        self.picture.figure.set_size_inches(_SIZE[0] / 2, _SIZE[1] / 2)
        self.picture.figure.set_layout_engine("none")
        self._axes = self.picture["a"]
        self._axes.set(position=(0, 0, 1, 1), xlim=(0, _SIZE[0]), ylim=(0, _SIZE[1]))
        self._axes.set_axis_off()

    def mark(self, signal: str, x: float, y: float, words: str, name: str = "") -> None:
        """Label the input, the output or the load, under another ``name`` if one is given."""
        symbol, colour = _SIGNALS[signal]
        self.words[signal] = words
        self.note(x, y + 0.19, f"{name or signal} {symbol}", color=colour, weight="bold", size=11)
        self.note(x, y - 0.19, words, color=INK, size=11)

    def note(self, x: float, y: float, text: str, **look: Any) -> None:
        look = {"color": "#555555", "size": 10, **look}
        self._axes.text(x, y, text, ha="center", va="center", zorder=5, **look)

    def line(self, *points: Point, colour: str = INK, width: float = 1.4, **look: Any) -> None:
        # Everything shares one zorder, so that what is drawn later lies on top.
        xs, ys = zip(*points, strict=True)
        self._axes.plot(xs, ys, color=colour, lw=width, zorder=1, ls="-", **look)

    def shape(self, *corners: Point, fill: str = METAL, edge: str = INK) -> None:
        self._axes.add_patch(Polygon(corners, fc=fill, ec=edge, lw=1.4, joinstyle="round"))

    def disc(self, x: float, y: float, radius: float, fill: str = METAL, edge: str = INK) -> None:
        self._axes.add_patch(Circle((x, y), radius, fc=fill, ec=edge, lw=1.6))

    def box(
        self, corner: Point, far: Point, fill: str = METAL, radius: float = 0.08, level: float = 1
    ) -> None:
        """A body with rounded corners, filled to the share ``level`` of its height."""
        width, height, style = (
            far[0] - corner[0],
            far[1] - corner[1],
            BoxStyle("round", pad=0, rounding_size=radius),
        )
        inside = FancyBboxPatch(corner, width, height, style, fc="white", lw=0)
        contents = Rectangle(corner, width, level * height, fc=fill, lw=0)
        wall = FancyBboxPatch(corner, width, height, style, fill=False, ec=INK, lw=1.6)
        for patch in (inside, contents, wall):
            self._axes.add_patch(patch)
        contents.set_clip_path(inside)

    def pipe(self, *points: Point, fill: str = WATER, arrow: bool = False) -> None:
        """A pipe through the points, with an arrowhead if the flow leaves at its end."""
        for colour, width in ((PIPE, 7), (fill, 4.4)):
            self.line(*points, colour=colour, width=width, solid_capstyle="butt")
        if arrow:
            end, step = np.array(points[-1]), np.subtract(points[-1], points[-2])
            along = step / np.hypot(*step)
            across = 0.19 * along[::-1]
            corners = end + across, end + 0.32 * along, end - across
            self.shape(*map(tuple, corners), fill=PIPE, edge=PIPE)

    def valve(self, x: float, y: float) -> None:
        """The control valve: a bow tie under a diaphragm."""
        self.line((x, y), (x, y + 0.42))
        for side in (-0.36, 0.36):
            self.shape((x, y), (x + side, y + 0.23), (x + side, y - 0.23), fill=BLUE)
        dome = np.linspace(0, np.pi, 20)
        self.shape(
            *zip(x + 0.3 * np.cos(dome), y + 0.42 + 0.22 * np.sin(dome), strict=True), fill=BLUE
        )

    def sensor(self, x: float, y: float, letter: str, probe: Point, colour: str = GREEN) -> None:
        """A bubble with the letter of what it measures, joined to the place where it does so."""
        self.line((x, y), probe)
        self.disc(*probe, 0.05, INK)
        self.disc(x, y, 0.33, "white", colour)
        self.note(x, y - 0.02, letter, color=INK, weight="bold", size=11)

    def load(self, x: float, y: float, dx: float, dy: float) -> None:
        """The broad arrow that shows where the load strikes."""
        head: dict[str, Any] = {
            "head_width": 0.42,
            "head_length": 0.3,
            "length_includes_head": True,
        }
        self._axes.add_patch(FancyArrow(x, y, dx, dy, width=0.17, color=RED, lw=0, **head))

    def stirrer(self, x: float, top: float, bottom: float) -> None:
        self.line((x, top), (x, bottom))
        self.box((x - 0.2, top), (x + 0.2, top + 0.28))
        for side in (-0.45, 0.45):
            self.shape((x, bottom), (x + side, bottom + 0.13), (x + side, bottom - 0.13))

    def motor(self, x: float, y: float) -> None:
        self.box((x - 0.6, y - 0.68), (x + 0.6, y - 0.4))
        self.box((x - 0.8, y - 0.5), (x + 0.8, y + 0.5), BLUE, 0.18)
        self.note(x, y, "motor", color="white", weight="bold")

    def belt(self, left: float, right: float, y: float) -> None:
        self.box((left - 0.4, y - 0.4), (right + 0.4, y + 0.4), "white", 0.4)
        for x in (left, right):
            self.disc(x, y, 0.3)
            self.disc(x, y, 0.04, INK)

    def span(self, left: float, right: float, y: float, text: str) -> None:
        """A dimension line, with words under it."""
        self.line((left, y), (right, y), colour=PIPE, width=1, marker="|", markersize=8)
        self.note((left + right) / 2, y - 0.3, text)


def zigzag(left: float, right: float, y: float, height: float, turns: int) -> list[Point]:
    """The corners of a coil or a spring."""
    xs = np.linspace(left, right, 4 * turns + 1)[1::2]
    return [(left, y), *((x, y + height * (-1) ** i) for i, x in enumerate(xs)), (right, y)]
