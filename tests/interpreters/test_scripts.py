"""The simpletests and the board files, unmodified, on a real interpreter."""

import pytest

from basic_rig import FILES
from rig import light_of
from tlc59_sim import Bench, wiring
from tools import ROOT
from typed_wiring import LAMPS, listing

# The scripts leave their I2C bus to the next reset, which these tests cannot afford each time.
KEEP_BUSES = "from tlc59 import open_i2c as real\n"
KEEP_BUSES += "tlc59.open_i2c = lambda **pins: keep(real(**pins))"
KEEP_OBJECTS = """
for name in ("i2c", "spi", "gsclk", "sin", "sclk", "lat", "blank"):
    keep(globals().pop(name, None))
"""


def wire_for(rig):
    wiring.connect(rig.bench, [wiring.from_option(rig.part, "rp2040") | {"chips": 1}])
    (rig.model,) = rig.bench.chips
    rig.connect()


def example(name):
    return (ROOT / f"examples/{name}.py").read_text()


@pytest.mark.parametrize(
    ("part", "brightest"),
    [
        ("TLC59108", light_of([0, 36, 73, 109, 146, 182, 219, 255], 255)),
        ("TLC59116", light_of(range(0, 256, 17), 255)),
        ("TLC59281", [1] * 16),
        ("TLC59482", light_of([2**bits - 1 for bits in range(1, 17)], 65535)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_simpletest(rig, brightest):
    wire_for(rig)
    rig.run(KEEP_BUSES)
    rig.run(example(f"{rig.part.lower()}_simpletest"))
    rig.run("tlc59.open_i2c = real")
    assert rig.model.peak() == brightest
    rig.assert_dark()


@pytest.mark.parametrize(
    ("part", "brightest"),
    [
        # A blink that is lit gives the whole level, where steady light gives 255/256 of it.
        ("TLC59116", pytest.approx([level / 256 for level in range(0, 256, 17)])),
        ("TLC59281", [1] * 16),
        ("TLC59482", light_of([2**bits - 1 for bits in range(1, 17)], 65535)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_basic_simpletest(rig, brightest):
    wire_for(rig)
    rig.run(example(f"{FILES[rig.part]}_basic_simpletest"))
    rig.run(KEEP_OBJECTS)
    assert rig.model.peak() == brightest
    rig.assert_dark()


@pytest.mark.parametrize("part", ["TLC59281"])
def test_the_seven_segment_example_shows_a_number(rig):
    rig.driver(chips=2)
    rig.run(example("tlc59_seven_segment").partition("if __name__")[0])
    rig.run("show_number(leds, -1.46, decimals=1)")
    rig.assert_shows([byte >> bit & 1 for byte in b"\x00\x40\x86\x6d" for bit in range(8)])


@pytest.mark.firmware
def test_the_bring_up_script_holds_each_wire_for_a_meter(board):
    source = example("tlc59_bring_up").replace("time.sleep(0.25)", "pass")
    # The user saw nothing lit, and takes 50 ms over each reading.
    user = """
def input(question):
    if "Press Enter if it is" not in question:
        return "m" if "voltmeter" in question else "n"
    print(question.split(".")[0], end=";")
    time.sleep(0.05)
    return ""
"""
    board.install({"wiring.py": listing(LAMPS), "bring_up.py": (user + source).encode()})
    bench = Bench()
    lamps = bench.add(**LAMPS)
    board.connect(bench)
    board.start("import bring_up")
    for signal in ("sin", "sclk", "lat", "blank"):
        for level, word in ((1, "high"), (0, "low")):
            board.read_until(f"{signal.upper()} is {word};".encode(), seconds=30)
            assert board.level(LAMPS[signal]) == level and not any(lamps.outputs)
    board.read_until(b"Problems: 1", seconds=5)
    assert not bench.violations


@pytest.mark.firmware
@pytest.mark.parametrize("part", ["TLC59108"])
def test_the_thermometer_shows_a_reading(rig, micropython):
    wire_for(rig)
    rig.add("Registers", 0x49).registers[0] = 12
    rig.connect()
    rig.run(example("tlc59_thermometer").partition("if __name__")[0])
    rig.run("keep(bar); update()")
    if rig.target.chip == "RP2040":  # The emulated RP2350 never wakes, even from a bare lightsleep.
        rig.run("lightsleep(5)")
    rig.assert_shows([255] * 3 + [0] * 5)


@pytest.mark.firmware
def test_boot_holds_the_pins_and_main_plays_until_ctrl_c(board):
    board.install(
        {name: (ROOT / name).read_bytes() for name in ("wiring.py", "boot.py", "main.py")}
    )
    assert [board.level(gpio) for gpio in (8, 5, 13)] == [None] * 3
    board.run("import boot")  # CircuitPython runs it only at power-up
    assert [board.level(gpio) for gpio in (8, 5, 13)] == [1, 0, 0]

    bench = Bench()
    wiring.connect(bench, wiring.RP2040)
    board.connect(bench)
    board.restart()
    assert "Skipping" not in board.read_until(b"Playing on", seconds=10)
    frames = []
    for _ in range(6):
        board.wait(0.15)
        frames.append([tuple(chip.outputs) for chip in bench.chips])
    assert all(len(set(pictures)) > 2 for pictures in zip(*frames, strict=True))

    assert "Traceback" not in board.interrupt()
    assert not any(light for chip in bench.chips for light in chip.outputs)
    assert not bench.violations
