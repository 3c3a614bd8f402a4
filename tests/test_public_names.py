"""These names are a promise: a program that uses them must keep working."""

import inspect
import re

import pytest

import tlc59
import tlc59_sim
from rig import every
from tlc59.channel import Channel
from tools import ROOT

DRIVER = "auto_write brightness channel current_ma deinit fill load max_level restore show write"
I2C = f"""{DRIVER} blink change_on_ack check_outputs clear_errors error_flags force iref
    read_register reset reset_bus sleep stop_blink verify wake write_register"""
MEMBERS = {
    "TLC59108": I2C,
    "TLC59116": I2C,
    "TLC59281": f"{DRIVER} blanked",
    "TLC59482": f"{DRIVER} auto_refresh gsclk_frequency read_control reset_timing trim verify",
}


def public(thing):
    return {name for name in dir(thing) if not name.startswith("_")}


def test_the_packages():
    assert set(tlc59.__all__) == {
        *MEMBERS,
        *("TLC59108F", "TLC59116F", "TLC59208F", "open_i2c", "scan", "count_chips", "gamma_table"),
        *("TLC59281Matrix", "TLC59282", "TLC59283", "TLC5928", "Display", "Fader"),
        *("BitBangLink", "SPILink", "SharedSPILink", "PIOLink", "Bank", "Broadcast", "Pixels"),
    }
    assert tlc59_sim.__all__ == ["Bench", "Violation"]
    with pytest.raises(AttributeError, match="TLC5940"):
        tlc59.TLC5940  # noqa: B018


@every(boards=["rp2040"])
def test_a_driver(rig):
    leds = rig.driver(rext=2000)
    assert public(leds) == set(MEMBERS[rig.part].split())


@every(boards=["rp2040"])
def test_dir_leaves_out_a_current_that_cannot_be_read(rig):
    assert public(rig.driver()) == set(MEMBERS[rig.part].split()) - {"current_ma"}


def test_the_adapters(rig):
    leds = rig.driver(rext=2000)
    assert public(tlc59.Bank(leds)) == set(DRIVER.split())
    assert public(tlc59.Broadcast(leds)) == {*DRIVER.split(), "blink", "stop_blink"}
    pixels = {"auto_write", "bpp", "brightness", "deinit", "fill", "load", "n", "show", "write"}
    assert public(tlc59.Pixels(leds)) == pixels
    assert public(tlc59.Fader(leds)) == {"fade", "update", "wait"}
    channel = {"deinit", "duty_cycle", "duty_u16", "off", "on", "toggle", "value"}
    assert public(leds.channel(0)) == channel


RELEASED = (ROOT / "tests/released.txt").read_text().splitlines()[1:]


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.partition("(")[0])
def test_a_released_name_keeps_its_signature(line):
    """It may gain arguments with defaults, and nothing else."""
    path, parameters = re.fullmatch(r"([\w.]+)(.*)", line).groups()
    name, _, member = path.partition(".")
    thing = {"Channel": Channel, "Bench": tlc59_sim.Bench}.get(name) or getattr(tlc59, name)
    thing = getattr(thing, member) if member else thing
    if not parameters.startswith("("):
        assert isinstance(thing, property) and (thing.fset or not parameters)
        return
    released = inspect.signature(eval(f"lambda {parameters[1:-1]}: None")).parameters
    now = inspect.signature(thing).parameters
    kept = [now[key].replace(annotation=inspect.Parameter.empty) for key in now if key in released]
    assert kept == list(released.values())
    for new in (now[key] for key in now.keys() - released.keys()):
        moves_no_other = new.kind == new.KEYWORD_ONLY or list(now).index(new.name) >= len(released)
        assert moves_no_other and new.default is not new.empty


def test_dir_of_the_package_shows_the_public_names():
    assert public(tlc59) == set(tlc59.__all__)


def documented(thing):
    """A docstring, and for a class that of its constructor too."""
    return "".join(inspect.getdoc(part) or "" for part in (thing, getattr(thing, "__init__", None)))


@pytest.mark.parametrize("name", [*tlc59.__all__, "Channel"])
def test_each_docstring_names_every_argument(name):
    thing = Channel if name == "Channel" else getattr(tlc59, name)
    if name in ("TLC59282", "TLC59283", "TLC5928"):
        assert "the arguments of `TLC59281`" in thing.__doc__
        return
    callables = [] if name == "Channel" else [thing]
    if inspect.isclass(thing):
        ours = [thing] if name == "Display" else thing.__mro__  # Its base is the runtime's.
        members = public(thing) & {member for cls in ours for member in vars(cls)}
        members = ["deinit"] if name.endswith("Link") else members
        for member in (getattr(thing, member) for member in members):
            assert isinstance(member, int) or inspect.getdoc(member), member
            callables += [member] if callable(member) else []
    for each in callables:
        signature = inspect.signature(each.__init__ if inspect.isclass(each) else each)
        for argument in signature.parameters.keys() - {"self", "options"}:
            assert re.search(rf"\b{argument}\b[`:]", documented(each)), (each, argument)
