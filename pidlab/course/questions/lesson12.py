"""Predictions for lesson 12."""

from pidlab import fit, read_log
from pidlab.course.question import Option, Question
from pidlab.data import advise
from pidlab.data.logs.samples import oven_log
from pidlab.views import Table


def two_minutes() -> Question:
    oven = read_log(oven_log(), input=1, output=0, sample_time=5)
    fits = {end: fit(oven.between(end=end), initial_input=20) for end in (120, 300, 1500)}
    doubt = {name: x.plus_minus / x.value for name, x in fits[120].estimates.items()}
    symbols = {"k": "gain", "τ1": "tau_1", "k′": "slope", "θ": "delay"}
    rows = {
        f"{end} s": {symbol: str(f.estimates[name]) for symbol, name in symbols.items()}
        | {"Kc": advise(f).controller.to_series().kc}
        for end, f in fits.items()
    }
    return Question(
        "The oven's lag is 400 s and its delay 30 s, but we must stop the test after 120 s. "
        "Which number will still have a ± of only about 10 %?",
        [
            Option(
                "The gain k",
                "The thermometer is precise, but k says where the temperature will end, and it is "
                f"nowhere near there. The fit knows k only to ±{100 * doubt['gain']:.0f} %.",
                right=doubt["gain"] < 0.15,
            ),
            Option(
                "The lag τ1",
                "The lag shows in how the curve bends, and so early it has hardly begun to bend. "
                f"The fit knows τ1 only to ±{100 * doubt['tau_1']:.0f} %.",
                right=doubt["tau_1"] < 0.15,
            ),
            Option(
                "The ratio k/τ1",
                "A large gain with a long lag draws the same early ramp as a small gain with a "
                "short one. The ramp's slope k′ = k/τ1 and the delay are well known, and for a "
                "lag of over eight delays SIMC needs nothing else. So this test of four delays "
                "gives nearly the same Kc as a long one.",
                right=doubt["slope"] < 0.15,
            ),
        ],
        lambda: Table(
            rows,
            "The same simulated oven test, stopped at three times. At 120 s, k and τ1 come close "
            "only by luck. Rows are 5 s apart, so Kc is for a delay of θ + 2.5 s.",
        ),
    )
