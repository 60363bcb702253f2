"""Lesson 14's advice, tested by following it."""

import random
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np
import pytest
from families import between

from pidlab import Process, half_rule, simc
from pidlab.explorers.cascade import JACKET, REACTOR
from pidlab.plant import Plant, cascade

S = 1j * np.geomspace(1e-4, 30, 2000)


def response(g):
    lags = np.prod([lag * S + 1 for lag in g.lags], axis=0)
    return g.gain * np.exp(-g.delay * S) / lags / S**g.integrators


def pi_response(c):
    gains = c.to_parallel()
    return gains.kp + gains.ki / S


@dataclass(frozen=True)
class Pair:
    inner: Process
    outer: Process

    def seen(self, tau_c=None):
        closed = Process(lags=tau_c or self.inner.delay, delay=self.inner.delay)
        return half_rule(closed * self.outer)

    @property
    def ratio(self):
        return self.seen().delay / self.inner.delay

    def outer_ms(self, c):
        """With the true inner loop in place of its stand-in."""
        inner = response(self.inner) * pi_response(simc(self.inner))
        return np.abs(1 / (1 + inner / (1 + inner) * response(self.outer) * pi_response(c))).max()

    def iae(self, inner, outer, load):
        t_end = 25 * half_rule(self.inner * self.outer).delay + outer.to_series().tau_i
        plant = Plant(self.inner, self.inner.delay / 4)
        run = cascade(plant, self.outer, inner, outer, t_end, **{load: 1}).outer
        assert abs(run.y[-1]) < 0.3 * np.abs(run.y).max()  # so Ms is that of a stable loop
        return run.iae

    def benefit(self, load):
        single = self.iae(None, simc(half_rule(self.inner * self.outer)), load)
        return single / self.iae(simc(self.inner), simc(self.seen()), load)


@cache
def pairs(low, high):
    rng, found = random.Random(14), []
    for n in range(400):
        inner = Process(gain=rng.choice([2, -2]), lags=between(rng, 0.2, 40), delay=1)
        delay = between(rng, 0.3, 12)
        outer = Process(gain=0.5, lags=delay * between(rng, 1, 30), delay=delay)
        found.append(Pair(inner, outer if n % 4 else Process(0.05, delay=delay, integrators=1)))
    return [pair for pair in found if low <= pair.ratio < high]


def test_five_times_as_fast_is_robust_and_at_least_halves_an_inner_loads_error():
    fast = pairs(5, 99)
    assert max(p.outer_ms(simc(p.seen())) for p in fast) < 1.9
    # The benefit is least where both processes are mostly delay.
    worst = sorted(fast, key=lambda p: p.inner.lags[0] + max(p.outer.lags, default=99))[:6]
    assert min(pair.benefit("inner_load") for pair in worst) > 2
    assert np.median([pair.benefit("inner_load") for pair in fast[:9]]) > 10


def test_three_times_as_fast_is_still_sound():
    middling = pairs(3, 5)
    assert max(p.outer_ms(simc(p.seen())) for p in middling) < 2.2
    assert min(pair.benefit("inner_load") for pair in middling[:15]) > 1


@cache
def corners():
    """Far wider than `pairs`, and with the ratios at the very edges of the lesson's table."""
    lags, delays = (0.2, 2, 8, 30, 1000), (0.05, 0.5, 1, 1.5, 2.5, 3, 3.5, 5)
    return [
        Pair(Process(2, lags=inner, delay=1), Process(0.5, lags=outer * delay, delay=delay))
        for inner, delay, outer in product(lags, delays, (0.5, 8, 300))
    ]


@pytest.mark.parametrize(("ratio", "worst"), [(5, 2.0), (3, 2.4), (0, 3.2)])
def test_the_worst_outer_loops_of_the_table_have_a_long_inner_lag(ratio, worst):
    ms = {p: p.outer_ms(simc(p.seen())) for p in corners() if p.ratio >= ratio}
    assert max(ms.values()) == pytest.approx(worst, abs=0.05)
    assert max(ms, key=ms.get).inner.lags[0] > 8


def test_lengthening_the_outer_tau_c_to_a_ratio_of_five_makes_it_robust():
    for pair in (p for p in corners() + pairs(0, 5) if p.ratio < 5):
        model = pair.seen()
        assert pair.outer_ms(simc(model, 5 * 2 * pair.inner.delay - model.delay)) < 2.05


def test_below_three_a_cascade_can_be_fragile_or_useless():
    slow = pairs(0, 3)
    assert max(p.outer_ms(simc(p.seen())) for p in slow) > 2.2
    worst = min(slow, key=lambda p: p.inner.lags[0] * p.outer.lags[0] if p.outer.lags else 99)
    assert max(worst.benefit("inner_load"), worst.benefit("outer_load")) < 1


def test_even_a_fast_inner_loop_belongs_in_the_outer_model():
    assert max(p.outer_ms(simc(p.outer)) for p in pairs(5, 99)) > 2.5


def test_outer_loads_gain_only_if_the_inner_lag_is_shortened():
    for pair in pairs(0, 99)[:14]:
        if not 0.8 < pair.inner.lags[0] < 1.5:
            assert (pair.benefit("outer_load") > 1) == (pair.inner.lags[0] > 1)


def test_tuning_the_outer_loop_first_leaves_it_slow():
    for pair in pairs(3, 6)[:8]:
        inner = simc(pair.inner)
        early, late = (pair.iae(inner, simc(pair.seen(t)), "outer_load") for t in (10, None))
        assert late < 0.7 * early
    reactor = Pair(JACKET, REACTOR)
    for tau_c, iae in [(10, 60), (None, 22)]:
        c = simc(reactor.seen(tau_c))
        run = cascade(Plant(JACKET, 0.1), REACTOR, simc(JACKET), c, 400, outer_load=8)
        assert run.outer.iae == pytest.approx(iae, abs=0.1)


def test_the_inner_sensor_is_best_soon_after_the_load():
    rng = random.Random(14)
    for _ in range(5):
        first, second = (
            Process(lags=between(rng, 2, 10), delay=between(rng, 0.5, 1)) for _ in "12"
        )
        errors = []
        for inner, outer in [(first, second * REACTOR), (first * second, REACTOR)]:
            model = half_rule(inner)
            settings = simc(model), simc(Pair(model, outer).seen())
            errors.append(cascade(Plant(inner, 0.2), outer, *settings, 200, inner_load=1).outer.iae)
        assert errors[0] < errors[1]


def test_retuned_round_a_slow_inner_loop_the_cascade_wins_on_the_inner_load_only():
    designs = [
        (simc(JACKET, 5), simc(Pair(JACKET, REACTOR).seen(5))),
        (None, simc(half_rule(JACKET * REACTOR))),
    ]
    for upset in ("inner_load", "outer_load", "setpoint"):
        slow, single = (
            cascade(Plant(JACKET, 0.1), REACTOR, *d, 240, **{upset: 1}).outer.iae for d in designs
        )
        assert (slow < single) == (upset == "inner_load")


def test_a_tight_limit_on_the_inner_setpoint_slows_the_reactor_fourfold():
    plant = Plant(JACKET, 0.1, limits=(-50, 50))
    settings = simc(JACKET), simc(Pair(JACKET, REACTOR).seen())
    free, tight, short = (
        cascade(plant, REACTOR, *settings, 80, setpoint=5, setpoint_limits=(-most, most)).outer.y
        for most in (50, 12, 8)
    )
    assert np.argmax(tight > 4.5) / np.argmax(free > 4.5) == pytest.approx(4, abs=0.5)
    assert short.max() < 4
