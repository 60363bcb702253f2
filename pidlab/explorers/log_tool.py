"""Lesson 12's workbench: load a log, choose its columns, judge the fit, and tune."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from PIL import Image

from pidlab.data.fitting.fit import MODELS, Fit, fit
from pidlab.data.logs.layout import Sheet
from pidlab.data.logs.log import Log
from pidlab.data.logs.reading import read_log
from pidlab.data.logs.sources import open_sheet
from pidlab.data.logs.times import DATE_ORDERS
from pidlab.data.messages import printable
from pidlab.explorers.column_preview import preview
from pidlab.explorers.fitted_loop import explore_fitted_loop, typed_number
from pidlab.views.controls import choice, text_box
from pidlab.views.explorer import Explorer
from pidlab.views.fit_plots import plot_fit
from pidlab.views.picture import PIXELS_PER_INCH, as_html, png_bundle
from pidlab.views.still import Live, lettered
from pidlab.views.style import SHARPNESS, WIDTH

_DETECT = "detect"
_ROLES = ("time", "input", "output")
_COLUMNS = (*_ROLES, "setpoint")
_FIRST_PAGE = (*_ROLES, "model", "start", "end", "initial_input", "time_unit")
_MENUS = {
    **{role: [_DETECT] for role in _COLUMNS},
    "model": list(MODELS),
    "time_unit": [_DETECT, "ms", "s", "min", "h", "d", "us", "ns"],
    "date_order": [_DETECT, *DATE_ORDERS],
    "decimal": [_DETECT, ".", ","],
}
_MORE = {
    "setpoint": "its column, if the loop was in automatic",
    "step": "the size of the input's step, if no column has the input",
    "step_time": "when that step was made",
    "sample_time": "the time between rows, if no column gives it",
    "scan_time": "your controller's period, if it differs from the log's",
    "date_order": "for dates such as 01/02/2024",
    "decimal": "the decimal mark in numbers such as 1,250",
    "encoding": "the file's code page, such as cp1251",
    "sheet": "a workbook's sheet, by name",
    "rows": "the first and last row to read, such as 2 500",
}
_NUMBERS = ("start", "end", "initial_input", "sample_time", "scan_time", "step", "step_time")
_STYLE = """<style>
.pidlab-log-tool .widget-tab-contents { padding: 6px }
.pidlab-log-tool .pidlab-words { overflow: auto }
.pidlab-log-tool .pidlab-words > .widget-html-content { min-width: 0; line-height: 1.4 }
.pidlab-log-tool .pidlab-words img { display: block }
</style>"""


class LogTool(Live):
    """Upload or name a log, fit a model to it, and read off the settings for your controller.

    Each box has the name of the option that it stands for, in `read_log`, `fit` or `advise`.
    Keywords fill the boxes, as in ``LogTool("test.csv", output="TI-101", end=600)``.

    Attributes
    ----------
    fit
        The present fit, or None while a message is shown instead.
    tuner
        The explorer on the second page, which moves τc without fitting again.
    """

    def __init__(self, path: str | Path = "", **options: Any) -> None:
        self.fit: Fit | None = None
        self.tuner: Explorer | None = None
        self.controls = {"path": text_box("or name a file", "")} | {
            name: choice(name, _MENUS[name]) if name in _MENUS else text_box(name, "")
            for name in (*_FIRST_PAGE, *_MORE)
        }
        self.upload = widgets.FileUpload(description="Upload a log", layout={"width": "auto"})
        self._source: bytes | str = ""
        self._name, self._busy = "", False
        self._opened: tuple[object, Sheet, list[str]] | None = None
        self._plot: tuple[Image.Image, str] | None = None
        self._lines: list[str] = []
        self._text, self._picture, self._tuning = widgets.HTML(), widgets.HTML(), widgets.VBox()
        self._no_tuning, self._preview = widgets.HTML(), widgets.HTML()
        self.widget = self._layout()
        self.upload.observe(self._take_upload, "value")
        for name, control in self.controls.items():
            control.observe(lambda change, name=name: self.set(**{name: change.new}), "value")
        self.set(path=path, **options)

    def set(self, **values: Any) -> "LogTool":
        """Fill some boxes, as the user might, and fit once. A new ``path`` clears the others."""
        if unknown := values.keys() - self.controls.keys():
            raise ValueError(f"No box is called {min(unknown)}. Use {', '.join(self.controls)}.")
        if "path" in values:
            path = str(values["path"]).strip().strip('"')  # Windows copies a path with quotes
            self._change(values, path, path)
        else:
            self._change(values)
        return self

    def _take_upload(self, change: Any) -> None:
        if change.new:
            file = change.new[0]
            self.upload.value = ()  # or the same file, mended, could not be sent again
            self._change({}, bytes(file["content"]), file["name"])

    def _change(
        self, values: dict[str, Any], source: bytes | str | None = None, name: str = ""
    ) -> None:
        if self._busy:
            return
        self._busy = True
        try:
            if source is not None:
                self._source, self._name, self._opened = source, printable(name), None
                for key, control in self.controls.items():
                    if key in _MENUS:
                        control.options = _MENUS[key]
                    control.value = _MENUS[key][0] if key in _MENUS else ""
            for key, value in values.items():
                self._fill(key, str(value))
            self._refresh()
        finally:
            self._busy = False

    def _fill(self, name: str, text: str) -> None:
        control = self.controls[name]
        if name in _MENUS and text not in control.options:
            control.options = [*control.options, text]  # the reader will judge it
        control.value = text

    def _refresh(self) -> None:
        self._text.value = "Reading and fitting…"
        log, self.fit, problem = None, None, ""
        previous, self.tuner = self.tuner, None
        try:
            options = self._options()
            model, rest, scan = (
                options.pop(key) for key in ("model", "initial_input", "scan_time")
            )
            log = self._read(options)
            self.fit = fit(log, model, rest)
            self.tuner = explore_fitted_loop(self.fit, scan)
        except ValueError as refusal:
            problem = str(refusal)
        self._show_fit(log, problem)
        if self.tuner and previous:  # the controller is still the same one
            self.tuner.set(**{k: v for k, v in previous.values.items() if k != "tau_c"})
        self._no_tuning.value = _paragraphs([f"No settings yet. {problem}"], [])
        self._tuning.children = [self.tuner.widget if self.tuner else self._no_tuning]
        if previous:
            for widget in (previous.widget, *previous.controls.values()):
                _close(widget)

    def _options(self) -> dict[str, Any]:
        texts = {name: control.value.strip() for name, control in self.controls.items()}
        options: dict[str, Any] = {
            name: None if text in ("", _DETECT) else text for name, text in texts.items()
        }
        options |= {name: typed_number(name, texts[name]) for name in _NUMBERS}
        for role in _COLUMNS:
            if (listed := re.match(r"(\d+): ", self.controls[role].value)) is not None:
                options[role] = int(listed[1])
        if texts["rows"]:
            options["rows"] = tuple(map(int, re.findall(r"\d{1,9}", texts["rows"])))
        del options["path"]
        return options

    def _read(self, options: dict[str, Any]) -> Log:
        if not self._name:
            raise ValueError("Upload a log, or type the name of a file and press Enter.")
        key = options.pop("encoding"), options.pop("sheet")
        if self._opened is None or self._opened[0] != key:
            notes: list[str] = []
            self._opened = key, open_sheet(self._source, *key, notes), notes
            listed = [f"{c.position}: {c.name or 'no name'}" for c in self._opened[1].columns]
            for role in _COLUMNS:
                chosen = self.controls[role].value
                self.controls[role].options = [_DETECT, *listed]
                self._fill(role, chosen)
        log = read_log(self._opened[1], **options)
        return replace(log, notes=(*self._opened[2], *log.notes))

    def _show_fit(self, log: Log | None, problem: str) -> None:
        warnings = [f"Warning: {text}" for text in self.fit.warnings.values()] if self.fit else []
        urgent = [problem] * bool(problem) + warnings
        lines = [*self.fit.summary(), *self.fit.notes] if self.fit else []
        if log:
            lines += [
                f"{self._name}: {'. '.join(log.summary()[:2])}.",
                *log.summary()[2:],
                *log.notes,
            ]
        self._lines = urgent + lines
        self._plot = None
        if log:
            picture = plot_fit(self.fit or log, height=2.9)
            picture.canvas.draw()
            self._plot = picture.image(), picture.description()
        self._picture.value = png_bundle(*self._plot)[0]["text/html"] if self._plot else ""
        self._preview.value = preview(self._opened[1]) if self._opened else ""
        self._text.value = _paragraphs(urgent, lines)

    def _layout(self) -> widgets.Widget:
        def grid(cells: list[widgets.Widget], columns: str) -> widgets.Widget:
            look = {"grid_template_columns": columns, "grid_gap": "0 10px"}
            return widgets.GridBox(cells, layout=look)

        style = widgets.HTML(_STYLE, layout={"display": "none"})
        source = grid([self.upload, self.controls["path"]], "150px minmax(0, 1fr)")
        choices = grid([self.controls[name] for name in _FIRST_PAGE], "repeat(4, minmax(0, 1fr))")
        more = [
            cell
            for name, use in _MORE.items()
            for cell in (self.controls[name], widgets.HTML(use).add_class("pidlab-words"))
        ]
        for words in (self._preview, self._picture, self._text, self._no_tuning):
            words.add_class("pidlab-words")
        self._text.layout.max_height = "9.5em"
        return widgets.Tab(
            [
                widgets.VBox([style, source, self._preview, choices, self._picture, self._text]),
                self._tuning,
                grid(more, "1fr 2fr"),
            ],
            titles=["1 Fit", "2 Tune", "More options"],
            layout={"max_width": f"{WIDTH * PIXELS_PER_INCH:.0f}px"},
        ).add_class("pidlab-log-tool")

    def __repr__(self) -> str:
        tuning = self.tuner.readout.lines() if self.tuner else []
        return "\n".join(dict.fromkeys([*self._lines, *tuning]))  # both pages show the warnings

    def still(self) -> tuple[Image.Image, str]:
        nothing = Image.new("RGB", (round(WIDTH * PIXELS_PER_INCH * SHARPNESS), 1), "white"), ""
        image, description = self._plot or nothing
        lines = repr(self).splitlines()
        return lettered(image, lines), " ".join([description, *lines]).strip()

    def for_page(
        self, mentioned: Sequence[float] = (), frames: int | None = None
    ) -> dict[str, Any]:
        """The present log and its fit above the recorded tuner, as `Explorer.for_page` gives it."""
        if not self.tuner:
            raise ValueError(f"A page needs a log that can be tuned on. {self!r}")
        notice = "This is the tuning step. To change the fit or the log, you need the notebook."
        parts = (self._preview.value, self._picture.value, self._text.value)
        preface = f"<p><b>{notice}</b></p>{''.join(parts)}"
        return self.tuner.recorded({"preface": preface}, mentioned, frames)


def _paragraphs(urgent: Sequence[str], lines: Sequence[str]) -> str:
    parts = [*(f"<b>{as_html(line)}</b>" for line in urgent), *map(as_html, lines)]
    return f'<div role="status" style="line-height:1.4">{"<br>".join(parts)}</div>'


def _close(widget: widgets.Widget) -> None:
    """Jupyter keeps every widget, and the figure behind it, until it is closed."""
    for child in getattr(widget, "children", ()):
        _close(child)
    widget.close()
