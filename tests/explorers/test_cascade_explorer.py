from itertools import product

import pytest

from pidlab import Process, half_rule, simc
from pidlab.explorers.cascade import JACKET, REACTOR, explore_cascade
from pidlab.plant import Plant, cascade


def test_the_readout_describes_a_long_run():
    explorer, plant = explore_cascade(), Plant(JACKET, 0.1, limits=(-50, 50))
    steps = [{"inner_load": 4}, {"outer_load": 8}, {"setpoint": 1}]
    upsets = zip(explorer.controls["upset"].options, steps, strict=True)
    for (upset, step), tau_c, retune in product(upsets, (0.5, 4, 10), (False, True)):
        said = explorer.set(tau_c=tau_c, upset=upset, retune=retune).readout
        outer = simc(half_rule(Process(lags=tau_c if retune else 0.5, delay=0.5) * REACTOR))
        iae = cascade(plant, REACTOR, simc(JACKET, tau_c), outer, 500, **step).outer.iae
        assert said.numbers["IAE"] == pytest.approx(iae, rel=0.005)
        single = said.numbers["IAE of the single loop"]
        assert ("times the error" in said.sentence) == (single > 1.05 * iae)
        if "load" in upset:
            assert single == pytest.approx(4 * 22 / (22 / 9), rel=0.001)  # d τI / Kc


def test_a_slow_inner_loop_spoils_all_but_the_benefit_for_inner_loads():
    explorer = explore_cascade()
    assert explorer.readout.numbers["speed ratio"] == 5.5
    assert "at least five times" in explorer.readout.sentence
    for upset in explorer.controls["upset"].options:
        for retune in (False, True):
            fast, slow = (
                explorer.set(tau_c=tau_c, upset=upset, retune=retune).readout for tau_c in (0.5, 10)
            )
            assert fast.numbers["IAE"] < fast.numbers["IAE of the single loop"]
            assert slow.numbers["IAE"] > fast.numbers["IAE"]
            assert ("does worse" in slow.sentence) == ("inner load" not in upset)


def test_the_lower_panel_shows_the_jacket_and_what_the_outer_controller_asks_of_it():
    explorer = explore_cascade()
    for upset, at_rest in zip(explorer.controls["upset"].options, (0, -8, 2), strict=True):
        lines = explorer.set(upset=upset).live.picture["u"].lines
        assert [line.get_ydata()[-1] for line in lines] == pytest.approx([at_rest] * 3, abs=0.01)
    jacket, _, asked = (line.get_ydata()[0] for line in lines)
    assert (jacket, asked) == pytest.approx((0, 20.25 / (0.5 * 5.5)), rel=0.01)  # the outer Kc
