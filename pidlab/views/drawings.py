"""The plants of the course. Each function draws one, and returns a description of the scene."""

from collections.abc import Callable
from functools import partial

from pidlab.views.picture import Picture
from pidlab.views.sketch import HOT, METAL, TOP, WATER, Sketch, zigzag
from pidlab.views.style import BLUE, GREY, ORANGE, PURPLE, RED


def draw_plant(name: str, caption: str = "") -> Picture:
    """Draw a plant, with its input u, its output y and its load d marked.

    An unknown name is answered with the list of plants.

    >>> draw_plant("tank", "A header tank.").caption
    'A header tank.'
    """
    if not isinstance(name, str) or name not in PLANTS:
        raise ValueError(f"There is no drawing {name!r:.40}. Choose from {', '.join(PLANTS)}.")
    sketch = Sketch(caption)
    scene = PLANTS[name](sketch)
    signals = "Input u: {input}. Output y: {output}. Load d: {load}.".format(**sketch.words)
    sketch.picture.alt = f"{scene} {signals}"
    return sketch.picture


def _exchanger(s: Sketch, measured: bool = False) -> str:
    s.pipe((3.1, 3.25), (5.8, 3.25), (5.8, 2.4), fill=HOT)
    s.pipe((7.2, 1.2), (7.2, 0.65), fill=HOT, arrow=True)
    s.box((4.2, 1.1), (8, 2.55), HOT, 0.55)
    s.pipe((1.5, 1.8), *zigzag(4.6, 7.6, 1.8, 0.38, 4), (11.2, 1.8), arrow=True)
    s.valve(4.6, 3.25)
    s.sensor(10, 3.2, "T", (10, 1.8))
    s.load(0.5, 1.8, 0.9, 0)
    s.note(3.45, 3.6, "steam")
    s.note(8.5, 0.55, "condensate")
    s.note(10.2, 1.35, "hot water")
    s.mark("input", 4.6, TOP, "steam valve")
    s.mark("output", 10, 4.05, "outlet temperature")
    s.mark("load", 2, 1.05, "inlet temperature", name="disturbance" if measured else "")
    scene = "Water runs through a coil in a shell full of steam, and on past a thermometer."
    if measured:
        s.sensor(2.1, 2.7, "T", (2.1, 1.8), RED)
        s.note(0.95, 2.7, "measures\nthe inlet")
        scene += " A second thermometer measures the water on its way in."
    return scene


def _tank(s: Sketch, valve_on_outlet: bool = False) -> str:
    s.pipe((6.8, 1.3), (10.3, 1.3), arrow=valve_on_outlet)
    s.box((4.4, 0.9), (7, 3.7), WATER, 0.25, level=0.55)
    s.pipe((1.4, 3.2), (5.1, 3.2), (5.1, 2.95), arrow=True)
    s.sensor(7.9, 3, "L", (7, 2.44))
    s.mark("output", 8.9, 3.85, "level")
    if valve_on_outlet:
        s.valve(9, 1.3)
        s.load(0.4, 3.2, 0.9, 0)
        s.mark("input", 9, 0.55, "outlet valve")
        s.mark("load", 2, 3.9, "inflow")
        return "A tank with a level sensor is filled from upstream, and drained through a valve."
    s.valve(2.6, 3.2)
    s.load(10.4, 1.3, 0.9, 0)
    s.mark("input", 2.6, TOP, "inlet valve")
    s.mark("load", 10, 0.6, "less outflow")
    return "A tank with a level sensor is filled through a valve, and drained from the bottom."


def _flow(s: Sketch) -> str:
    s.pipe((1.5, 1.8), (11, 1.8), arrow=True)
    s.valve(5, 1.8)
    s.sensor(8.8, 3, "F", (8.8, 1.8))
    s.load(0.5, 1.8, 0.9, 0)
    s.mark("input", 5, 3, "signal to the valve")
    s.mark("output", 8.8, 3.85, "flow")
    s.mark("load", 2, 1.05, "supply pressure")
    return "Water runs along a pipe, through a valve and on past a flow meter."


def _receiver(s: Sketch) -> str:
    s.pipe((0.6, 2), (10.3, 2), fill="white")
    for x in (4.9, 7.1):
        s.box((x - 0.15, 0.75), (x + 0.15, 1.4))
    s.box((4, 1.15), (8, 2.85), METAL, 0.8)
    s.valve(2.2, 2)
    s.sensor(6, 3.5, "P", (6, 2.85))
    s.load(10.4, 2, 0.9, 0)
    s.note(6, 2, "air receiver")
    s.note(1.7, 1.4, "from the compressor")
    s.mark("input", 2.2, 3.15, "supply valve")
    s.mark("output", 6, TOP, "pressure")
    s.mark("load", 10.1, 2.75, "less air drawn")
    return (
        "Compressed air passes a valve into a large vessel with a pressure gauge, and is drawn off."
    )


def _reboiler(s: Sketch) -> str:
    s.pipe((1.5, 3.2), (3.8, 3.2))
    s.pipe((4.3, 1.5), (4.3, 0.85), (10.9, 0.85), arrow=True)
    s.pipe((6.5, 1.7), (6.5, 2.5), (5.25, 2.5), fill="white", arrow=True)
    s.box((3.7, 1.3), (4.9, 4.65), "white", 0.5)
    for tray in range(5):
        left, y = 3.7 + 0.35 * (tray % 2), 2.6 + 0.36 * tray
        s.line((left, y), (left + 0.85, y))
    s.box((5.3, 0.5), (7.8, 1.9), WATER, 0.5, level=0.6)
    s.line(*zigzag(5.75, 7.35, 0.92, 0.17, 5), colour=ORANGE, width=2.4)
    s.valve(9.7, 0.85)
    s.sensor(7.9, 2.75, "L", (7.4, 1.34))
    s.load(0.5, 3.2, 0.9, 0)
    s.note(5.75, 4.3, "column")
    s.note(6.55, 0.24, "reboiler")
    s.mark("load", 1.85, 3.9, "inflow")
    s.mark("output", 7.9, 3.55, "level")
    s.mark("input", 10.1, 1.95, "outlet valve")
    return "Liquid runs down a column into a heated reboiler, and leaves it through a valve."


def _reactor(s: Sketch, cooled: bool = False, cascade: bool = False) -> str:
    medium, fill = ("coolant", WATER) if cooled else ("steam", HOT)
    s.pipe((1.4, 1.5), (4.6, 1.5), fill=fill)
    s.box((4.4, 0.6), (7.6, 2.7), fill, 0.6)
    _stirred_vessel(s, HOT if cooled else WATER, "T")
    s.valve(2.7, 1.5)
    s.mark("input", 2.4, 0.75, f"{medium} valve")
    s.mark("output", 9.3, 4.1, "reactor temperature")
    scene = (
        f"A stirred reactor with a thermometer stands in a jacket, fed with {medium} by a valve."
    )
    if cascade:
        s.load(0.4, 1.5, 0.9, 0)
        s.mark("load", 1.35, 2.5, "steam pressure")
        s.sensor(8.4, 2, "T", (7.4, 2), GREY)
        s.note(10.25, 2, "jacket temperature")
        s.note(2.6, 3.7, "feed")
        return scene + " A second thermometer measures the jacket."
    s.load(0.4, 3.3, 0.9, 0)
    s.mark("load", 2, 4, "feed temperature")
    s.note(9.3, 1.7, "the reaction heats,\nthe jacket cools" if cooled else "steam jacket")
    return scene + (" The reaction gives off heat." if cooled else "")


def _mixer(s: Sketch) -> str:
    s.pipe((1.4, 1.5), (4.9, 1.5), fill=PURPLE)
    _stirred_vessel(s, WATER)
    s.valve(2.7, 1.5)
    s.sensor(9.6, 1.7, "A", (9.6, 0.3))
    s.load(0.4, 3.3, 0.9, 0)
    s.mark("input", 2.4, 0.75, "reagent valve")
    s.mark("output", 9.6, 2.55, "concentration")
    s.mark("load", 2, 4, "feed composition")
    return "A feed and a reagent mix in a stirred reactor, with an analyser on its outlet pipe."


def _stirred_vessel(s: Sketch, fill: str, sensor: str = "") -> None:
    s.pipe((6, 1), (6, 0.3), (10.6, 0.3), fill=fill, arrow=True)
    s.box((4.8, 0.95), (7.2, 3.75), fill, 0.45, level=0.65)
    s.pipe((1.4, 3.3), (5.3, 3.3), (5.3, 3.15), fill=fill, arrow=True)
    s.stirrer(6, 3.9, 1.4)
    if sensor:
        s.sensor(8.2, 3.35, sensor, (6.8, 2.55))


def _oven(s: Sketch, lined: bool = False) -> str:
    if lined:
        s.box((3.7, 0.7), (8.3, 3.9), METAL, 0.15)
        s.note(6, 4.2, "brick lining: the slow path")
        s.note(5.7, 3.25, "air: the quick path")
    s.box((4, 1), (8, 3.6), HOT, 0.15)
    s.pipe((0.8, 1.35), (7.4, 1.35), fill="white")
    for x in (4.8, 5.6, 6.4, 7.2):
        s.shape(
            (x - 0.13, 1.5),
            (x - 0.17, 1.68),
            (x, 2),
            (x + 0.17, 1.68),
            (x + 0.13, 1.5),
            fill=ORANGE,
            edge=RED,
        )
    s.line((2, 2.35), (10.6, 2.35), width=2.4)
    for x in (2.7, 4.5, 6.3, 9.4):
        s.box((x, 2.4), (x + 0.8, 2.9), WATER if x < 4 else METAL)
    s.valve(2.2, 1.35)
    s.sensor(8.7, 3.35, "T", (7.5, 3.15))
    s.load(1.6, 2.7, 0.9, 0)
    s.mark("input", 2.2, 0.6, "gas valve")
    s.mark("output", 9.9, 4.1, "oven temperature")
    s.mark("load", 2, 3.5, "cold parts")
    return "Painted parts ride through an oven, over a row of gas flames and past a thermometer."


def _pipe(s: Sketch, mixer: bool = False) -> str:
    s.pipe((1.3, 1.9), (11.3, 1.9), arrow=True)
    s.pipe((1.2, 3.2), (3.9, 3.2), (3.9, 1.96), fill=PURPLE)
    s.line((3.84, 1.9), (7.5, 1.9), colour=PURPLE, width=4.4, solid_capstyle="butt")
    s.valve(2.6, 3.2)
    s.sensor(10.1, 3, "A", (10.1, 1.9))
    s.load(0.3, 1.9, 0.9, 0)
    s.span(5.2 if mixer else 3.9, 10.1, 1.4, "the journey is the delay θ")
    s.mark("input", 2.6, TOP, "dye valve")
    s.mark("output", 10.1, 3.85, "colour")
    s.mark("load", 1.9, 1.15, "incoming colour")
    scene = "Dye is dosed into a long pipe, and has come part of the way to an analyser downstream."
    if mixer:
        s.box((3.6, 1.3), (5.1, 2.55), PURPLE, 0.25)
        s.stirrer(4.45, 2.75, 1.7)
        s.note(6.6, 2.85, "the mixer is the lag")
        scene += " A small stirred mixer stands where the dye goes in."
    return scene


def _conveyor(s: Sketch) -> str:
    s.shape((2.7, 2.1), (3, 2.5), (6.4, 2.5), (6.7, 2.3), (10.6, 2.3), (10.8, 2.1), fill=HOT)
    s.belt(2.6, 10.6, 1.7)
    s.shape((2.1, 3.85), (4.1, 3.85), (3.35, 2.9), (2.85, 2.9), fill=HOT)
    s.box((2.95, 2.68), (4.2, 2.88), BLUE)
    s.sensor(9.8, 3.1, "W", (9.8, 2.1))
    s.load(1.2, 3.5, 0.9, 0)
    s.span(3.1, 9.8, 0.9, "the journey is the delay θ")
    s.mark("input", 6.05, 3.1, "feed gate")
    s.mark("output", 9.8, 3.95, "weight on the belt")
    s.mark("load", 2, TOP, "density of the ore")
    return "Ore falls from a hopper through a gate, and rides a long belt to a weigher."


def _motor(s: Sketch) -> str:
    s.belt(4.4, 10.4, 1.9)
    s.line((2.6, 1.9), (4.4, 1.9), width=4)
    s.motor(2, 1.9)
    s.box((6.4, 2.33), (7.6, 3.2), HOT)
    s.line((6.45, 2.38), (7.55, 3.15), width=1)
    s.load(7, 3.9, 0, -0.65)
    s.sensor(9.3, 1.05, "S", (10.4, 1.9))
    s.mark("input", 2, 2.95, "drive setting")
    s.mark("load", 7, TOP, "a crate lands")
    s.mark("output", 7.1, 0.9, "speed")
    return (
        "A motor turns the drum of a conveyor belt, which carries a crate and has a speed sensor."
    )


def _carriage(s: Sketch) -> str:
    s.line((0.8, 1.3), (11.2, 1.3), width=2.4)
    s.box((3.8, 1.7), (7.2, 2.1))
    for x in (4.4, 6.6):
        s.disc(x, 1.62, 0.28, "white")
    s.motor(5.5, 2.78)
    s.load(8.3, 1.9, -1, 0)
    s.line((0.8, 1.3), (0.8, 2.4), width=2.4)
    s.sensor(2.2, 1.9, "X", (3.8, 1.9))
    s.mark("input", 5.5, 3.8, "motor force")
    s.mark("output", 2.6, 0.75, "position")
    s.mark("load", 9.5, 2.6, "an outside push")
    return "A motor drives a carriage that rolls freely on a rail, with a sensor for its position."


def _shaft(s: Sketch) -> str:
    s.line((2.6, 2.2), *zigzag(3.7, 6.9, 2.2, 0.3, 6), (9.3, 2.2), width=2.6)
    s.motor(2, 2.2)
    s.box((7.6, 1.1), (8.4, 3.3), METAL, 0.15)
    s.load(8, 3.95, 0, -0.6)
    s.sensor(10.1, 2.2, "S", (9.3, 2.2))
    s.note(5.3, 1.5, "springy shaft")
    s.note(8, 0.8, "flywheel")
    s.mark("input", 2, 3.25, "drive setting")
    s.mark("load", 8, TOP + 0.03, "braking torque")
    s.mark("output", 10.2, 3.05, "speed")
    return "A motor turns a flywheel through a shaft that twists like a spring."


def _board(s: Sketch) -> str:
    s.box((3.7, 0.6), (8.3, 3.9), "#D5EBDF", 0.2)
    s.box((5.6, 0.35), (6.4, 0.95))
    for x, fill, number in ((4.9, BLUE, 1), (7.1, RED, 2)):
        s.box((x - 0.65, 1.75), (x + 0.65, 3.15))
        for fin in (-0.4, -0.13, 0.13, 0.4):
            s.line((x + fin, 2.65), (x + fin, 3.15))
        s.box((x - 0.4, 1.45), (x + 0.4, 2.3), fill)
        s.note(x, 1.87, f"Q{number}", color="white", weight="bold")
    s.load(6.4, 2.45, -0.8, 0)
    s.sensor(3, 3.3, "T1", (4.45, 2.5))
    s.sensor(9, 3.3, "T2", (7.55, 2.5), GREY)
    s.line((2.8, 1.3), (4.5, 1.8), colour=BLUE)
    s.line((9.2, 1.3), (7.5, 1.8), colour=RED)
    s.note(7, 0.3, "USB")
    s.mark("input", 1.85, 0.8, "heater 1")
    s.mark("output", 1.85, 4.1, "temperature 1")
    s.mark("load", 10.15, 0.8, "heater 2")
    return (
        "The Temperature Control Lab: a board with two finned heaters side by side, each with "
        "a thermometer. Heat from the second reaches the first."
    )


PLANTS: dict[str, Callable[[Sketch], str]] = {
    "exchanger": _exchanger,
    "exchanger-feedforward": partial(_exchanger, measured=True),
    "tank": _tank,
    "surge-tank": partial(_tank, valve_on_outlet=True),
    "flow": _flow,
    "air-receiver": _receiver,
    "reboiler": _reboiler,
    "reactor": _reactor,
    "reactor-cascade": partial(_reactor, cascade=True),
    "reactor-exothermic": partial(_reactor, cooled=True),
    "reactor-concentration": _mixer,
    "oven": _oven,
    "oven-lined": partial(_oven, lined=True),
    "pipeline": _pipe,
    "pipeline-mixer": partial(_pipe, mixer=True),
    "conveyor": _conveyor,
    "motor": _motor,
    "carriage": _carriage,
    "springy-shaft": _shaft,
    "tclab": _board,
}
