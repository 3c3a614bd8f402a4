"""These tests run on a real interpreter: the unix port, or with --firmware, an emulated board.

MicroPython firmware has tlc59.mpy, as users do. The others have source, over every release's files.
"""

import ast
from contextlib import closing
from pathlib import Path

import pytest

from rig import CHAIN_PARTS, RP2040, Rig
from snippets import LOCKED
from tlc59_install import forms
from tlc59_sim import Bench
from tools.emulator import Emulator
from unix_port import UnixPort
from upgrade import upgraded

PRELUDE = """
import gc, sys, tlc59
made = []

def keep(thing):
    made.append(thing)
    return thing

def open_spi():
    if sys.implementation.name == "micropython":
        from machine import SPI, Pin
        return SPI(1, sck=Pin(10), mosi=Pin(11), miso=Pin(12))
    import busio
    from microcontroller import pin
    return keep(busio.SPI(pin.GPIO10, pin.GPIO11, pin.GPIO12))
"""
CLEAN_UP = """
while made:
    thing = made.pop()
    if hasattr(thing, "deinit"):
        thing.deinit()
thing = leds = link = bus = None
gc.collect()
"""
# The tests between them load every module, which no program does, and which can fill an RP2040.
HAS_ROOM = """
import gc
gc.collect()
try:
    print(gc.mem_free() > 60_000 and len(bytearray(16_000)) > 0)
except MemoryError:
    print(False)
gc.collect()
"""


class RemoteRig(Rig):
    """The driver is `leds` on the board, with its `link` or `bus`."""

    target = None

    def begin(self):
        self.run(PRELUDE)

    def restart(self):
        """Empty an emulated board's heap. The unix port is new for each test, and has room."""
        if isinstance(self.target, Emulator):
            self.target.power_cycle()
            self.begin()

    def make_room(self):
        if "False" in self.run(HAS_ROOM):
            self.restart()

    def run(self, code):
        return self.target.run(code)

    def value(self, expression):
        return ast.literal_eval(self.run(f"print(repr({expression}))"))

    def connect(self):
        if isinstance(self.target, Emulator):
            self.target.connect(self.bench)

    def driver(self, chips=1, baudrate=None, **options):
        if not self.model:
            self.wire(chips)
        self.connect()
        if self.part not in CHAIN_PARTS:
            self.run("bus = keep(tlc59.open_i2c(scl=7, sda=6))")
            self.run(f"leds = keep(tlc59.{self.part}(bus, **{options}))")
            return
        wiring = {name: RP2040[name] for name in ("sin", "sclk", "lat", "sout")}
        bus = ""
        if self.link == "SharedSPILink":
            wiring, bus = {"lat": RP2040["lat"], "aux_sclk": RP2040["aux"]}, "open_spi(), "
        wiring |= {"baudrate": baudrate} if baudrate else {}
        own = "blank" if self.part == "TLC59281" else "gsclk"
        options = {own: RP2040[own], "chips": chips} | options
        self.run(f"link = keep(tlc59.{self.link}({bus}**{wiring}))")
        self.run(f"leds = keep(tlc59.{self.part}(link, **{options}))")

    @property
    def light(self):
        self.target.wait(0.002)
        return super().light


@pytest.fixture(scope="session")
def emulator(pytestconfig):
    image = pytestconfig.getoption("firmware")
    if not image:
        yield None
        return
    with closing(Emulator(Path(image), pytestconfig.getoption("node"))) as emulator:
        if emulator.name == "micropython":
            files = forms.as_one_file().files
            emulator.install({"lib/" + name: data for name, data in files.items()})
        else:
            emulator.install(upgraded(emulator.name))
        yield emulator


@pytest.fixture
def board(emulator):
    """The emulator, just powered up. It starts anew afterwards, with only the library's files."""
    files = emulator.files
    emulator.power_cycle()
    yield emulator
    emulator.files = files
    emulator.power_cycle()


@pytest.fixture(scope="session")
def unix_library(tmp_path_factory):
    flash = tmp_path_factory.mktemp("flash")
    for path, data in upgraded("micropython").items():
        (flash / path).parent.mkdir(parents=True, exist_ok=True)
        (flash / path).write_bytes(data)
    return flash / "lib"


@pytest.fixture
def rig(emulator, unix_library, part, link):
    if emulator:
        rig = RemoteRig(Bench(), part, link)
        rig.target = emulator
        rig.make_room()
        rig.begin()
        yield rig
        try:
            emulator.run(CLEAN_UP, seconds=1)
        except Exception:
            emulator.power_cycle()  # or every later test would fail too
            raise
        assert not rig.bench.violations
    else:
        with closing(UnixPort(unix_library)) as port, Bench() as bench:
            rig = RemoteRig(bench, part, link)
            rig.target = port
            rig.begin()
            yield rig
            rig.run(CLEAN_UP)


@pytest.fixture
def micropython(rig):
    if rig.target.name != "micropython":
        pytest.skip("it is about MicroPython's static peripherals, or its hard handlers")
    rig.run(LOCKED)


def restarts(item):
    return "board" in item.fixturenames


def pytest_collection_modifyitems(config, items):
    # Compiling the library is the slowest thing that a board does, and a restart undoes it.
    items.sort(key=lambda item: bool(item.get_closest_marker("firmware")) and restarts(item))
    if not config.getoption("firmware"):
        needy = [item for item in items if item.get_closest_marker("firmware")]
        items[:] = [item for item in items if item not in needy]
        config.hook.pytest_deselected(items=needy)
