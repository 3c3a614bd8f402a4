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


def press_tab(board, text):
    """Type `text` and Tab at the ordinary REPL, and return what the board answers."""
    board._board.unsent += b"\x02"
    board.read_until(b">>> ")
    board._board.unsent += text.encode() + b"\t"
    answer = board.read_until(b">>> " + text.encode(), 30)
    board.interrupt()
    return answer


@pytest.mark.parametrize("part", OBJECTS)
def test_dir_and_help_list_the_members_and_change_nothing(rig):
    rig.driver()  # with no rext, so that reading current_ma would raise
    levels = pattern(16, rig.value("leds.max_level"))
    for expression, members in OBJECTS[rig.part].items():
        rig.run(f"thing = {expression}; leds[:] = {levels}")
        listed, described = rig.value("dir(thing)"), rig.run("help(thing)")
        for member in members.split():
            assert member in listed, expression
            assert f" {member} -- " in described, expression
        rig.assert_shows(levels)


@pytest.mark.firmware
@pytest.mark.parametrize("part", OBJECTS)
def test_tab_lists_a_drivers_members_and_changes_nothing(rig):
    rig.driver()
    levels = pattern(16, rig.value("leds.max_level"))
    rig.run(f"leds[:] = {levels}")
    assert {"brightness", "fill", "show"} <= set(press_tab(rig.target, "leds.").split())
    rig.assert_shows(levels)


def test_dir_of_the_package_lists_every_name_and_loads_nothing(rig):
    rig.run("ours = {name: sys.modules.pop(name) for name in list(sys.modules) if 'tlc59' in name}")
    try:
        rig.run("import tlc59 as fresh")
        assert set(tlc59.__all__) <= set(rig.value("dir(fresh)"))
        assert "TLC59116" in rig.run("help(fresh)")
        assert rig.value("[name for name in sys.modules if 'tlc59' in name]") == ["tlc59"]
        assert rig.value("fresh.open_i2c.__name__") == "open_i2c"
        assert set(tlc59.__all__) <= set(rig.value("dir(fresh)"))
        assert rig.value("fresh.scan.__name__") == "scan"
    finally:
        rig.run("[sys.modules.pop(name) for name in list(sys.modules) if 'tlc59' in name]")
        rig.run("sys.modules.update(ours); ours = fresh = None")


@pytest.mark.firmware
def test_tab_on_the_package_completes_a_name(board):
    board.connect(Bench())
    board.run("import tlc59")
    assert {"SPILink", "SharedSPILink"} <= set(press_tab(board, "tlc59.S").split())
