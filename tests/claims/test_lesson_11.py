"""Every piece of advice in lessons 11 and 11b and their sheet, followed on many processes."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from pidlab import Process, SeriesPID, margins, oscillation, simc, simulate, step_response, ultimate
from pidlab.course.sheet import exercises_of
from pidlab.explorers import EXCHANGER
from pidlab.plant import (
    MysteryPlant,
    Plant,
    ramp_test,
    reaction_curve,
    read_peak,
    relay_test,
    try_gain,
)
from pidlab.rules import (
    BATCH,
    overshoot_rule,
    primer_reaction_curve,
    primer_ultimate,
    tyreus_luyben,
)

SETTLING = [g for g in BATCH if not g.integrators][::2]
# Every seventh process reaches each family. Half of them get a negative gain.
SOME = [g * (-2) ** (n % 2) for n, g in enumerate((*BATCH[::7], Process(delay=1)))]


@cache
def step_trend(g):
    t_end = g.delay + 3 * (sum(g.lags) + sum(pair.tau for pair in g.complex_lags))
    t = np.linspace(0, t_end, 6000)
    return t, step_response(g, t_end).y_at(t) / g.gain


def time_of(g, share):
    t, y = step_trend(g)
    return float(t[np.argmax(y >= share)])


def ms_by_ruler(g, early=0.28, late=0.63, two_points=True, wait=True):
    t_28, t_63 = time_of(g, early), time_of(g, late)
    theta = max(two_points * (t_63 - 1.5 * (t_63 - t_28)), wait * time_of(g, 0.01))
    return margins(g, simc(Process(g.gain, max(t_63 - theta, 0), delay=theta))).ms


def test_two_points_give_a_robust_loop_even_when_misread_by_one_per_cent():
    assert max(map(ms_by_ruler, SETTLING)) < 1.8
    assert max(ms_by_ruler(g, 0.27, 0.64) for g in SETTLING) < 2


def test_the_wait_alone_often_gives_a_fragile_loop():
    assert np.mean([ms_by_ruler(g, two_points=False) > 2 for g in SETTLING]) > 0.4


def test_beside_a_long_lag_two_points_need_the_wait_as_a_floor():
    g = Process(lags=15, delay=1)
    assert ms_by_ruler(g, 0.275, 0.64, wait=False) > 3
    assert ms_by_ruler(g, 0.275, 0.64) < 1.7


@pytest.mark.parametrize(
    "g", [Process(complex_lags=[(1, 0.2)], delay=1), Process(lags=(50, 2), leads=20, delay=1)]
)
def test_a_trend_that_overshoots_or_jumps_and_creeps_can_give_an_unstable_tuning(g):
    assert ms_by_ruler(g) == math.inf


@pytest.mark.parametrize("seed", range(8))
def test_two_points_survive_noise_and_the_score_leads_on_from_them(seed):
    plant = MysteryPlant(seed)
    model = reaction_curve(plant, 10, 800, two_points=True).model
    first, bolder = (plant.score(simc(model, share * model.delay)) for share in (1, 0.8))
    assert first.ms < first.simc_ms
    assert bolder.points > first.points


def test_the_primers_step_rule_is_robust_up_to_a_delay_of_2_8_lags():
    for ratio in np.geomspace(0.01, 6, 16):
        g = Process(-3, lags=1 / ratio, delay=1)
        assert (margins(g, primer_reaction_curve(g)).ms < 2) == (ratio < 2.8)
        if ratio < 2.8:
            assert margins(g, primer_reaction_curve(g, derivative=True), 0.1).ms < 2


def test_the_primers_step_rule_is_robust_on_its_own_reading_of_other_shapes():
    for g in SETTLING:
        wait = time_of(g, 0.01)
        model = Process(g.gain, time_of(g, 0.63) - wait, delay=wait)
        if model.lags and wait < 2.8 * model.lags[0]:
            assert margins(g, primer_reaction_curve(model)).ms < 2


@pytest.mark.parametrize("lag", [0, 2, 8])
@pytest.mark.parametrize(("ratio", "delays"), [(1, (2, 2)), (4, (1, 3)), (10, (3, 1))])
def test_gain_from_the_steeper_slope_and_integral_time_from_the_gentler(lag, ratio, delays):
    sides = [
        Process(slope, lag, delay=delay, integrators=1)
        for slope, delay in zip((-0.04, -0.04 / ratio), delays, strict=True)
    ]
    steep, gentle = (ramp_test(Plant(g, 0.25, noise=0.02), 10, 4, 260).model for g in sides)
    kc = 0.5 / (steep.gain * max(steep.delay, gentle.delay))
    c = SeriesPID(kc, 4 / (gentle.gain * kc))
    for g in sides:
        assert oscillation(g, c).kind == "none"
        assert margins(g, c).ms < 1.8
        halved = replace(c, tau_i=max(c.tau_i / 2, 8 * max(steep.delay, gentle.delay)))
        assert oscillation(g, halved).kind == "none"


def test_either_slope_alone_fails_in_the_other_direction():
    heating, cooling = (Process(slope, delay=2, integrators=1) for slope in (0.04, 0.01))
    assert not margins(heating, simc(cooling)).stable
    assert oscillation(cooling, simc(heating)).kind == "slow"


def test_the_multipliers_are_bold_and_can_be_unstable():
    for terms in ("P", "PI", "PID"):
        ms = [margins(g, primer_ultimate(ultimate(g), terms), 0.1).ms for g in SOME]
        assert min(ms) > 1.8
        assert np.median(ms) > 2.4
    two_long_lags = Process(lags=(50, 50), delay=1)
    assert not margins(two_long_lags, primer_ultimate(ultimate(two_long_lags))).stable


@pytest.mark.parametrize("aim", [0.2, 0.3, 0.57])
def test_one_overshoot_of_20_to_30_per_cent_gives_a_robust_loop(aim):
    worst = 0
    for g in SOME[::2]:
        limit, low, high = ultimate(g), 0.0, 1.0
        for _ in range(12):
            gain = (share := math.sqrt(low * high) or high / 4) * limit.gain
            run = simulate(g, SeriesPID(gain), g.delay + 12 * limit.period)
            b = 1 if g.integrators else 1 - 1 / (1 + gain * g.gain)
            overshoot = run.y.max() / b - 1
            if abs(overshoot - aim) < 0.02:
                break
            low, high = (share, high) if overshoot < aim else (low, share)
        peak_time = run.t[run.y >= run.y.max() - 1e-9][-1]
        worst = max(worst, margins(g, overshoot_rule(gain, overshoot, peak_time, b)).ms)
    assert worst < 1.85 if aim <= 0.3 else worst > 2


def mild_overshoot(g):
    """The gain, overshoot, peak time and b of a P-controlled step that overshoots by a quarter."""
    limit = ultimate(g)
    low, high = 0.0, limit.gain
    for _ in range(10):
        gain = (low + high) / 2
        run, b = simulate(g, SeriesPID(gain), 4 * limit.period), 1 - 1 / (1 + gain * g.gain)
        overshoot = run.y.max() / b - 1
        low, high = (gain, high) if overshoot < 0.25 else (low, gain)
    return gain, overshoot, run.t[run.y.argmax()], b


def test_a_second_long_lag_defeats_the_multipliers_and_not_one_overshoot():
    g = replace(EXCHANGER.process, lags=(40, 40))
    limit = ultimate(g)
    tunings = primer_ultimate(limit), tyreus_luyben(limit), overshoot_rule(*mild_overshoot(g))
    assert [margins(g, c).ms for c in tunings] == pytest.approx([9, 2.5, 1.5], abs=0.05)


def test_with_one_lag_the_delay_is_three_to_five_tenths_of_the_time_to_the_peak():
    shares = [1 / mild_overshoot(Process(lags=lag, delay=1))[2] for lag in (0.1, 0.7, 8, 100)]
    assert shares == pytest.approx([0.5, 0.43, 0.305, 0.3], abs=0.015)


def test_raising_the_gain_by_half_takes_three_trials_on_the_exchanger():
    first, second, third = (read_peak(try_gain(EXCHANGER, kc, 5, 200)) for kc in (1, 1.5, 2.3))
    assert first.overshoot < second.overshoot < 0.2 < third.overshoot < 0.3


def test_a_test_stopped_at_the_first_trough_gives_nearly_the_same_settings():
    for gain in (2, 3, 4):
        trial = try_gain(replace(EXCHANGER, noise=0), gain, 5, 300)
        peak, y = read_peak(trial), trial.run.y
        final = 0.45 * (y.max() + y[np.argmax(y) :].min())
        assert final / 5 == pytest.approx(peak.b, rel=0.05)
        c = overshoot_rule(gain, y.max() / final - 1, peak.time, final / 5)
        assert margins(EXCHANGER.process, c).ms < 1.8


def test_the_relay_finds_ku_to_about_a_quarter():
    for g in SOME:
        exact = ultimate(g)
        size = math.copysign(1, g.gain)
        found = relay_test(Plant(g, exact.period / 100), size, 12 * exact.period).ultimate
        assert found.gain == pytest.approx(exact.gain, rel=0.28)


def test_the_model_from_the_cycle_serves_only_a_process_with_one_lag():
    def ms(g):
        limit = ultimate(g)
        w = math.tau / limit.period
        lag = math.sqrt((g.gain * limit.gain) ** 2 - 1) / w
        model = Process(g.gain, lag, delay=(math.pi - math.atan(w * lag)) / w)
        return margins(g, simc(model)).ms

    assert all(ms(Process(-2, lag, delay=1)) < 1.71 for lag in (0.1, 1, 10, 100))
    assert ms(Process(lags=(200, 200), delay=1)) == math.inf


def test_the_lessons_advice_passes_the_sheets_designs():
    *_, both_directions, unknown = exercises_of("11")
    for tau_i in (35, 72, 80):  # the rule halved, the rule, and the most that the sheet names
        assert both_directions.judge(SeriesPID(2.8, tau_i)).status == "right"
    plant = MysteryPlant(7)
    for _ in range(3):  # each test has fresh noise
        assert (
            unknown.judge(simc(reaction_curve(plant, 10, 800, two_points=True).model)).status
            == "right"
        )


@pytest.mark.parametrize("seed", range(3))
def test_a_change_of_ten_noise_bands_is_enough_for_two_points(seed):
    for g in SETTLING[seed::6]:
        t_end = 2 * g.delay + 6 * (sum(g.lags) + sum(pair.tau for pair in g.complex_lags))
        plant = Plant(g, t_end / 600, noise=abs(g.gain) / 10 / 4, seed=seed)
        points, wait = (reaction_curve(plant, 1, t_end, two_points=b).model for b in (True, False))
        model = points if points.delay >= wait.delay else wait
        assert margins(g, simc(model)).ms < 2, g
