"""Predictions for lesson 09b."""

from pidlab import margins, simc
from pidlab.course.question import Question, nearest
from pidlab.paper import DOUBLE_INTEGRATING
from pidlab.views import Table, margins_of


def carriage_filter() -> Question:
    g, controller = DOUBLE_INTEGRATING, simc(DOUBLE_INTEGRATING)
    perfect, filtered = (margins(g, controller, alpha) for alpha in (0, 0.1))
    rows = {f"α = {alpha}": margins_of(g, controller, alpha) for alpha in (0, 0.1)}
    return Question(
        f"With θ = 1, τD = 8 and a perfect derivative, the carriage has Ms = {perfect.ms:.2f}. "
        "What is Ms with the usual filter, α = 0.1?",
        nearest(
            filtered.ms,
            {
                2: "A tenth sounds negligible, and it is when τD is shorter than the delay. Here "
                "it is a tenth of eight delays.",
                5: "The filter is a lag of 0.8, which nearly doubles the effective delay. The "
                f"phase margin falls from {perfect.phase_margin:.0f}° to "
                f"{filtered.phase_margin:.0f}°, and Ms rises to {filtered.ms:.1f}.",
                20: "That would be the very edge of stability. The filter does great harm, but "
                f"a gain margin of {filtered.gain_margin:.2f} is left.",
            },
        ),
        lambda: Table(rows, "The same settings, without and with the filter."),
    )
