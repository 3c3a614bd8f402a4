"""It takes only what it was given: the program's pins, buses, PWMs and state machines work on."""

import sys

import pytest

import tlc59
from neighbours import Watch
from rig import CHAIN_PARTS, F_PARTS, I2C_PARTS, every, lamps, on_rp2, pattern

EVERY_DRIVER = [
    "leds[0] = leds.max_level",
    "leds[:] = pattern(len(leds), leds.max_level)",
    "leds.load(array('H' if leds.max_level > 255 else 'B', leds[:]))",
    "leds.show()",
    "leds.restore()",
    *(f"leds.brightness = {brightness}" for brightness in (0.3, 0.6, 0, 0.5, 1)),
    "leds.channel(1).deinit()",
    "leds.fill(leds.max_level)",
]
I2C = [
    "leds.blink(1); leds.stop_blink()",
    "leds.force(0, True); leds.force(0, None)",
    "leds.sleep(); leds.wake()",
    "leds.verify(); tlc59.scan(rig.bus)",
    "leds.reset()",
    "leds.reset_bus(rig.bus); leds.restore()",
    "tlc59.open_i2c(scl=rig.pins['scl'], sda=rig.pins['sda'])",
]
OWN = dict.fromkeys(F_PARTS, I2C) | dict.fromkeys(I2C_PARTS, [*I2C, "leds.check_outputs()"])
OWN["TLC59281"] = ["leds.blanked = True", "leds.blanked = False", "tlc59.count_chips(link)"]
OWN["TLC59482"] = [
    "leds.trim(0, 0.5); leds.trim(0, 1)",
    "leds.auto_refresh = False; leds.show(); leds.auto_refresh = True",
    "leds.reset_timing()",
    "leds.verify(); tlc59.count_chips(link)",
]
BLANK = 4  # with GPIO 5, on one of an RP2040's PWM slices. GSCLK's 14 is with 15.


class Neighbours:
    """On an RP2040 they have the very PWM slices, I2C and SPI that the rig's pins belong to."""

    def __init__(self, rig, own):
        self.bench, self.wires = rig.bench, rig.bench._circuit.wires
        self.board = rig.bench.board
        if self.board == "esp32":
            self.i2c_pins, self.spi_pins, pwms = (17, 16), (14, 13), {5: 2000, 15: 10_000_000}
        else:
            self.i2c_pins, self.spi_pins, pwms = (19, 18), (26, 27), {5: 2000, 15: 10_000_000}
        if self.board == "circuitpython":  # which refuses to share an SPI
            self.spi_pins = 2, 3
        self.bench.add("TLC59108", scl=self.i2c_pins[0], sda=self.i2c_pins[1])
        taken = {*own, *self.i2c_pins, *self.spi_pins, *pwms, 20, 21, 22}
        usable = range(34) if self.board == "esp32" else range(30)
        flash = range(6, 12) if self.board == "esp32" else ()
        spare = sorted((set(usable) & set(self.bench._board.pads)) - taken - set(flash))
        shares_spi = (self.board, rig.link) == ("rp2040", "SharedSPILink")  # it has SPI 1 itself
        if shares_spi:
            self.spi_pins, spare = (2, 3), [gpio for gpio in spare if gpio not in (2, 3)]
        start = self.on_circuitpython if self.board == "circuitpython" else self.on_micropython
        start(spare, pwms)
        self.watch = Watch(self.bench, [*spare, *pwms, *self.spi_pins])
        self.expected = self.state()

    def on_micropython(self, spare, pwms):
        machine = sys.modules["machine"]
        self.i2c = machine.I2C(int(self.board == "rp2040"), **self.named("scl sda", self.i2c_pins))
        spi_id = 2 if self.board == "esp32" else self.spi_pins[0] >> 3 & 1
        self.spi = machine.SPI(
            spi_id, 1_000_000, miso=None, **self.named("sck mosi", self.spi_pins)
        )
        for gpio in spare:
            machine.Pin(gpio, machine.Pin.OUT, value=1)
        for gpio, hertz in pwms.items():
            machine.PWM(machine.Pin(gpio), freq=hertz, duty_u16=0x8000)
        self.running = lambda: True
        if self.board == "rp2040":
            rp2 = sys.modules["rp2"]
            low = rp2.PIO.OUT_LOW
            assemble = rp2.asm_pio(
                out_init=low, set_init=low, sideset_init=low, autopull=True, pull_thresh=16
            )
            program = assemble(lambda: word(0x6030).side(0))  # noqa: F821
            state_machine, dma = rp2.StateMachine(7), rp2.DMA()
            pins = self.named("out_base set_base sideset_base", map(machine.Pin, (20, 21, 22)))
            state_machine.init(program, 1_000_000, **pins)
            state_machine.active(1)
            self.running = lambda: state_machine.active() and not dma.active()

    def on_circuitpython(self, spare, pwms):
        board, busio = sys.modules["board"], sys.modules["busio"]

        def pins(gpios):
            return [getattr(board, f"GP{gpio}") for gpio in gpios]

        self.i2c, self.spi = busio.I2C(*pins(self.i2c_pins)), busio.SPI(*pins(self.spi_pins))
        assert self.i2c.try_lock() and self.spi.try_lock()
        self.spi.configure(baudrate=1_000_000)
        for pin in pins(spare):
            sys.modules["digitalio"].DigitalInOut(pin).switch_to_output(True)
        for pin, hertz in zip(pins(pwms), pwms.values(), strict=True):
            sys.modules["pwmio"].PWMOut(pin, frequency=hertz, duty_cycle=0x8000)
        state_machine = sys.modules["rp2pio"].StateMachine(
            [0x6030],
            1_000_000,
            auto_pull=True,
            pull_threshold=16,
            out_shift_right=False,
            **self.named("first_out_pin first_set_pin first_sideset_pin", pins((20, 21, 22))),
        )
        self.running = lambda: state_machine.txstall

    @staticmethod
    def named(names, values):
        return dict(zip(names.split(), values, strict=True))

    def state(self):
        """What each of them does when it is used."""
        circuit, rises = self.bench._circuit, []
        listeners = self.wires[self.spi_pins[0]].listeners
        listeners.append(lambda high: high and rises.append(circuit.now))
        self.spi.write(b"\0")
        listeners.pop()
        self.watch.forget_edges()
        pads = self.bench._board.pads
        return {
            "owners": [pads[gpio].owner for gpio in (20, 21, 22)] * (self.board != "esp32"),
            "spi": (len(rises), round(rises[-1] - rises[0])),
            "i2c": (self.i2c.scan(), self.bench._bus(*self.i2c_pins).frequency),
            "state machine": self.running(),
        }

    def check(self, doing):
        self.watch.check(doing)
        assert self.state() == self.expected, doing


@every(I2C_PARTS + F_PARTS + CHAIN_PARTS)
def test_no_operation_disturbs_the_programs_pins_buses_pwms_or_state_machines(rig):
    if rig.part in CHAIN_PARTS:
        options = {"blank": BLANK} if rig.part == "TLC59281" else {}
        rig.wire(chips=2, **options)
    else:
        options = {"reset": rig.pins["reset"]}
        rig.wire()
    own = {*rig.model.pins.values(), *[rig.pins["aux"]] * (rig.link == "SharedSPILink")}
    others = Neighbours(rig, own)
    assert others.expected["i2c"][0] and others.expected["state machine"]
    for _ in range(2):
        link = rig.make_link() if rig.link else None
        others.check("making the link")
        leds = rig.driver(link=link, **options)
        others.check("making the driver")
        names = dict(leds=leds, link=link, rig=rig, tlc59=tlc59, pattern=pattern)
        exec("from array import array", names)
        for statement in EVERY_DRIVER + OWN[rig.part]:
            exec(statement, names)
            others.check(statement)
        rig.assert_shows([leds.max_level] * len(leds))
        leds.deinit()
        others.check("deinit")


@pytest.mark.parametrize("part", ["TLC59281"])
def test_the_sweep_can_fail(rig):
    others = Neighbours(rig, own=())
    sys.modules["machine"].PWM(BLANK, freq=1000, duty_u16=1)
    with pytest.raises(AssertionError):
        others.check("changing the slice")


def users_pwm(gpio, hertz):
    if "machine" in sys.modules:
        return sys.modules["machine"].PWM(gpio, freq=hertz, duty_u16=0x4000)
    pin = getattr(sys.modules["board"], f"GP{gpio}")
    return sys.modules["pwmio"].PWMOut(pin, frequency=hertz, duty_cycle=0x4000)


@on_rp2
@pytest.mark.parametrize(("gpio", "hertz"), [(9, 50), (25, 25_000), (24, 2000)])
@pytest.mark.parametrize("part", ["TLC59482"])
def test_a_pwm_that_dimming_would_change_is_named_and_spared(rig, gpio, hertz):
    """GPIO 8, 9, 24 and 25 are one slice, on which 8 and 24 are one channel."""
    users_pwm(gpio, hertz)
    watch = Watch(rig.bench, [gpio])
    leds, model = lamps(rig, blank=8)
    with pytest.raises(ValueError, match="slice"):
        leds.brightness = 0.5
    watch.check("dimming")
    assert model.outputs == [1] * 16


@on_rp2
@pytest.mark.parametrize("part", ["TLC59482"])
def test_a_pwm_that_gsclk_would_change_is_named_and_spared(rig):
    users_pwm(15, 50)
    with pytest.raises(ValueError, match="slice"):
        rig.driver()
    assert rig.bench._circuit.wires[15].pwm[0] == 50


@pytest.mark.parametrize("part", ["TLC59482"])
def test_dimming_keeps_to_a_neighbours_frequency_if_that_is_near(rig):
    users_pwm(9, 2200)
    leds, model = lamps(rig, blank=8, brightness=0.5)
    assert rig.bench._circuit.wires[9].pwm == pytest.approx((2200, 0.25), rel=0.001)
    assert model.outputs[0] == pytest.approx(0.5, abs=0.001)


@pytest.mark.parametrize("gpio", [9, 24])
@pytest.mark.parametrize("stop", ["deinit", "reboot"])
@pytest.mark.parametrize("part", ["TLC59482"])
def test_a_pwm_that_was_stopped_does_not_start_again_with_the_slice(rig, gpio, stop):
    motor = users_pwm(gpio, 50)
    motor.deinit() if stop == "deinit" else rig.reboot()
    watch = Watch(rig.bench, [gpio])
    leds, model = lamps(rig, blank=8, brightness=0.5)
    watch.check("dimming")
    assert model.outputs[0] == pytest.approx(0.5, abs=0.001)


@pytest.mark.parametrize(("tlc59_board", "bus_id"), [("rp2040", 0), ("esp32", 0), ("esp32", 1)])
def test_the_programs_own_bus_on_the_same_pins_is_the_one_returned(bench, bus_id):
    bench.add("TLC59116", scl=5, sda=4)
    mine = sys.modules["machine"].I2C(bus_id, scl=5, sda=4, freq=100_000)
    assert tlc59.open_i2c(scl=5, sda=4) is mine
    assert mine.scan()
    if bench.board == "rp2040":  # an ESP32's cannot be asked for without setting it up again
        assert bench._bus(5, 4).frequency == 100_000


def test_the_programs_software_bus_keeps_its_pins_on_an_rp2(bench):
    bench.add("TLC59116", scl=5, sda=4)
    mine = sys.modules["machine"].SoftI2C(scl=5, sda=4)
    assert tlc59.open_i2c(scl=5, sda=4).scan() == mine.scan() != []


@pytest.mark.parametrize(("tlc59_board", "spi_id", "miso"), [("rp2040", 1, 8), ("esp32", 2, 19)])
@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_link_leaves_the_default_miso_alone(rig, spi_id, miso):
    sys.modules["machine"].Pin(miso, sys.modules["machine"].Pin.OUT)
    rig.make_link(spi_id=spi_id, sout=None).deinit()
    assert rig.bench._circuit.wires[miso].driven


@pytest.mark.parametrize(("part", "link"), [("TLC59482", "PIOLink")])
def test_a_state_machine_that_the_user_runs_is_left_alone(rig):
    rp2, pin = sys.modules["rp2"], sys.modules["machine"].Pin(0)
    idle = rp2.asm_pio(autopull=True, pull_thresh=16)(lambda: word(0x6030))  # noqa: F821
    machines = [rp2.StateMachine(number) for number in range(8)]
    for machine in machines:
        machine.init(idle, 1_000_000, out_base=pin, set_base=pin, sideset_base=pin)
        machine.active(1)
    with pytest.raises(OSError, match="no PIO state machine is free.*SPILink"):
        rig.driver()
    machines.pop(2).active(0)
    with rig.driver() as leds:
        leds.fill(3)
        rig.assert_shows([3] * 16)
    for machine in machines:
        assert machine.active()
        machine.active(0)


@pytest.mark.parametrize("part", ["TLC59482"])
@pytest.mark.parametrize("ends", [False, True])
def test_a_neighbour_that_was_stopped_does_not_come_to_own_the_slice(rig, ends):
    users_pwm(15, 440).deinit()
    first = rig.driver()
    if ends:
        first.deinit()
    assert rig.driver(gsclk_frequency=1_000_000).gsclk_frequency == 1_000_000
    assert not rig.bench._circuit.wires[15].pwm


@pytest.mark.parametrize("part", ["TLC59482"])
def test_a_stopped_neighbour_that_is_started_again_outlives_the_driver(rig):
    motor = users_pwm(15, 440)
    motor.deinit()
    leds = rig.driver()
    motor.duty_u16(0x4000)
    leds.deinit()
    assert rig.bench._circuit.wires[15].pwm


@on_rp2
def test_a_blank_that_is_back_at_full_light_frees_its_slice(rig):
    leds, model = lamps(rig, blank=8, brightness=0.5)
    leds.brightness = 1
    users_pwm(9, 50)
    assert model.outputs == [1] * 16


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_an_esp32s_software_bus_keeps_its_pins_if_the_driver_is_given_it(bench):
    model = bench.add("TLC59116", scl=5, sda=4)
    mine = sys.modules["machine"].SoftI2C(scl=5, sda=4)
    tlc59.TLC59116(mine).fill(255)
    assert all(model.outputs) and mine.scan()


@pytest.mark.parametrize(("scl", "sda"), [(5, 4), (7, 6)], ids=["other bus", "same bus"])
def test_an_i2c_target_goes_on_listening(bench, scl, sda):
    target = sys.modules["machine"].I2CTarget(1, 0x42, scl=11, sda=10)
    bench.add("TLC59116", scl=scl, sda=sda)
    assert tlc59.open_i2c(scl=scl, sda=sda).scan()
    assert target._listening
    assert bench._board.touched == {10, 11, scl, sda}
