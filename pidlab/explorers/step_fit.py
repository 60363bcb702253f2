"""Fitting a model to a step test by eye."""

from dataclasses import dataclass, replace

import numpy as np

from pidlab.core.numbers import Floats
from pidlab.core.process import Process
from pidlab.core.response import Response
from pidlab.core.simulation import step_response
from pidlab.views.controls import slider
from pidlab.views.explorer import Explorer, Readout
from pidlab.views.picture import Picture
from pidlab.views.plots import label_loop_axes
from pidlab.views.stops import Stops
from pidlab.views.style import BLUE, GREY, GUIDE, mark_time

_AIR = Process(gain=1.5, lags=(12,), delay=3)  # °C per % of burner, and minutes
_PANEL = replace(_AIR, lags=(*_AIR.lags, 6))
_STEP, _NOISE, _T_END = 10.0, 0.12, 80.0


@dataclass(frozen=True, eq=False)
class StepTest:
    """Samples of the output ``y`` and the input ``u`` at the times ``t``."""

    t: Floats
    y: Floats
    u: Floats


def oven_test(second_lag: bool = False) -> StepTest:
    """Simulate a paint oven whose burner is stepped by 10 %, with a noisy thermometer.

    The output is the rise of the air's temperature or, with ``second_lag``, that of a steel
    panel which the air heats.

    >>> test = oven_test()
    >>> print(test.u[0], test.u[-1])
    0.0 10.0
    """
    t = np.arange(-5, _T_END, 0.25)
    truth = _truth(second_lag)
    noise = np.random.RandomState(2).normal(0, _NOISE, len(t))  # its stream is frozen for good
    return StepTest(t, truth.y_at(t) + noise, _STEP * (t >= 0))


def explore_step_fit(second_lag: bool = False) -> Explorer:
    """Drag k, τ1 and θ until the model lies on `oven_test`; with ``second_lag``, τ2 as well."""
    test, truth = oven_test(second_lag), _truth(second_lag)
    picture = Picture("y;u", height=3.6, height_ratios=(3, 2))
    top, bottom = label_loop_axes(picture, "time (min)", "temperature rise (°C)", "misfit (°C)")
    top.plot(test.t, test.y, ".", color=GREY, markersize=4, label="simulated test")
    top.set(xlim=(test.t[0], _T_END), ylim=(-1, 21))
    mark_time(top, 0, "burner up by 10 %")
    bottom.set(ylim=(-4.2, 4.2), yticks=(-4, -2, 0, 2, 4))
    bottom.axhline(0, **GUIDE)
    (curve,) = top.plot([], [], "-", color=BLUE, label="your model", animated=True)
    (misfit,) = bottom.plot([], [], "-", color=BLUE, linewidth=1.2, animated=True)
    picture.legend()

    def update(k: float, tau_1: float, theta: float, tau_2: float = 0.0) -> Readout:
        model = Process(k, (tau_1, tau_2), delay=theta)
        response = step_response(model, _T_END, _STEP)
        y = response.y_at(test.t)
        curve.set_data(test.t, y)
        misfit.set_data(test.t, test.y - y)
        rms = float(np.sqrt(np.mean((test.y - y) ** 2)))
        numbers = {"typical (RMS) misfit": f"{rms:.2f} °C", "noise alone": f"{_NOISE} °C"}
        if rms < 1.15 * _NOISE:
            return Readout(numbers, "A fit: what is left is noise, with no pattern in it.")
        return Readout(numbers, _hint(response, k, truth))

    controls = {
        "k": slider("k", 1.25, 0.5, 2, 0.05),
        "tau_1": slider("τ1", 8, 1, 30, 0.5),
        "theta": slider("θ", 1, 0, 12, 0.25),
    }
    # On a page, the right answer must be among the stops.
    stops = {
        "k": (0.5, 1, 1.25, 1.4, 1.5, 1.6, 1.75, 2),
        "tau_1": (2, 4, 6, 8, 10, 11, 12, 13, 15, 18, 24, 30),
        "theta": (0, 1, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 12),
    }
    if second_lag:
        controls["tau_2"] = slider("τ2", 0, 0, 12, 0.5)
        stops = {
            "k": (1.25, 1.5, 1.75),
            "tau_1": (8, 10, 12, 14.5, 16, 18),
            "theta": (1, 3, 4, 5, 6, 7, 8),
            "tau_2": (0, 2, 4, 6, 8),
        }
    return Explorer(picture, update, controls, stops=Stops(stops, frames=1500))


def _truth(second_lag: bool) -> Response:
    return step_response(_PANEL if second_lag else _AIR, _T_END, _STEP)


def _hint(model: Response, k: float, truth: Response) -> str:
    """Name the plainest difference between the curves, and leave the remedy to the student."""
    if abs(k / _AIR.gain - 1) > 0.01:
        return f"Your model is heading for too {'low' if k < _AIR.gain else 'high'} a temperature."
    # The two-point method, so that a wrong lag is not blamed on the delay.
    levels = k * _STEP * (1 - np.exp([-1 / 3, -1]))
    t_28, t_63 = np.interp(levels, model.y, model.t) - np.interp(levels, truth.y, truth.t)
    extra_lag = 1.5 * (t_63 - t_28)
    extra_delay = t_63 - extra_lag
    if abs(extra_delay) > max(0.2, abs(extra_lag) / 2):
        return f"Your model sets off too {'early' if extra_delay < 0 else 'late'}."
    if abs(extra_lag) > 0.4:
        return f"Your model climbs too {'quickly' if extra_lag < 0 else 'slowly'}."
    return "Close, but the misfit still has a pattern: compare how the two curves leave zero."
