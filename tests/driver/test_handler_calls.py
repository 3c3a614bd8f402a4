"""What a handler or a thread may call loads no module, and fits the stack of an ESP32's thread."""

import re
import sys
from contextlib import suppress
from functools import partial
from importlib import import_module
from unittest.mock import patch

import pytest

import rig as rig_module
import tlc59
from handler_calls import BY_CLASS, PRELUDE, calls_for
from rig import CHAIN_PARTS, combinations, lamps
from tools import ROOT
from tracing import watch

REFUSALS = TypeError, ValueError, IndexError, OSError
# What is built on the driver `leds`. An I2C part has a second beside it.
ADAPTERS = ["Bank(leds)", "Pixels(leds)", "Display(leds, 4, 4)", "Pixels(Bank(leds))"]
I2C_GROUPS = ["Broadcast(leds, other)", "Bank(leds, other)", "Bank(Broadcast(leds, other))"]
CASES = [
    (*row, made)
    for row in combinations(["TLC59116", *CHAIN_PARTS], ["rp2040", "esp32"])
    for made in ["leds", *ADAPTERS, *I2C_GROUPS * (row[1] == "TLC59116")]
]
DRIVERS_FRAMES, ADAPTERS_FRAMES = 10, 11  # as in api.md


@pytest.fixture
def package(bench):
    """tlc59 as a board has it at power-up, with nothing loaded."""
    with patch.dict(sys.modules):
        for name in [name for name in sys.modules if name.partition(".")[0] == "tlc59"]:
            del sys.modules[name]
        fresh = import_module("tlc59")
        with patch.object(rig_module, "tlc59", fresh):
            yield fresh


def sweep(leds, before_each=tuple):
    """Make every call. Return the depth of the deepest, and what each that loaded a module did."""
    names, deepest, loaded = {"leds": leds, "REFUSALS": REFUSALS}, (0, ""), {}
    exec(PRELUDE, names)
    for call in calls_for(type(leds).__name__):
        before_each()
        before = set(sys.modules)
        depth, _ = watch(f"try: {call}\nexcept REFUSALS: pass", **names)
        deepest = max(deepest, (depth, call))
        if new := [name for name in sys.modules.keys() - before if name.startswith("tlc59.")]:
            loaded[call] = new
    return deepest, loaded


def build(package, made, **drivers):
    adapters = {name: getattr(package, name) for name in re.findall(r"[A-Z]\w+", made)}
    return eval(made, adapters | drivers)


def complicate(drivers):
    """Put the drivers in the state from which a transfer takes the most steps."""
    for leds in drivers:
        with suppress(*REFUSALS):
            if hasattr(leds, "blink"):
                leds.brightness = 0.3
                leds.blink(1)
            if hasattr(leds, "auto_refresh"):
                leds.auto_refresh = False
        leds._pending.stale = True


@pytest.mark.parametrize(("tlc59_board", "part", "link", "made"), CASES)
def test_no_call_loads_a_module_or_goes_deeper_than_the_manual_says(package, rig, made):
    options = {} if rig.part in CHAIN_PARTS else {"reset": rig.pins["reset"]}
    drivers = {"leds": rig.driver(rext=2000, **options)}
    if "other" in made:
        drivers["other"] = package.TLC59116(rig.bus, rig.add("TLC59116", 0x61).address)
    # The RP2040's sweep starts from the constructor's state, so that each call is the first.
    state = partial(complicate, drivers.values()) if rig.bench.board == "esp32" else tuple
    (depth, call), loaded = sweep(build(package, made, **drivers), state)
    assert not loaded
    assert 3 < depth <= (DRIVERS_FRAMES if made == "leds" else ADAPTERS_FRAMES), call


@pytest.mark.parametrize("part", ["TLC59116", "TLC59116F", "TLC59281", "TLC59283", "TLC59482"])
def test_nor_does_a_call_that_the_arguments_rule_out(package, rig):
    if rig.part.startswith("TLC59116"):
        leds = rig.driver()
    else:
        pins = dict(sin=11, sclk=10, lat=13)
        rig.bench.add("TLC59482" if rig.part == "TLC59482" else "TLC59281", **pins)
        leds = getattr(package, rig.part)(package.SPILink(**pins))
    assert not sweep(leds)[1]


def test_nor_does_a_matrix(package, bench):
    pins = dict(sin=3, sclk=2, lat=5)
    bench.add("TLC59281", blank=8, **pins)
    assert not sweep(package.TLC59281Matrix(package.PIOLink(**pins), blank=8, bits=12))[1]


@pytest.mark.parametrize("part", ["TLC59281"])
def test_nor_do_two_chains_whose_blanks_share_a_pwm_slice(package, rig):
    first, (second, _) = rig.driver(), lamps(rig, blank=9)
    before = set(sys.modules)
    first.brightness = second.brightness = 0.5
    assert set(sys.modules) == before
    assert not sweep(second)[1] and not sweep(first)[1]


def test_the_sweep_can_fail(package, rig):
    leds = rig.driver()
    del sys.modules["tlc59.i2c.blink"]
    assert list(sweep(leds)[1].values()) == [["tlc59.i2c.blink"]]


@pytest.mark.parametrize("tlc59_board", ["esp32"])
@pytest.mark.parametrize("made", I2C_GROUPS)
def test_an_absent_chip_takes_a_group_no_deeper(package, rig, made):
    leds = rig.driver()
    present = rig.add("TLC59116", 0x61)
    group = build(package, made, leds=leds, other=package.TLC59116(rig.bus, 0x61))
    rig.model.nack()
    with pytest.raises(OSError, match="no answer at 0x60"):
        group.restore()
    with suppress(OSError):  # A broadcast is answered as long as any member is there.
        group.fill(255)
    assert min(present.outputs) > 0.99
    (depth, call), loaded = sweep(group, partial(complicate, [leds]))
    assert depth <= ADAPTERS_FRAMES and not loaded, call


@pytest.mark.parametrize("name", sorted(BY_CLASS.keys() - {"Display"}))
def test_each_public_member_is_swept_or_is_listed_as_loading(name):
    section = (ROOT / "docs/api.md").read_text().partition("### Calls that load")[2]
    listed = set(re.findall(r"`(\w+)", section.partition("\n#")[0]))
    swept = set(re.findall(r"leds\.(\w+)", " ".join(calls_for(name))))
    public = {member for member in dir(getattr(tlc59, name)) if not member.startswith("_")}
    assert public <= swept | listed
