"""What each plotting function draws: its data, its labels and its limits."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from drawn import curves, guides, legend, shows_all, texts

from pidlab import Process, SeriesPID, fit, read_log, step_response
from pidlab.data import advise
from pidlab.plant import Plant, reaction_curve
from pidlab.rules.scores import Scores
from pidlab.views import (
    LoopPanels,
    Picture,
    draw_cascade,
    plot_fit,
    plot_lines,
    plot_reaction_curve,
    plot_responses,
    plot_scores,
    plot_step_reading,
)
from pidlab.views.fit_plots import plot_tuned_loop
from pidlab.views.lineup import plot_lineup

T = np.linspace(0, 10, 21)
A = SimpleNamespace(t=T, y=np.sin(T), u=5 + T, setpoint=0.5)
B = SimpleNamespace(t=T[:15], y=np.cos(T[:15]), u=-T[:15], setpoint=0.5)


def assert_draws(axes, *expected):
    for line, (x, y) in zip(curves(axes), expected, strict=True):
        assert line.get_xydata() == pytest.approx(np.column_stack([x, y]), abs=1e-6)


def test_responses_put_the_output_above_the_input():
    labels = {"time": "time (s)", "output": "level", "input": "valve"}
    picture = plot_responses({"a": A, "b": B}, "Two.", load_time=4, **labels)
    y, u = picture["y"], picture["u"]
    assert_draws(y, (A.t, A.y), (B.t, B.y))
    assert_draws(u, (A.t, A.u), (B.t, B.u))
    assert y.get_position().y0 > u.get_position().y1
    assert [u.get_xlabel(), y.get_ylabel(), u.get_ylabel()] == list(labels.values())
    assert (legend(picture), picture.caption) == (["a", "b"], "Two.")
    assert (guides(y), guides(u)) == ({("y", 0.5), ("x", 4)}, {("x", 4)})
    assert shows_all(y)
    assert shows_all(u)
    looks = [[(line.get_color(), line.get_linestyle()) for line in curves(a)] for a in (y, u)]
    assert looks[0] == looks[1]
    assert all(first != second for first, second in zip(*looks[0], strict=True))


def test_responses_take_their_ranges():
    picture = plot_responses(A, y_range=(-3, 2), u_range=(0, 40))
    assert (picture["y"].get_ylim(), picture["u"].get_ylim()) == ((-3, 2), (0, 40))
    assert legend(picture) == []


def test_a_step_test_shows_its_step():
    picture = plot_responses(step_response(Process(2, 3), 12, size=-5))
    (y,), (u,) = curves(picture["y"]), curves(picture["u"])
    assert u.get_xydata()[:3] == pytest.approx(np.array([[-1, 0], [0, 0], [0, -5]]))
    t = np.maximum(y.get_xdata(), 0)
    assert y.get_ydata() == pytest.approx(-10 * (1 - np.exp(-t / 3)), abs=1e-6)
    assert shows_all(picture["u"])


def test_lines():
    picture = plot_lines(T + 1, {"p": A.y, "q": A.u}, x_label="ω", y_label="gain", log="x")
    axes = picture["a"]
    assert_draws(axes, (T + 1, A.y), (T + 1, A.u))
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "linear")
    assert (axes.get_xlabel(), axes.get_ylabel(), legend(picture)) == ("ω", "gain", ["p", "q"])


def test_loop_panels_move_each_curve_in_its_own_panel():
    picture = Picture("y;u")
    panels = LoopPanels(picture, 10, (-1, 2), (-10, 20), ("a", "b"), load_time=4)
    panels.show(A, B)
    assert_draws(picture["y"], (A.t, A.y), (B.t, B.y))
    panels.show(None, A)
    assert_draws(picture["u"], ([], []), (A.t, A.u))
    assert (picture["y"].get_ylim(), picture["u"].get_ylim()) == ((-1, 2), (-10, 20))
    assert guides(picture["y"]) == {("y", 1), ("x", 4)}


def test_a_step_reading_of_a_negative_gain():
    axes = plot_step_reading(Process(-3, 5, delay=1), output="level")["a"]
    _, tangent, mark = curves(axes)
    assert tangent.get_xydata().tolist() == [[1, 0], [6, -3]]
    assert mark.get_xydata()[0] == pytest.approx([6, -3 * (1 - 1 / math.e)])
    assert axes.get_ylabel() == "level"
    assert shows_all(axes)


def test_a_reaction_curve_is_marked_where_it_was_read():
    test = reaction_curve(Plant(Process(2, 10, delay=3), 0.01), step=5, t_end=120)
    picture = plot_reaction_curve(test)
    _, first, most = (line.get_xydata()[0] for line in curves(picture["y"]))
    assert [*first, *most] == pytest.approx([3, 0, 13, 6.32], abs=0.03)
    assert "final change 10" in texts(picture["y"])
    assert np.interp([-1, 1], *curves(picture["u"])[0].get_data()).tolist() == [0, 5]
    assert shows_all(picture["u"])


def test_a_lineup_gives_each_block_its_own_panel():
    blocks = {"a": Process(2, 1), "b": Process(integrators=1, delay=1)}
    picture = plot_lineup(blocks, 5, "", time="t", output="y")
    t = np.linspace(-1, 5, 1201)
    assert_draws(picture["a"], (t, 2 * (1 - np.exp(-np.maximum(t, 0)))))
    assert_draws(picture["b"], (t, np.maximum(t - 1, 0)))
    assert [picture[name].get_title() for name in blocks] == ["a", "b"]


def test_a_fit_is_drawn_over_its_log_with_the_residuals_and_the_input():
    t = np.arange(200.0)
    u, exact = 3.0 * (t >= 20), 7 + 6 * (1 - np.exp(-np.maximum(t - 25, 0) / 30))
    noise = 0.05 * (-1) ** np.arange(200)
    rows = "".join(f"{a},{b},{c}\n" for a, b, c in zip(t, u, exact + noise, strict=True))
    picture = plot_fit(fit(read_log(f"time (s),valve,temperature\n{rows}".encode())))
    measured, model = curves(picture["y"])
    assert measured.get_ydata() == pytest.approx(exact + noise)
    assert model.get_ydata() == pytest.approx(exact, abs=0.01)
    assert curves(picture["r"])[0].get_ydata() == pytest.approx(noise, abs=0.01)
    assert np.interp([10, 30], *curves(picture["u"])[0].get_data()).tolist() == [0, 3]
    assert [picture[p].get_title("left") for p in "yu"] == ["temperature", "valve"]
    assert picture["u"].get_xlabel() == "time (s)"


def test_the_tuned_loop_is_the_advised_one():
    advice = advise(Process(2, 4, delay=1))
    assert advice.controller == SeriesPID(1, 4)
    picture = plot_tuned_loop(advice)
    # The loop is exp(-s)/(2s), whose output climbs by a half during the second delay.
    assert np.interp([1, 2], *curves(picture["y"])[0].get_data()) == pytest.approx([0, 0.5])
    assert curves(picture["u"])[0].get_ydata()[0] == pytest.approx(1)


def test_scores_have_a_dot_for_each_stable_loop_and_a_cross_off_the_scale():
    scores = Scores(*np.array([[1.4, 9, math.inf], [1.1, 1.3, math.inf], [0.5, 0.7, math.inf]]))
    picture = plot_scores({"rule": scores})
    drawn = {p: [list(line.get_xdata()) for line in curves(picture[p])] for p in "msl"}
    assert drawn["m"] == [[1.4], [5], [5.2]]
    assert drawn["s"] == [[1.1, 1.3], [], [pytest.approx(1.2)]]
    assert drawn["l"] == [[0.5, 0.7], [], [0.6]]
    assert [label.get_text() for label in picture["m"].get_yticklabels()] == ["rule\n(1 unstable)"]


def test_a_cascade_has_the_inner_process_before_the_outer():
    places = {t.get_text(): t.get_position()[0] for t in draw_cascade("pipe", "tank")["a"].texts}
    order = ["outer\ncontroller", "inner\ncontroller", "pipe", "tank"]
    assert sorted(order, key=places.get) == order


def test_a_curve_added_later_joins_the_one_legend():
    picture = plot_lines([0, 1], {"first": [0, 1]}, x_label="x", y_label="y")
    picture["a"].plot([0, 1], [1, 0], label="second")
    picture.legend()
    (legend,) = picture.figure.legends
    assert [text.get_text() for text in legend.get_texts()] == ["first", "second"]
