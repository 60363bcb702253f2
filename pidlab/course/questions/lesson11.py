"""Predictions for lesson 11."""

from dataclasses import replace

from pidlab import Process, margins, oscillation, simc, simulate
from pidlab.course.question import Option, Question, plot_outputs
from pidlab.explorers import EXCHANGER
from pidlab.plant import reaction_curve
from pidlab.views import Picture, Table


def quiet_thermometer() -> Question:
    plants = {"present": EXCHANGER, "quiet": replace(EXCHANGER, noise=EXCHANGER.noise / 10)}
    rows: dict[str, dict[str, float]] = {}
    for reading, two_points in {"first movement": False, "two points": True}.items():
        for thermometer, plant in plants.items():
            model = reaction_curve(plant, 10, 300, two_points=two_points).model
            c = simc(model).to_series()
            row = {"θ": model.delay, "Kc": c.kc, "Ms": margins(plant.process, c).ms}
            rows[f"{reading}, {thermometer} thermometer"] = row
    now, quiet, *_ = rows.values()
    change = quiet["Ms"] - now["Ms"]

    return Question(
        "A colleague takes θ to be the wait until the trend first leaves the noise, which is "
        f"{now['θ']:g} s on our exchanger, and tunes by SIMC. Then a thermometer with a tenth of "
        "the noise is fitted, and the colleague tests and tunes again. The new loop is…",
        [
            Option(
                "more robust",
                "A better instrument should give a better model, and it does get nearer to the "
                "true delay. But SIMC needs the effective delay, which includes the second lag.",
                right=change < -0.1,
            ),
            Option(
                "about as robust",
                "That holds for the two-point reading, whose points lie on the steep part of the "
                "curve. The first movement lies on its flat foot, where the noise decides.",
                right=abs(change) <= 0.1,
            ),
            Option(
                "less robust",
                "The second lag starts the output off gently, and less noise shows that start "
                f"sooner. θ reads {quiet['θ']:g} s, SIMC divides by it, and Ms rises from "
                f"{now['Ms']:.2f} to {quiet['Ms']:.2f}.",
                right=change > 0.1,
            ),
        ],
        lambda: Table(rows, "SIMC from four readings, each judged on the true exchanger."),
    )


def while_cooling() -> Question:
    heating = Process(gain=0.04, delay=2, integrators=1)
    cooling = replace(heating, gain=0.01)
    c = simc(heating).to_series()
    longer = replace(c, tau_i=c.tau_i * heating.gain / cooling.gain)
    swing = oscillation(cooling, c)

    def result() -> Picture:
        caption = "The simulated vessel, on its cooling side, after a load of 1 %."
        runs = {
            rf"$\tau_I$ = {each.tau_i:g} min": simulate(cooling, each, 250, setpoint=0, load=1)
            for each in (c, longer)
        }
        return plot_outputs(runs, caption, "time (min)", "temperature (%)")

    return Question(
        f"We give the vessel SIMC's settings for heating, Kc = {c.kc:g} and τI = {c.tau_i:g} min. "
        "Later the batch needs cooling, where the slope is a quarter as steep. After a load, the "
        "temperature…",
        [
            Option(
                "swings slowly",
                "A gentler slope acts like a lower gain, and on an integrating process that brings "
                f"lesson 06's slow swing. Its period is {swing.period:.0f} min and its damping "
                f"{swing.damping:.2f}. A longer τI removes it, and recovers more slowly.",
                right=swing.kind == "slow",
            ),
            Option(
                "swings quickly",
                "A quick swing comes from too much gain. That is the danger the other way round, "
                "when settings made for cooling meet the steam.",
                right=swing.kind == "fast",
            ),
            Option(
                "creeps back without a swing",
                "Less gain does calm most loops that settle by themselves. Here the process and "
                "the controller both integrate, and it is the gain that damps them.",
                right=swing.kind == "none",
            ),
        ],
        result,
    )
