"""What the other tests take for granted of the emulators. None of it uses the library."""

from itertools import pairwise

import pytest

from tlc59_sim import Bench
from tools.emulator import BoardError, BusFault

pytestmark = pytest.mark.firmware

UNMAPPED = {"RP2040": 0x40068000, "RP2350": 0x40170000}  # gaps among the peripherals
# Each word is how long GPIO 2 stays high, less 2 cycles. It is then low for 2. A cycle is 40 ns.
PULSES = {
    "micropython": """
import array, machine, rp2, uctypes
@rp2.asm_pio(sideset_init=rp2.PIO.OUT_LOW, autopull=True)
def pulse():
    out(x, 32).side(0)[1]
    label("high")
    jmp(x_dec, "high").side(1)
    nop().side(1)
machine_0 = rp2.StateMachine(0, pulse, 25_000_000, sideset_base=machine.Pin(2))
machine_0.active(1)
# One channel sends a word. It chains to another, which points it at the next from a ring of two.
words, room = array.array("I", (10, 500)), bytearray(16)
ring = uctypes.addressof(room) + 7 & ~7
for offset in (0, 4):
    machine.mem32[ring + offset] = uctypes.addressof(words) + offset
data, control = rp2.DMA(), rp2.DMA()
both = dict(inc_write=False, chain_to=control.channel, ring_sel=0)
ctrl = data.pack_ctrl(treq_sel=0, ring_size=0, **both)
data.config(write=machine_0, count=1, ctrl=ctrl)
ctrl = data.pack_ctrl(ring_size=3, **both)
control.config(read=ring, write=data.registers[15:], count=1, ctrl=ctrl, trigger=True)
""",
    "circuitpython": """
import array, microcontroller, rp2pio
machine_0 = rp2pio.StateMachine(
    array.array("H", (0x6120, 0x1041, 0xB042)), 25_000_000, auto_pull=True,
    first_sideset_pin=microcontroller.pin.GPIO2,
)
machine_0.background_write(loop=array.array("I", (10, 500) * 8))
""",
}
PULL = {
    "micropython": "from machine import Pin; print(Pin(2, Pin.IN, Pin.PULL_{})())",
    "circuitpython": """
import digitalio, microcontroller
with digitalio.DigitalInOut(microcontroller.pin.GPIO2) as pin:
    pin.pull = digitalio.Pull.{}
    print(int(pin.value))
""",
}
SPIN = """
import machine, time
def spin():
    start = time.ticks_ms()
    while time.ticks_diff(time.ticks_ms(), start) < 11:
        pass
calls = bytearray(1)
def count(_):
    calls[0] += 1
"""


@pytest.fixture
def micropython(board):
    if board.name != "micropython":
        pytest.skip("CircuitPython has no handlers")
    return board


def watch(board, gpio):
    """The wire on a pin, and a list that gets the time of each of its edges."""
    bench, times = Bench(), []
    wire = bench._circuit.wires[gpio]
    wire.listeners.append(lambda _: times.append(bench.seconds * 1e9))
    board.connect(bench)
    return wire, times


@pytest.mark.parametrize("access", ["memory[{}]", "memory[{}] = 0"])
def test_an_access_to_unmapped_memory_fails(emulator, access):
    address = UNMAPPED[emulator.chip]
    if emulator.name == "micropython":
        code = "from machine import mem32 as memory\n" + access.format(address)
    else:
        code = f"import memorymap; memory = memorymap.AddressRange(start={address}, length=4)\n"
        code += access.format("0:4").replace("= 0", "= bytes(4)")
    with pytest.raises(BusFault, match=f"{address:x}"):
        emulator.run(code)


def test_pio_and_looping_dma_keep_true_time_until_a_soft_reset(board):
    _, times = watch(board, 2)
    board.run(PULSES[board.name])
    board.wait(0.002)
    widths = [round(end - start) for start, end in pairwise(times)]
    assert len(widths) > 350
    assert widths == ([480, 80, 20_080, 80] * len(widths))[: len(widths)]

    board.soft_reset()
    assert "machine_0" not in board.run("print(dir())")
    times.clear()
    board.wait(0.002)
    assert not times


@pytest.mark.parametrize("hard", [False, True])
def test_a_timer_interrupts_a_busy_program(micropython, hard):
    micropython.run(SPIN + "import sys")
    if hard and micropython.run("print(sys.implementation.version < (1, 26))") == "True\n":
        pytest.skip("this MicroPython's Timer has no hard=")
    option = "hard=True" if hard else ""
    micropython.run(f"t = machine.Timer(period=2, callback=count, {option}); spin(); t.deinit()")
    assert micropython.run("print(calls[0])") == "5\n"


@pytest.mark.parametrize("hard", [False, True])
def test_an_edge_on_a_wire_calls_a_pins_handler(micropython, hard):
    wire, _ = watch(micropython, 2)
    micropython.run(SPIN + "pin = machine.Pin(2, machine.Pin.IN)")
    micropython.run(f"pin.irq(count, pin.IRQ_RISING, hard={hard})")
    for level in (1, 0, 1):
        wire.drive(level)
        micropython.wait(0.001)
    assert micropython.run("print(calls[0], pin())") == "2 1\n"


def test_a_pin_reads_as_it_is_pulled_unless_something_drives_it(board):
    wire, _ = watch(board, 2)
    pull = PULL[board.name]
    assert board.run(pull.format("UP")) == "1\n"
    assert board.run(pull.format("DOWN")) == "0\n"
    wire.drive(0)
    assert board.run(pull.format("UP")) == "0\n"


def test_i2c_can_scan_and_goes_on_after_a_nack(micropython):
    bench = Bench()
    bench.add("Registers", scl=7, sda=6, address=0x49).registers[1:3] = b"\x81\x7e"
    micropython.connect(bench)
    for bus in ("I2C(1, scl=7, sda=6)", "SoftI2C(scl=7, sda=6)"):
        assert (
            micropython.run(f"import machine; bus = machine.{bus}; print(bus.scan())") == "[73]\n"
        )
        with pytest.raises(BoardError, match="EIO|ENODEV"):
            micropython.run("bus.readfrom_mem(0x48, 1, 2)")
        assert micropython.run("print(bus.readfrom_mem(0x49, 1, 2).hex())") == "817e\n"
