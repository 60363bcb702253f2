"""A figure that shows itself in a notebook, without pyplot and its global state."""

import base64
import html
import io
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from pidlab.views.alt_text import describe_figure
from pidlab.views.style import SHARPNESS, WIDTH

PIXELS_PER_INCH = 100
_SYMBOL = re.compile(r"\b(τ[cID012]|K[cuIPD]|M[st]|P[u0]|ω(c|180))\b")


class Picture:
    """Named panels with a caption.

    Parameters
    ----------
    layout
        One letter for each panel, with ";" between rows: "y;u" stacks two panels, and "ym;um"
        adds a tall one beside them. ``picture["y"]`` is then an ordinary Matplotlib ``Axes``.
    caption
        Plain text, shown under the picture.
    height
        In inches. The width is the same for every picture in the course.
    options
        Passed to Matplotlib's ``subplot_mosaic``, such as ``width_ratios``.

    Attributes
    ----------
    alt
        What a screen reader says of the picture. If it is empty, the caption serves, or else a
        description of the axes and the labelled curves.
    """

    def __init__(
        self, layout: str = "a", caption: str = "", height: float = 3.6, **options: Any
    ) -> None:
        self.caption, self.alt = caption, ""
        self.repaint: Callable[[], None] | None = None  # set by whoever moves its artists
        self.figure = Figure(
            (WIDTH, height), PIXELS_PER_INCH * SHARPNESS, facecolor="white", layout="constrained"
        )
        self.canvas = FigureCanvasAgg(self.figure)
        self._panels = self.figure.subplot_mosaic(layout, **options)

    def __getitem__(self, panel: str) -> Axes:
        return self._panels[panel]

    def legend(self, columns: int = 5) -> None:
        """List every labelled curve once, above the panels, where it hides nothing."""
        entries: dict[str, Any] = {}
        for axes in self._panels.values():
            handles, labels = axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        self.figure.legends.clear()  # a reader may add a curve, and ask again
        if entries:
            handles, labels = list(entries.values()), list(entries)
            self.figure.legend(handles, labels, loc="outside upper center", ncols=columns)

    def image(self) -> Image.Image:
        """What was last drawn."""
        if self.repaint:
            self.repaint()
        return Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB")

    def description(self) -> str:
        """The picture's alt text."""
        return self.alt or self.caption or describe_figure(self.figure)

    def __repr__(self) -> str:
        return "<picture>"

    def _ipython_display_(self) -> None:
        self.canvas.draw()
        data, metadata = png_bundle(self.image(), self.description())
        display(data | {"text/plain": repr(self)}, metadata=metadata, raw=True)
        if self.caption:
            caption = {"text/plain": self.caption, "text/html": caption_html(self.caption)}
            display(caption, raw=True)


def caption_html(text: str) -> str:
    return f'<p class="pidlab-caption"><em>{as_html(text)}</em></p>'


def as_html(text: str) -> str:
    """Escape text, and set the course's symbols, typed as Kc or τI, with proper subscripts."""
    escaped = html.escape(text).replace("$", "<span>$</span>")  # or MathJax would pair them up
    return _SYMBOL.sub(lambda symbol: f"{symbol[0][0]}<sub>{symbol[0][1:]}</sub>", escaped)


def png_text(image: Image.Image) -> str:
    """The image as a PNG file, in base 64."""
    file = io.BytesIO()
    # A palette makes the notebooks a third of the size. This method keeps white exactly white.
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, "PNG")
    return base64.b64encode(file.getvalue()).decode()


def png_bundle(image: Image.Image, description: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata with which Jupyter shows an image at the course's width.

    JupyterLab ignores the alt text in a PNG's metadata, so the image also comes as HTML.
    """
    png, width = png_text(image), image.width // SHARPNESS
    tag = (
        f'<img alt="{html.escape(description)}" width="{width}" style="max-width:100%" '
        f'src="data:image/png;base64,{png}">'
    )
    return {"image/png": png, "text/html": tag}, {"image/png": {"width": width, "alt": description}}
