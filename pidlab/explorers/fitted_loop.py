"""The last step from a log to a controller: choose τc, and read off the settings."""

from functools import cache
from math import isclose

from pidlab.core.numbers import finite
from pidlab.data.advice import advise
from pidlab.data.controllers import scan_time_of
from pidlab.data.fitting.fit import Fit, fit
from pidlab.data.logs.reading import read_log
from pidlab.data.logs.samples import EXCHANGER_UPSET, exchanger_log
from pidlab.data.makers import TARGETS
from pidlab.data.messages import quoted
from pidlab.data.process_advice import Advice
from pidlab.views.controls import choice, log_slider, text_box
from pidlab.views.explorer import Explorer, Readout
from pidlab.views.fit_plots import time_label, trial_load
from pidlab.views.loop_panels import LoopPanels
from pidlab.views.picture import Picture
from pidlab.views.stops import Stops
from pidlab.views.style import span
from pidlab.views.tables import Cell

_ALL_FORMS = "all three forms"


def explore_fitted_loop(result: Fit | None = None, scan_time: float | None = None) -> Explorer:
    """Drag τc on a fitted model; by default that of the simulated heat exchanger."""
    fitted = result or fit(read_log(exchanger_log(), end=EXCHANGER_UPSET))

    @cache
    def default_for(maker: str | None) -> Advice:
        return advise(fitted, scan_time=scan_time, controller=maker)

    usual = default_for(None)
    load_time, load = trial_load(usual)
    reference = usual.respond(2 * load_time, load, load_time)
    picture = Picture("y;u", height=2.7, height_ratios=(3, 2))
    u_range, time = span(0, 1.5 * reference.u), time_label(usual.time_unit)
    panels = LoopPanels(picture, 2 * load_time, (-0.1, 2), u_range, load_time=load_time, time=time)
    panels.reference(reference, "the default")
    picture.legend()

    def update(tau_c: float, target: str, input_span: str, output_span: str) -> Readout:
        maker = None if target == _ALL_FORMS else target
        advice = default = default_for(maker)
        if not isclose(tau_c, default.tau_c):
            advice = advise(fitted, tau_c, scan_time=scan_time, controller=maker)
        panels.show(advice.respond(2 * load_time, load, load_time))
        if maker is None:
            details = [f"{form}: {line}" for form, line in advice.written_forms().items()]
        else:
            settings = advice.settings(
                target,
                input_span=typed_number("The input's span", input_span),
                output_span=typed_number("The output's span", output_span),
            )
            doubts = (f"Not confirmed: {doubt}" for doubt in settings.unconfirmed)
            details = [
                f"{settings.title}: {', '.join(map(str, settings.entries))}",
                f"Action: {settings.action}",
                " ".join([*settings.notes, *doubts]),
            ]
        warnings = [f"Warning: {text}" for text in advice.warnings.values()]
        sentence = warnings[0] if warnings else _verdict(tau_c / default.tau_c)
        notes = [note for note in advice.notes if note not in fitted.notes]
        return Readout(
            _margins(advice),
            sentence,
            (*details, *warnings[1:], *notes),
            {"Default τc": None if advice is default else {"tau_c": default.tau_c}},
        )

    # A maker's usual cycle can be far longer than the whole of a quick process.
    unit = fitted.log.time_unit
    cycle = max(scan_time_of(maker, unit, scan_time) for maker in TARGETS) if unit else 0.0
    controls = {
        "tau_c": log_slider("τc", usual.tau_c, usual.tau_c / 10, max(10 * usual.tau_c, 2 * cycle)),
        "input_span": text_box("input span", ""),
        "target": choice("controller", [_ALL_FORMS, *TARGETS]),
        "output_span": text_box("output span", ""),
    }
    stops = Stops({"input_span": ["", "100"], "output_span": ["", "200"]}, frames=1600)
    return Explorer(picture, update, controls, columns="3fr 2fr", stops=stops)


def typed_number(name: str, text: str) -> float | None:
    """The number in a text box, or None if the box is empty."""
    try:
        return finite(name, float(text)) if text.strip() else None
    except ValueError:
        raise ValueError(f"{name} is {quoted(text)}. Type a number, such as 2.5.") from None


def _margins(advice: Advice) -> dict[str, Cell]:
    m = advice.margins
    if not m.stable:
        return {"GM": "unstable"}
    return {"GM": m.gain_margin, "PM": f"{m.phase_margin:.1f}°", "Ms": f"{m.ms:.2f}"}


def _verdict(relative_tau_c: float) -> str:
    if relative_tau_c < 0.95:
        return "Faster than the default, and less forgiving of an error in the model."
    if relative_tau_c > 1.05:
        return (
            "Smoother than the default: easier on the input, but a load pushes the output further."
        )
    return "About the default, with room for an error in the model. Raise τc for a calmer input."
