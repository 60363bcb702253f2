import numpy as np
import pytest
from scipy.optimize import curve_fit

from pidlab.explorers.step_fit import explore_step_fit, oven_test

REMEDIES = {
    "too low": ("k", 0.05),
    "too high": ("k", -0.05),
    "too early": ("theta", 0.25),
    "too late": ("theta", -0.25),
    "too quickly": ("tau_1", 0.5),
    "too slowly": ("tau_1", -0.5),
}


def first_order(t, tau_1, theta):
    return 15 * (1 - np.exp(-np.maximum(t - theta, 0) / tau_1))


CORNERS = [{"k": 1.7, "tau_1": tau_1, "theta": theta} for tau_1, theta in ((1, 12), (30, 0))]


@pytest.mark.parametrize("start", [{}, *CORNERS])
def test_a_student_who_follows_the_hints_finds_the_oven(start):
    explorer = explore_step_fit().set(**start)
    for _ in range(200):
        moves = [move for hint, move in REMEDIES.items() if hint in explorer.readout.sentence]
        if not moves:
            break
        ((name, step),) = moves
        explorer.set(**{name: explorer.values[name] + step})
    assert explorer.readout.sentence.startswith("A fit")
    assert explorer.values == pytest.approx({"k": 1.5, "tau_1": 12, "theta": 3}, abs=0.26)


def test_a_missing_second_lag_goes_into_the_delay_and_the_first_lag():
    test, explorer = oven_test(second_lag=True), explore_step_fit(second_lag=True)
    best, _ = curve_fit(first_order, test.t, test.y, (12, 3))
    assert best == pytest.approx((14.5, 7), abs=0.5)
    assert not explorer.set(k=1.5, tau_1=14.5, theta=7).readout.sentence.startswith("A fit")
    assert explorer.set(tau_1=12, tau_2=6, theta=3).readout.sentence.startswith("A fit")


@pytest.mark.parametrize(
    ("second_lag", "start"), [(False, {}), (True, {"k": 1.5, "tau_1": 12, "theta": 3})]
)
def test_the_misfit_opens_within_a_linear_axis(second_lag, start):
    axes = explore_step_fit(second_lag).set(**start).live.picture["u"]
    assert axes.get_yscale() == "linear"
    assert np.abs(axes.lines[-1].get_ydata()).max() < axes.get_ylim()[1]


@pytest.mark.parametrize(("tau_1", "hint"), [(2, "quickly"), (8, "quickly"), (30, "slowly")])
def test_a_wrong_lag_is_not_blamed_on_the_delay(tau_1, hint):
    assert hint in explore_step_fit().set(k=1.5, theta=3, tau_1=tau_1).readout.sentence
