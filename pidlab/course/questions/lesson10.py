"""Predictions for lesson 10."""

from dataclasses import replace

from pidlab import margins, simc, simulate
from pidlab.core.response import Response
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.explorers.forms import REACTOR
from pidlab.views import Picture

# The reactor itself, with its thermometer and its cycle. The model counts the filter as delay too.
_PLANT, _ALPHA = replace(REACTOR, delay=0.2 + 0.05), 0.125


def new_range() -> Question:
    old_span, new_span = 200, 20
    before = simc(REACTOR).to_series()
    factor = old_span / new_span
    after = replace(before, kc=factor * before.kc)
    room = margins(_PLANT, before, _ALPHA).gain_margin

    def result() -> Picture:
        caption = "The simulated reactor after its feed gets warmer, with each range."
        tunings = {"0 to 200 °C": before, "70 to 90 °C": after}
        runs = {
            name: simulate(_PLANT, c, 34, setpoint=0, load=5, alpha=_ALPHA)
            for name, c in tunings.items()
        }
        return _temperatures(runs, caption)

    return Question(
        "The reactor runs at 80 °C, and its transmitter reads from 0 to 200 °C. For finer "
        "readings, a technician narrows that range, and it now reads from 70 to 90 °C. The "
        "controller works in per cent of span, and nobody touches its boxes. What happens?",
        [
            Option(
                "It carries on as before",
                "The boxes and the reactor are unchanged. But the controller sees per cent of "
                "span, and the number of per cent in a degree has changed.",
                right=factor == 1,
            ),
            Option(
                "It becomes sluggish",
                "A smaller span sounds like less of something. Yet each degree is now a larger "
                "share of the span, so it moves the valve further.",
                right=factor < 1,
            ),
            Option(
                "It becomes unstable",
                f"A degree was {100 / old_span:g} % of the span and is now {100 / new_span:g} %, "
                f"so the true gain is {factor:g} times what it was. "
                f"The real reactor can stand {room:.0f} times, which is more than SIMC's usual 3 "
                "because our allowance for the filter was generous. "
                f"Dividing the typed gain by {factor:g} restores it.",
                right=factor > room,
            ),
        ],
        result,
    )


def setpoint_step() -> Question:
    series = simc(REACTOR).to_series()
    ideal = series.to_ideal()
    forms = {"series": series, "ideal": ideal}
    runs = {form: simulate(_PLANT, c, 40, alpha=_ALPHA) for form, c in forms.items()}
    overshoot = {form: float(run.y.max()) - 1 for form, run in runs.items()}
    extra = overshoot["ideal"] - overshoot["series"]

    def result() -> Picture:
        caption = "The simulated reactor after a setpoint step of 1 °C."
        return _temperatures(runs, caption)

    return Question(
        "One reactor has a series controller with the settings 4, 8 and 6. Its twin has an ideal "
        "controller with the converted settings 7, 14 and 3.43. In both, the derivative acts on "
        "the measurement alone. We raise both setpoints by 1 °C. Which temperature overshoots "
        "more?",
        [
            Option(
                "The series controller's",
                "Its integral time is the shorter. But the integral gain Kc/τI is "
                f"{series.kc / series.tau_i:g} in both, so the integral action is the same.",
                right=extra < -0.02,
            ),
            Option(
                "The ideal controller's",
                "Taking the derivative off the setpoint leaves each form with its own gain, so the "
                f"valve jumps by {ideal.kc:g} % in one and by {series.kc:g} % in the other. The "
                f"overshoots are {100 * overshoot['ideal']:.0f} % and "
                f"{100 * overshoot['series']:.0f} %.",
                right=extra > 0.02,
            ),
            Option(
                "Neither: they are the same",
                "They do share c(s), and under PI control they would match exactly. But c(s) says "
                "how the valve answers the measurement, and the setpoint bypasses part of it.",
                right=abs(extra) <= 0.02,
            ),
        ],
        result,
    )


def _temperatures(runs: dict[str, Response], caption: str) -> Picture:
    return plot_outputs(runs, caption, "time (min)", "temperature change (°C)")
