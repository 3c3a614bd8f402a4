"""A thread on an ESP32 has about 4 kB of stack, and an import inside an import can overrun it."""

import json
import subprocess
import sys

import pytest

import tlc59

# It records the deepest nesting of our imports, and of our calls, from a fresh start.
WATCH = """
import json, sys
from tlc59_sim import Bench

deepest = {"imports": [], "calls": [], "calls at an import": []}

def watch(frame, event, _):
    if event == "call" and frame.f_globals.get("__name__", "").startswith("tlc59."):
        importing, stack = frame.f_code.co_name == "<module>", []
        while frame:
            if frame.f_globals.get("__name__", "").partition(".")[0] == "tlc59":
                stack.append((frame.f_globals["__name__"], frame.f_code.co_name))
            frame = frame.f_back
        found = {"imports": [each for each in stack if each[1] == "<module>"], "calls": stack}
        found["calls at an import"] = stack[1:] if importing else []
        for kind in deepest:
            deepest[kind] = max(deepest[kind], found[kind], key=len)

with Bench("esp32") as bench:
    import tlc59
    sys.setprofile(watch)
    exec(sys.argv[1])
    sys.setprofile(None)
print(json.dumps(deepest))
"""
CHAIN = """
pins = dict(sin=23, sclk=18, lat=25, sout=19)
bench.add("{part}", {own}=32, **pins)
link = tlc59.{link}
leds = tlc59.{part}(link, {own}=32)
"""
SHARED = "SharedSPILink(sys.modules['machine'].SPI(2, sck=18, mosi=23, miso=19), lat=25)"
I2C = """
bench.add("TLC59116", scl=22, sda=21)
leds = tlc59.TLC59116(tlc59.open_i2c(scl=22, sda=21), rext=1000, keep=True)
leds.current_ma = 10
leds.check_outputs()
"""
USE = "leds[:2] = 1; leds.brightness = 0.5; leds.restore(); leds.deinit()"
PROGRAMS = {
    "TLC59116": I2C,
    "TLC59281": CHAIN.format(part="TLC59281", own="blank", link="BitBangLink(**pins)"),
    "shared": CHAIN.format(part="TLC59281", own="blank", link=SHARED),
    "TLC59482": CHAIN.format(part="TLC59482", own="gsclk", link="SPILink(**pins)"),
}


def deepest(program):
    return json.loads(subprocess.check_output([sys.executable, "-c", WATCH, program]))


@pytest.mark.slow
# A matrix needs an RP2. A module's inner loops, and Display's base class, are one level more.
@pytest.mark.parametrize("name", sorted(set(tlc59.__all__) - {"TLC59281Matrix"}))
def test_imports_nest_at_most_two_deep(name):
    imports = deepest(f"tlc59.{name}")["imports"]
    assert len(imports) <= 2, imports


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_whole_program_stays_shallow(name):
    found = deepest(PROGRAMS[name] + USE)
    assert len(found["imports"]) <= 2, found["imports"]
    assert len(found["calls at an import"]) <= 6, found["calls at an import"]
    assert len(found["calls"]) <= 16, found["calls"]
