"""What is drawn in each of the paper's figures, against its captions and an independent solver."""

import math

import numpy as np
import pytest
from drawn import curves, guides, legend, shows_all, texts
from reference import slow_simulation

from pidlab import Process, SeriesPID
from pidlab.paper import figure
from pidlab.views import paper_figure

# The process, the load, its time, the filter, and each curve's settings as the paper prints them.
# Those have two or three digits, which is what the tolerance allows for.
PRINTED = {
    3: ("4exp(-0.25s)/((6s+1)(1.2s+1))", 0.5, 20, 0.1, {
        "fast": (3, 2, 1.2), "slow": (0.5, 6, 1.2),
    }),
    4: ("exp(-s)/(30s+1)", 10, 20, 0.1, {f"= {t}": (15, t) for t in (30, 8, 4, 2)}),
    5: ("exp(-s)", 0.5, 20, 0.1, {
        "SIMC": (5e-4, 1e-3), "1.4": (0.16, 0.16 / 0.47), "2": (0.26, 0.26 / 0.85),
        "ZN PI": (0.45, 1.67),
    }),
    6: ("exp(-s)/s", 0.5, 20, 0.1, {"SIMC": (0.5, 8), "IMC PI": (0.59,), "ZN PI": (0.71, 3.33)}),
    7: ("exp(-s)/s^2", 0.1, 40, 0.1, {"PID": (0.0625, 8, 8), "PD": (0.0625, math.inf, 8)}),
    8: ("(-0.3s+1)(0.08s+1)/((2s+1)(s+1)(0.4s+1)(0.2s+1)(0.05s+1)^3)", 0.5, 20, 0.1, {
        "SIMC PI": (0.85, 2.5), "SIMC PID": (1.3, 2, 1.2), "ZN PID": (2.56, 2.65, 0.66),
    }),
    9: ("1/((s+1)(0.2s+1)(0.04s+1)(0.008s+1))", 2, 10, 0.1, {
        "SIMC PI": (3.72, 1.1), "SIMC PID": (17.9, 1, 0.22), "ZN PI": (13.61, 0.468),
    }),
    10: ("(0.17s+1)^2/(s(s+1)^2(0.028s+1))", 2, 10, 0.1, {
        "SIMC PI": (0.296, 13.52), "SIMC PID": (1.397, 2.864, 1.33), "Åström": (0.47, 7.01),
    }),
    11: ("exp(-s)/(30s+1)", 0, 0, 0.1, {f"= {kc}": (kc, 4) for kc in (15, 30, 3)}),
    13: ("exp(-s)/(2s+1)", 0.5, 20, 0.5, {"(58)": (1, 2, 0.5), "PI alone": (1, 2)}),
}  # fmt: skip


def without_delay(g, c, t, load, load_time, alpha):
    """y and u from SciPy, since the reference solver steps one delay at a time."""
    from scipy.signal import step

    s, (n, d) = np.poly1d([1, 0]), (np.poly1d(p.expand()) for p in (g.numerator, g.denominator))
    pi, smoothing = c.kc * (c.tau_i * s + 1), alpha * c.tau_d * s + 1
    feedback, bottom = pi * (c.tau_d * s + 1), c.tau_i * s * smoothing
    closed = d * bottom + n * feedback
    tops = [(pi * smoothing * n, n * bottom), (pi * smoothing * d, -n * feedback)]
    grid = np.linspace(0, t[-1], 2001)

    def at(top, times):
        return np.interp(times, *step((top.c, closed.c), T=grid), left=0)

    return [at(by_setpoint, t) + load * at(by_load, t - load_time) for by_setpoint, by_load in tops]


@pytest.mark.parametrize("number", PRINTED)
def test_a_figure_draws_the_loops_that_its_caption_names(number):
    text, load, load_time, alpha, settings = PRINTED[number]
    g, picture = Process.parse(text), paper_figure(number)
    panels = picture["y"], picture["u"]
    t = np.linspace(0.137, load_time + 6.1, 60)
    drawn = zip(legend(picture), *map(curves, panels), settings.items(), strict=True)
    for label, *lines, (name, printed) in drawn:
        assert name in label
        c = SeriesPID(*printed)
        if g.delay:
            expected = slow_simulation(g, c, t[-1], 1, load, load_time, alpha, 1e-6)(t)
        else:
            expected = without_delay(g, c, t, load, load_time, alpha)
        for line, signal in zip(lines, expected, strict=True):
            assert np.interp(t, *line.get_data()) == pytest.approx(
                signal, abs=0.02 * np.ptp(signal)
            )
        assert lines[0].get_color() == lines[1].get_color()
    assert guides(panels[0]) == {("y", 1), *([("x", load_time)] if load else [])}
    assert [axes.get_ylabel() for axes in panels] == ["output $y$", "input $u$"]
    assert all(map(shows_all, panels))
    assert picture.caption.startswith(f"Figure {number} of Skogestad (2001)")


def test_figure_1_names_every_signal_and_block():
    words = " ".join(texts(paper_figure(1)["a"]))
    assert all(f"${symbol}$" in words for symbol in ("y_s", "u", "y", "d", "c", "g", "g_d"))


def test_figure_2_shows_the_step_and_marks_the_delay_the_lag_and_the_slope():
    picture = paper_figure(2)
    response, tangent, mark = (line.get_xydata().T for line in curves(picture["a"]))
    assert response[1] == pytest.approx(1 - np.exp(-np.maximum(response[0] - 2, 0) / 8), abs=1e-6)
    assert tangent.tolist() == [[2, 10], [0, 1]]
    assert mark.ravel() == pytest.approx([10, 0.632], abs=1e-3)
    assert np.interp([-1, 1], *curves(picture["u"])[0].get_data()) == pytest.approx([0, 1])
    assert {r"$\theta$", r"$\tau_1$", "$k$"} <= set(texts(picture["a"]))


def test_figure_12_swings_with_the_reported_period_until_it_is_retuned():
    picture = paper_figure(12)
    before, after = (line.get_data() for line in curves(picture["y"]))
    falls = before[0][1:][(before[1][:-1] > 0) & (before[1][1:] <= 0)]
    assert np.diff(falls) == pytest.approx(51, abs=0.7)
    assert after[1].min() > -0.02 * after[1].max()
    assert curves(picture["u"])[1].get_ydata()[-1] == pytest.approx(1, abs=1e-3)
    assert legend(picture) == ["before", "after"]
    assert "not plant data" in picture.caption


@pytest.mark.parametrize(("number", "missing"), [(6, "Tyreus Åström ZN"), (9, "Åström ZN")])
def test_a_figure_says_which_rows_of_its_table_it_leaves_out(number, missing):
    left_out = paper_figure(number).caption.partition("leaves out")[2]
    assert all(name in left_out for name in missing.split())


@pytest.mark.parametrize("number", [5, 6, 8, 9, 10])
def test_a_caption_names_each_rule_that_is_drawn_and_needs_no_table(number):
    caption = paper_figure(number).caption
    drawn = caption.partition("leaves out")[0]
    assert all(name.partition(",")[0] in drawn for name in figure(number))
    assert "Table" not in caption


def test_a_figure_that_does_not_exist_is_refused():
    with pytest.raises(ValueError, match="from 1 to 13"):
        paper_figure(14)
    with pytest.raises(ValueError, match="from 3 to 13"):
        figure(1)
