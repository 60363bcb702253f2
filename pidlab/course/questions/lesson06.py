"""Predictions for lesson 06."""

from math import pi, sqrt

from pidlab import Process, SeriesPID, oscillation, simulate
from pidlab.course.question import Option, Question, nearest, plot_outputs
from pidlab.paper import SLOW
from pidlab.views import Picture


def _after_a_load(
    g: Process, tunings: dict[str, SeriesPID], minutes: float, caption: str, output: str
) -> Picture:
    load = -5 if g == SLOW else -1
    runs = {name: simulate(g, c, minutes, setpoint=0, load=load) for name, c in tunings.items()}
    return plot_outputs(runs, caption, "time (min)", output)


def much_less_gain() -> Question:
    tunings = {f"$K_c$ = {kc}": SeriesPID(kc, tau_i=4) for kc in (15, 30, 3)}
    swing = oscillation(SLOW, SeriesPID(3, 4))
    caption = "The reactor's temperature after the same load, with τI = 4 min."
    return Question(
        "The reactor swings with Kc = 30 and is calm with Kc = 15. To be safe, the operator goes "
        "on down to Kc = 3, and leaves τI at 4 min. After the same load, the temperature will…",
        [
            Option(
                "creep back without a swing",
                "Under P control, less gain would always be calmer here. But the integral action "
                "now carries the temperature past its setpoint.",
                right=swing.kind == "none",
            ),
            Option(
                "swing again, more slowly",
                f"It swings with a period of {swing.period:.1f} min, and much more widely. A "
                "loop can swing because its gain is too low for its integral time.",
                right=swing.kind == "slow",
            ),
            Option(
                "settle below its setpoint",
                "A low gain leaves a large offset under P control. The integral action removes "
                "the offset at any gain.",
                right=abs(simulate(SLOW, SeriesPID(3, 4), 400, 0, -5).y[-1]) > 0.01,
            ),
        ],
        lambda: _after_a_load(SLOW, tunings, 100, caption, "temperature (°C)"),
    )


def short_lag() -> Question:
    g, now = Process(lags=1, delay=1), SeriesPID(1.2, 1)
    both = SeriesPID(now.kc / 2, 2 * now.tau_i)
    changes = (SeriesPID(2 * now.kc, now.tau_i), SeriesPID(now.kc, 2 * now.tau_i), both)
    before, bolder, longer, lower = (oscillation(g, c) for c in (now, *changes))
    tunings = {"as found": now, r"$\tau_I$ doubled": changes[1], "$K_c$ halved as well": both}
    caption = "The output of exp(−s)/(s + 1) after a load. Twice the gain would leave the page."
    return Question(
        f"Another loop has a lag of 1 min and a delay of 1 min. With Kc = {now.kc:g} and "
        f"τI = {now.tau_i:g} min it swings with a period of {before.period:.1f} min. "
        "Which change stops the swing?",
        [
            Option(
                "Double Kc, and keep τI",
                "The period is over π τI, which suggests a slow swing and too small a Kc τI. But "
                f"this swing is fast, and with twice the gain the loop is {bolder.kind}.",
                right=bolder.kind == "none",
            ),
            Option(
                "Keep Kc, and double τI",
                f"This is the cure for a slow swing. It takes the damping from {before.damping:.2f}"
                f" to only {longer.damping:.2f}, because the gain is still too high.",
                right=longer.kind == "none",
            ),
            Option(
                "Halve Kc, and double τI",
                f"The swing lasts only {before.period:.1f} delays. It is a fast one, and the "
                "first test misses it, because 4.4 is more than π τI. This change brings the "
                f"damping to {lower.damping:.2f}.",
                right=lower.kind == "none",
            ),
        ],
        lambda: _after_a_load(g, tunings, 25, caption, "output $y$"),
    )


def reboiler() -> Question:
    before, period = SeriesPID(kc=-0.5, tau_i=1), 51
    level = Process(gain=4 * pi**2 * before.tau_i / (before.kc * period**2), integrators=1)
    needed = 0.1 * (period / before.tau_i) ** 2
    tried = {f: SeriesPID(before.kc * sqrt(f), before.tau_i * sqrt(f)) for f in (2, 20, 200)}
    damping = {f: oscillation(level, c).damping for f, c in tried.items()}
    tunings = {f"factor {f}": c for f, c in tried.items()}
    caption = "The simulated level after the inflow rises by 1 %. Kc and τI share each factor."
    return Question(
        f"The reboiler swings with a period of {period} min, and τI is {before.tau_i:g} min. "
        "By what factor must the product Kc τI grow to bring the damping up to about 1?",
        nearest(
            needed,
            {
                2: "Doubling a setting feels bold on a running plant, and it does cure a mild "
                f"swing. Here it brings the damping to only {damping[2]:.2f}.",
                20: "This looks ample, but the damping grows only as the square root of Kc τI. "
                f"It reaches {damping[20]:.2f}, and the level still swings.",
                200: f"With 200 the damping is {damping[200]:.2f}, and the swing is gone. The "
                "factor goes as the square of the period.",
            },
        ),
        lambda: _after_a_load(level, tunings, 150, caption, "level (%)"),
    )
