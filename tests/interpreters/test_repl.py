"""dir(), help() and Tab, on the package and on every kind of public object."""

import pytest

import tlc59
from rig import pattern
from tlc59_sim import Bench

# For each object, a member of its own and one that it inherits.
OBJECTS = {
    "TLC59116": {
        "leds": "blink show",
        "tlc59.Bank(leds)": "show fill",
        "tlc59.Broadcast(leds, call=1)": "blink fill",
        "tlc59.Pixels(leds, channels=range(3), auto_write=False)": "fill show",
        "leds.channel(0)": "toggle duty_cycle",
    },
    "TLC59281": {"leds": "blanked current_ma fill", "link": "deinit"},
    "TLC59482": {"leds": "trim current_ma load"},
}
PINS = dict(sin=3, sclk=2, lat=5)
# For each part, its model's wiring and its driver's arguments.
CHIPS = {
    "TLC59116": (dict(scl=7, sda=6), "tlc59.open_i2c(scl=7, sda=6)"),
    "TLC59281": (PINS | dict(blank=8), "tlc59.SPILink(sin=3, sclk=2, lat=5), blank=8"),
    "TLC59482": (PINS | dict(gsclk=8), "tlc59.SPILink(sin=3, sclk=2, lat=5), gsclk=8"),
}


def press_tab(board, statement, text):
    """Run `statement` at the ordinary REPL, type `text` and Tab, and return the answer's words."""
    board._board.unsent += b"\x02"  # CircuitPython forgets everything as it leaves the raw REPL.
    board.read_until(b">>> ")
    board._board.unsent += statement.encode() + b"\r"
    assert "Error" not in board.read_until(b">>> ")
    board._board.unsent += text.encode() + b"\t"
    return set(board.read_until(b">>> " + text.encode()).split())


@pytest.mark.parametrize("part", OBJECTS)
def test_dir_and_help_list_the_members_and_change_nothing(rig):
    rig.driver(rext=2000)
    levels = pattern(16, rig.value("leds.max_level"))
    for expression, members in OBJECTS[rig.part].items():
        rig.run(f"thing = {expression}; leds[:] = {levels}")
        listed, described = rig.value("dir(thing)"), rig.run("help(thing)")
        for member in members.split():
            assert member in listed, expression
            assert f" {member} -- " in described, expression
        rig.assert_shows(levels)


@pytest.mark.parametrize("part", OBJECTS)
def test_an_inspector_can_read_every_name_that_dir_lists(rig):
    rig.driver()  # with no rext, so that reading current_ma would raise
    for expression in OBJECTS[rig.part]:
        rig.run(f"thing = {expression}\nfor name in dir(thing): getattr(thing, name)")
        assert "deinit" in rig.value("dir(thing)")


@pytest.mark.firmware
@pytest.mark.parametrize("part", OBJECTS)
def test_tab_lists_a_drivers_members_and_changes_nothing(board, part):
    bench = Bench()
    wiring, arguments = CHIPS[part]
    model = bench.add(part, **wiring)
    board.connect(bench)
    statement = f"import tlc59; leds = tlc59.{part}({arguments}); leds[1] = leds.max_level"
    words = press_tab(board, statement, "leds.")
    assert {"brightness", "fill", "show"} <= words
    board.wait(0.02)
    assert [bool(light) for light in model.outputs] == [False, True] + [False] * 14
    assert not bench.violations


def test_dir_of_the_package_lists_every_name(rig):
    rig.restart()  # It loads them all, which needs most of CircuitPython's heap.
    rig.run("ours = {name: sys.modules.pop(name) for name in list(sys.modules) if 'tlc59' in name}")
    try:
        rig.run("import tlc59 as fresh")
        assert "TLC59116" in rig.run("help(fresh)")
        assert rig.value("[name for name in sys.modules if 'tlc59' in name and '.' in name]") == []
        assert rig.value("fresh.open_i2c.__name__") == "open_i2c"
        assert set(tlc59.__all__) <= set(rig.value("dir(fresh)"))
        assert rig.value("fresh.scan.__name__") == "scan"
    finally:
        rig.run("[sys.modules.pop(name) for name in list(sys.modules) if 'tlc59' in name]")
        rig.run("sys.modules.update(ours); ours = fresh = None")


@pytest.mark.firmware
def test_tab_on_the_package_completes_a_name(board):
    board.connect(Bench())
    assert {"SPILink", "SharedSPILink"} <= press_tab(board, "import tlc59", "tlc59.S")
