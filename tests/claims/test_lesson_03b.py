"""Lesson 03b's own Smith predictor, against closed forms."""

import numpy as np
import pytest
from lesson_cells import cell_with, run_cells

from pidlab import Process, SeriesPID, simulate
from pidlab.explorers.smith_predictor import explore_smith_predictor, is_stable, smith_step

smith = run_cells(cell_with("def smith", "03b"), np=np)["smith"]
TIMES = np.arange(0, 12, 0.005)


def unstable_poles(tau_c, true_delay):
    """Count the roots of τc s + 1 − exp(−s) + exp(−θs) on the right, by the argument principle."""
    s = 1j * np.linspace(0, 40 / tau_c, 100_000)
    loop = 1 + (np.exp(-true_delay * s) - np.exp(-s)) / (tau_c * s + 1)
    return -round(np.unwrap(np.angle(loop))[-1] / np.pi)


@pytest.mark.parametrize("tau_c", [0.2, 1, 3])
def test_with_an_exact_model_the_cell_grants_the_wish(tau_c):
    wish = 1 - np.exp(-np.maximum(TIMES - 1, 0) / tau_c)
    assert smith(tau_c) == pytest.approx(wish, abs=0.01)


@pytest.mark.parametrize("error", [-0.9, -0.5, -0.3, -0.1, 0.1, 0.3, 0.5, 1])
def test_a_tau_c_as_long_as_the_error_in_the_delay_keeps_it_stable(error):
    assert unstable_poles(abs(error), 1 + error) == 0
    errors = abs(smith(abs(error), 1 + error) - 1)
    assert errors[TIMES > 9].max() < 0.6 * errors[(TIMES > 3) & (TIMES < 6)].max()


@pytest.mark.parametrize("true_delay", [0.7, 0.85, 1, 1.15, 1.3])
def test_a_delay_known_to_three_tenths_lets_the_predictor_save_about_a_quarter(true_delay):
    pi = simulate(Process(lags=2, delay=true_delay), SeriesPID(1, 2), 12).iae
    assert 0.65 < abs(1 - smith(0.5, true_delay)).mean() * 12 / pi < 0.8


@pytest.mark.parametrize("true_delay", [0.5, 1.5])
def test_a_hasty_predictor_is_lost_by_a_wrong_delay_either_way(true_delay):
    assert unstable_poles(0.2, true_delay) > 0
    assert abs(smith(0.2, true_delay) - 1)[-400:].max() > 1


@pytest.mark.parametrize(("tau_c", "true_delay"), [(0.2, 0.7), (0.2, 1), (0.3, 1.3), (1, 1.6)])
def test_the_explorer_draws_the_cells_predictor(tau_c, true_delay):
    assert smith_step(tau_c, true_delay) == pytest.approx(smith(tau_c, true_delay), abs=0.02)


@pytest.mark.parametrize("tau_c", [0.1, 0.2, 0.3, 0.5])
@pytest.mark.parametrize("true_delay", [0.4, 0.9, 1.4, 1.6])
def test_the_explorers_verdict_is_that_of_a_long_run(tau_c, true_delay):
    errors = abs(smith(tau_c, true_delay, t_end=60) - 1)
    fading = errors[-2000:].max() < max(errors[4000:6000].max(), 1e-9)
    assert is_stable(tau_c, true_delay) == fading


@pytest.mark.parametrize(
    ("tau_c", "delay", "words"),
    [(0.2, 1, "exact"), (0.2, 0.7, "slow to fade"), (0.2, 1.5, "unstable"), (0.5, 0.7, "settles")],
)
def test_the_explorer_says_what_becomes_of_the_swing(tau_c, delay, words):
    assert words in explore_smith_predictor().set(tau_c=tau_c, delay=delay).readout.sentence
