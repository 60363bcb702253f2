"""A Smith predictor whose model has the wrong delay, beside a PI controller."""

from dataclasses import replace

import numpy as np

from pidlab.core.controller import SeriesPID
from pidlab.core.numbers import Floats
from pidlab.core.simulation import simulate
from pidlab.paper.processes import FIRST_ORDER
from pidlab.views.controls import slider
from pidlab.views.explorer import Explorer, Readout
from pidlab.views.loop_panels import move
from pidlab.views.picture import Picture
from pidlab.views.style import CURVES, GUIDE

THETA, T_END, DT = FIRST_ORDER.delay, 12.0, 0.005
TIMES = np.arange(0, T_END, DT)


def smith_step(tau_c: float, delay: float) -> Floats:
    """The output at ``TIMES`` after a setpoint step, when only the model's delay is wrong.

    By eq. (22), the output before the pipe obeys τc z' = 1 − z + z(t − θ) − z(t − delay).
    """
    late, expected = round(delay / DT), round(THETA / DT)
    z = [0.0] * (max(late, expected) + 1)
    for _ in TIMES[1:]:
        z.append(z[-1] + (1 - z[-1] + z[-1 - expected] - z[-1 - late]) * DT / tau_c)
    return np.array(z[len(z) - len(TIMES) - late :][: len(TIMES)])


def is_stable(tau_c: float, delay: float) -> bool:
    """Nyquist's test on the error in the delay, whose loop gain is below 1 beyond ω = 2/τc."""
    s = 1j * np.linspace(0, 2 / tau_c, 4000)
    distance = 1 + (np.exp(-delay * s) - np.exp(-THETA * s)) / (tau_c * s + 1)
    return bool(abs(np.unwrap(np.angle(distance))[-1]) < np.pi)


def explore_smith_predictor() -> Explorer:
    """Change the real delay under a Smith predictor, and find the τc that can bear it."""
    picture = Picture("y", height=3.4)
    axes = picture["y"]
    axes.set(xlim=(0, T_END), ylim=(-0.05, 2), xlabel="time (min)", ylabel="colour $y$")
    axes.axhline(1, **GUIDE)
    smith_line, pi_line = (
        axes.plot([], [], label=label, animated=True, **look)[0]
        for label, look in zip(("Smith predictor", r"PI, $\tau_c$ = 1"), CURVES, strict=False)
    )
    picture.legend()

    def update(tau_c: float, delay: float) -> Readout:
        y = smith_step(tau_c, delay)
        pi = simulate(replace(FIRST_ORDER, delay=delay), SeriesPID(1, 2), T_END)
        move(smith_line, TIMES, y)
        move(pi_line, pi.t, pi.y)
        numbers = {"Smith's IAE": float(abs(1 - y).mean() * T_END), "PI's IAE": pi.iae}
        return Readout(numbers, _verdict(tau_c, delay, y))

    controls = {
        "tau_c": slider("Smith's τc (min)", 0.2, 0.1, 1.5, 0.05),
        "delay": slider("real delay (min)", THETA, 0.4, 1.6, 0.05),
    }
    return Explorer(picture, update, controls)


def _verdict(tau_c: float, delay: float, y: Floats) -> str:
    error = round(delay - THETA, 6)
    if not error:
        return "The model is exact, so the predictor grants the wish."
    if not is_stable(tau_c, delay):
        fate = "is unstable: in the end its swing grows"
    elif abs(y[TIMES > 9] - 1).max() > 0.03:
        fate = "is stable, but its swing is slow to fade"
    else:
        fate = "settles"
    side = "longer" if error > 0 else "shorter"
    return f"The real delay is {abs(error):g} min {side} than the model's. The predictor {fate}."
