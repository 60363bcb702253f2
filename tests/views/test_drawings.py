"""The plants and the block diagrams: what they say, and that nothing hides it."""

from itertools import combinations

import numpy as np
import pytest

from pidlab.views import draw_feedforward, draw_plant, draw_smith_predictor
from pidlab.views.drawings import PLANTS


def words_of(picture):
    return [text for text in picture["a"].texts if text.get_text()]


@pytest.mark.parametrize("name", PLANTS)
def test_the_words_touch_nothing(name):
    picture = draw_plant(name)
    picture.figure.set_dpi(100)
    texts = words_of(picture)
    boxes = {text: text.get_window_extent() for text in texts}
    upset = "disturbance d" if name == "exchanger-feedforward" else "load d"
    assert {"input u", "output y", upset} <= {text.get_text() for text in texts}
    assert [(a, b) for a, b in combinations(texts, 2) if boxes[a].overlaps(boxes[b])] == []
    for text in texts:
        text.set_visible(False)
    picture.canvas.draw()
    grey = np.asarray(picture.image().convert("L"))[::-1]
    for text, box in boxes.items():
        assert all(picture.figure.bbox.contains(*corner) for corner in box.corners()), text
        behind = grey[round(box.y0) : round(box.y1), round(box.x0) : round(box.x1)]
        assert np.ptp(behind) < 10, text  # one flat colour, so no line runs through the words


def test_the_signals_are_drawn_and_described():
    picture = draw_plant("surge-tank", "A caption.")
    assert {"inflow", "outlet valve", "level"} <= {text.get_text() for text in words_of(picture)}
    assert picture.alt.endswith("Input u: outlet valve. Output y: level. Load d: inflow.")


@pytest.mark.parametrize(("name", "side"), [("tank", -1), ("surge-tank", 1)])
def test_a_tank_has_its_valve_on_one_side_and_its_load_on_the_other(name, side):
    x = {text.get_text(): text.get_position()[0] for text in words_of(draw_plant(name))}
    assert np.sign(x["input u"] - x["load d"]) == side


@pytest.mark.parametrize(
    ("plain", "measured"), [("reactor", "reactor-cascade"), ("exchanger", "exchanger-feedforward")]
)
def test_cascade_and_feedforward_add_a_thermometer(plain, measured):
    drawn = [[text.get_text() for text in words_of(draw_plant(n))] for n in (plain, measured)]
    assert [words.count("T") for words in drawn] == [1, 2]


@pytest.mark.parametrize(("draw", "minuses"), [(draw_smith_predictor, 2), (draw_feedforward, 1)])
def test_a_block_diagram_has_a_sign_for_each_wire_into_a_sum(draw, minuses):
    picture = draw()
    words = [text.get_text() for text in words_of(picture)]
    sums = [patch.center for patch in picture["a"].patches if hasattr(patch, "center")]
    wire_ends = [text.xy for text in picture["a"].texts if not text.get_text()]
    assert [sum(np.hypot(*np.subtract(end, at)) < 0.2 for end in wire_ends) for at in sums] == [
        2
    ] * 3
    assert (words.count("+"), words.count("−")) == (6 - minuses, minuses)


def test_refusals_say_what_to_do():
    with pytest.raises(ValueError, match="Choose from exchanger, "):
        draw_plant("kettle")
