"""A jacketed reactor under cascade control, beside the same reactor in a single loop."""

from dataclasses import replace
from typing import Any

from pidlab.core.controller import Controller
from pidlab.core.numbers import short
from pidlab.core.process import Process
from pidlab.plant.cascade_loop import CascadeRun, cascade
from pidlab.plant.imperfect import Plant, Run
from pidlab.rules.reduction import half_rule
from pidlab.rules.simc import simc
from pidlab.views.controls import choice, log_slider, switch
from pidlab.views.explorer import Explorer, Readout
from pidlab.views.loop_panels import LoopPanels, move
from pidlab.views.picture import Picture
from pidlab.views.style import INK

JACKET = Process(gain=2, lags=(4,), delay=0.5)  # °C for each per cent of valve, and minutes
REACTOR = Process(gain=0.5, lags=(20,), delay=2)  # °C for each °C in the jacket

_SHOWN, _SETTLED = 60, 240  # minutes; the IAE counts what is left beyond the picture too
_UPSETS: dict[str, dict[str, Any]] = {
    "steam pressure rises (inner load)": {"inner_load": 4},
    "feed gets warmer (outer load)": {"outer_load": 8},
    "setpoint step": {"setpoint": 1},
}


def explore_cascade() -> Explorer:
    """Slow the inner loop down, with or without retuning the outer one."""
    plant = Plant(JACKET, scan_time=0.1, limits=(-50, 50))

    def respond(inner: Controller | None, outer: Controller, upset: str) -> CascadeRun:
        return cascade(plant, REACTOR, inner, outer, _SETTLED, **_UPSETS[upset])

    single = {upset: respond(None, simc(half_rule(JACKET * REACTOR)), upset) for upset in _UPSETS}
    picture = Picture("y;u", height=3.6, height_ratios=(2, 3))
    panels = LoopPanels(
        picture,
        _SHOWN,
        (-0.6, 1.8),
        (-13, 10),
        ("cascade", "single loop"),
        setpoint=None,
        time="time (min)",
        output="reactor $y$ (°C)",
        input="jacket (°C)",
    )
    (asked,) = picture["u"].plot(
        [], [], ":", color=INK, label="the cascade's jacket setpoint", animated=True
    )
    picture.legend()

    def update(tau_c: float, upset: str, retune: bool) -> Readout:
        assumed = Process(lags=(tau_c if retune else JACKET.delay,), delay=JACKET.delay)
        model = half_rule(assumed * REACTOR)
        run = respond(simc(JACKET, tau_c), simc(model), upset)
        panels.show(_temperatures(run), _temperatures(single[upset]))
        move(asked, run.inner.t, run.inner.setpoints)
        speed = 2 * model.delay / (tau_c + JACKET.delay)
        iae, single_iae = run.outer.iae, single[upset].outer.iae
        numbers = {"speed ratio": speed, "IAE": iae, "IAE of the single loop": single_iae}
        return Readout(numbers, _verdict(single_iae / iae, speed, retune))

    controls = {
        "tau_c": log_slider("inner τc (min)", JACKET.delay, JACKET.delay, 10),
        "retune": switch("retune the outer loop to suit"),
        "upset": choice("upset", _UPSETS),
    }
    return Explorer(picture, update, controls, columns="3fr 2fr")


def _temperatures(run: CascadeRun) -> Run:
    """The reactor's run, with the jacket's temperature as its input."""
    return replace(run.outer, u=run.inner.y)


def _verdict(gain: float, speed: float, retune: bool) -> str:
    result = "The two designs have about the same error."
    if gain > 1.05:
        result = f"The single loop has {short(gain, 2)} times the error of the cascade."
    elif gain < 0.95:
        result = "The cascade now does worse than the single loop."
    if speed >= 5:
        return f"{result} The inner loop is at least five times as fast as the outer."
    if retune:
        return f"{result} The outer loop has slowed down to wait for the inner one."
    return f"{result} The outer loop expects a quicker answer than the inner one gives."
