"""The simulations behind Figures 3 to 13 of Skogestad (2001).

The processes, settings and loads are those that the captions and the text state. Where a caption
names only a table, the choice of its rows is ours, and so is the length of each run.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from pidlab.core.controller import ALPHA, SeriesPID
from pidlab.core.process import Process
from pidlab.core.response import Response
from pidlab.core.simulation import simulate
from pidlab.paper.cases import Case, cases
from pidlab.paper.processes import DOUBLE_INTEGRATING, FIRST_ORDER, SECOND_ORDER, SLOW
from pidlab.rules.registry import ByRule
from pidlab.rules.simc import simc


class Steps(NamedTuple):
    """What happens in a figure, in the order of `simulate`'s arguments."""

    t_end: float = 40
    setpoint: float = 1
    load: float = 0.5
    load_time: float = 20
    alpha: float = ALPHA


STEPS = {
    3: Steps(),
    4: Steps(60, load=10),
    5: Steps(),
    6: Steps(),
    7: Steps(80, load=0.1, load_time=40),
    8: Steps(),
    9: Steps(20, load=2, load_time=10),
    10: Steps(50, load=2, load_time=10),
    11: Steps(80, load=0),
    12: Steps(240, setpoint=0, load=-1, load_time=0),
    13: Steps(alpha=0.5),  # with this filter, the derivative term is eq. (58)
}


def figure(number: int) -> dict[str, Response]:
    """The labelled responses in one of Figures 3 to 13. `paper_figure` draws them.

    >>> list(figure(7))
    ['SIMC PID', 'SIMC PD']
    """
    if number not in STEPS:
        raise ValueError(
            f"Figure {number!r:.20} is no simulation of a loop. Give a number from 3 to 13."
        )
    return ByRule((name, simulate(*case, *STEPS[number])) for name, case in _loops(number).items())


def _loops(number: int) -> dict[str, Case]:
    if number in (5, 8, 10):
        return cases({5: 2, 8: 4, 10: 7}[number])
    if number == 6:
        return {
            name: case for name, case in cases(3).items() if name in ("SIMC", "IMC PI", "ZN PI")
        }
    if number == 9:
        rows = cases(6)
        g, by_rule = rows["SIMC PID"]
        as_printed = Case(g, replace(by_rule.to_series(), tau_i=g.lags[0]))
        return {"SIMC PI": rows["SIMC PI"], "SIMC PID": as_printed, "ZN PI": rows["ZN PI"]}
    g, controllers = _tunings(number)
    return {name: Case(g, c) for name, c in controllers.items()}


def _tunings(number: int) -> tuple[Process, dict[str, SeriesPID]]:
    if number == 3:
        speeds = {"fast, eq. (12)": SECOND_ORDER.delay, "slow, eq. (13)": 2.75}
        return SECOND_ORDER, {name: simc(SECOND_ORDER, t).to_series() for name, t in speeds.items()}
    if number == 4:
        return SLOW, {f"τI = {tau_i}": SeriesPID(15, tau_i) for tau_i in (30, 8, 4, 2)}
    if number == 7:
        pid = simc(DOUBLE_INTEGRATING).to_series()
        return DOUBLE_INTEGRATING, {"SIMC PID": pid, "SIMC PD": replace(pid, tau_i=math.inf)}
    if number == 11:
        return SLOW, {f"Kc = {kc}": SeriesPID(kc, 4) for kc in (15, 30, 3)}
    if number == 12:
        before, period = SeriesPID(-0.5, 1), 51
        slope = (math.tau / period) ** 2 * before.tau_i / before.kc  # eq. (54)
        after = SeriesPID(7.7 * before.kc, 24 * before.tau_i)
        return Process(slope, integrators=1), {"before": before, "after": after}
    pi = simc(FIRST_ORDER).to_series()
    return FIRST_ORDER, {"with eq. (58)": replace(pi, tau_d=FIRST_ORDER.delay / 2), "PI alone": pi}
