"""Predictions for lesson 08b."""

from pidlab import Process, half_rule_working, margins, simc, simulate
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.views import Picture


def long_lead() -> Question:
    process = Process(leads=(8,), lags=(10, 0.2), delay=0.2)
    model = half_rule_working(process).model
    controller = simc(model).to_series()
    ms, promised = margins(process, controller).ms, margins(model, controller).ms

    def result() -> Picture:
        plants = {"full process": process, "model": model}
        runs = {name: simulate(g, controller, 2.2) for name, g in plants.items()}
        caption = "A setpoint step, with the same PI settings on both."
        return plot_outputs(runs, caption, "time (min)", "temperature (°C)")

    return Question(
        f"SIMC on this model gives Kc = {controller.kc:g} and τI = {controller.tau_i:g}, and "
        f"promises Ms = {promised:.2f}. On the full process, with its lead of 8, the loop will be…",
        [
            Option(
                "safer than promised",
                "A lead makes the output early, which sounds safe. But it also strengthens quick "
                "waves, and the model has left that out.",
                right=ms < 1.4,
            ),
            Option(
                "about as promised",
                "The rules have worked on every process so far. This lead, though, is over 25 "
                "times the delay, and rule 4 was made for signals that are slow beside the lead.",
                right=1.4 <= ms <= 2,
            ),
            Option(
                "unstable",
                "The process answers a quick move far more strongly than the model does, so the "
                "gain is much too high. Each correction overshoots by more than the last.",
                right=not margins(process, controller).stable,
            ),
        ],
        result,
    )
