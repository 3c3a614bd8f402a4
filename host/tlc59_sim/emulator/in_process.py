"""An RP2040, emulated by rp2040py, and the corrections that rp2040py needs."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.memory_map import FLASH_START_ADDRESS
from rp2040py.peripherals.i2c import R_TX_EMPTY
from rp2040py.peripherals.watchdog import REASON, TIMER
from rp2040py.rp2040 import RP2040
from rp2040py.simulator import Simulator
from rp2040py.usb.cdc import USBCDC

from ..circuit import SECOND
from ..shims.adc import CONVERSION, RP2_FIRST
from .paced_pio import PacedPIO
from .pins import GPIOS, I2C_BITS, MISO, PWM, SCK, SPI, Pins

IO_BANK0, PADS_BANK0, PLL_SYS = 0x40014, 0x4001C, 0x40028  # addresses, in 4 kB
PIO_BLOCKS = 0x50200, 0x50300
PLL_FBDIV, PLL_PRIM, CLK_PERI_CTRL, USB_MAIN_CTRL = 0x08, 0x0C, 0x48, 0x40
TIMER_ARMED = 0x4005_4020
CRYSTAL, USB_CLOCK = 12e6, 48e6
RESET_I2C0 = 0x08  # in RESETS, with I2C1's bit above it
UNMAPPED = ("Read from invalid memory address", "Write to undefined address")


def after_writes(peripheral: Any, callback: Callable[[int, int], None]) -> None:
    write = peripheral.write_uint32

    def write_and_tell(offset: int, value: int) -> None:
        write(offset, value)
        callback(offset, value)

    peripheral.write_uint32 = write_and_tell


class WatchdogExpired(RuntimeError):
    pass


class Log:
    """rp2040py only logs an access to unmapped memory, and carries on."""

    def __init__(self) -> None:
        self.faults: list[str] = []
        self._calls_to_core_1 = 0

    def warning(self, _: str, message: str) -> None:
        if message.startswith(UNMAPPED):
            self.faults.append(message)
        elif message.startswith("Inter-core FIFO"):
            self._calls_to_core_1 += 1
            if self._calls_to_core_1 > 10_000:  # A soft reset makes a few, and a thread no end.
                raise RuntimeError("_thread needs the second core, which is not emulated")

    def error(self, component: str, message: str) -> None:
        raise RuntimeError(f"{component}: {message}")

    def debug(self, *_: str) -> None:
        pass

    info = debug


class PythonBoard:
    def __init__(self, pins: Pins) -> None:
        self.unsent, self.received = bytearray(), bytearray()
        self.connected = False
        self._pins = pins
        mcu: Any = RP2040()
        self.mcu = mcu
        mcu.logger = Log()
        self.faults: list[str] = mcu.logger.faults
        mcu.load_bootrom(BOOTROM_B1)
        self._simulator = Simulator(rp2040=mcu)
        mcu.on_break = self._crash
        mcu.watchdog.on_watchdog_trigger = self._reset
        mcu.adc.on_adc_read = self._convert
        self._alarm = mcu.clock.create_alarm(self._pause)
        self._pio = [PacedPIO(mcu, pio) for pio in mcu.pio]
        mcu.peripherals.update(zip(PIO_BLOCKS, self._pio, strict=True))
        self._serve_usb()
        self._follow_clocks()
        for gpio in GPIOS:
            mcu.gpio[gpio].add_listener(partial(self._report, gpio))
        # An alarm for each edge of a 10 MHz GSCLK would take hours: read the registers instead.
        for channel in mcu.pwm.channels:
            for alarm in (channel.alarm_a, channel.alarm_b, channel.alarm_bottom):
                alarm.enable = False
        after_writes(mcu.peripherals[IO_BANK0], self._on_pin_control)
        after_writes(mcu.peripherals[PADS_BANK0], self._on_pad_control)
        after_writes(mcu.pwm, lambda *_: self._report_all(PWM))
        for number in (0, 1):
            self._serve_spi(number)
            self._serve_i2c(number)
            self._serve_uart(number)

    @property
    def nanos(self) -> float:
        return self.mcu.clock.nanos

    @property
    def has_alarm(self) -> bool:
        """Whether the firmware has set any of the timer's alarms."""
        return bool(self.mcu.read_uint32(TIMER_ARMED))

    def write_flash(self, offset: int, data: bytes) -> None:
        self.mcu.flash[offset : offset + len(data)] = data

    def boot(self) -> None:
        """Hurry the clock until USB is on, as CircuitPython first spins for a second or two."""
        self.mcu.core.pc = FLASH_START_ADDRESS
        while not self.mcu.usb_ctrl.read_uint32(USB_MAIN_CTRL) & 1 and self.nanos < 60 * SECOND:
            self.run(self.nanos + SECOND / 1000)
            self.mcu.clock.tick(SECOND / 50)

    def run(self, until: float) -> None:
        """Run to that time, or less far."""
        self._feed_usb()
        self._alarm.schedule(max(1, until - self.nanos))
        self._simulator.stopped = False
        self._simulator._execute_batch()

    def follow_wires(self) -> None:
        for gpio in GPIOS:
            pin = self.mcu.gpio[gpio]
            pin.release_input()
            if wire := self._pins.wires.get(gpio):
                wire.listeners.append(pin.set_input_value)
                pin.set_input_value(wire.level)

    def close(self) -> None:
        """There is no process to end."""

    def _pause(self) -> None:
        self._simulator.stopped = True

    def _crash(self, _: int) -> None:
        raise RuntimeError(f"the firmware crashed; it last said {bytes(self.received)!r}")

    def _reset(self) -> None:
        if self.mcu.watchdog.read_uint32(REASON) == TIMER:
            raise WatchdogExpired("not fed in time, so the board reset")
        raise RuntimeError("it reset itself, and the emulator cannot start it again")

    def _convert(self, channel: int) -> None:
        gpio = RP2_FIRST + channel if channel < 4 else None
        complete = self.mcu.adc.complete_adc_read
        self._later(CONVERSION, lambda: complete(self._pins.adc(self.nanos, gpio), False))

    def _serve_uart(self, number: int) -> None:
        """Bytes leave at once, for nowhere. rp2040py's TX interrupt could never be cleared."""
        self.mcu.uart[number].check_interrupts = lambda: None

    def _serve_usb(self) -> None:
        """rp2040py's host sends empty packets without end, so that the board could never sleep."""
        usb, serial = self.mcu.usb_ctrl, USBCDC(self.mcu.usb_ctrl)
        self._wanted: tuple[int, int] | None = None

        def on_read(endpoint: int, size: int) -> None:
            if endpoint == serial._out_endpoint:
                self._wanted = endpoint, size
                self._feed_usb()

        def on_data(data: bytes | bytearray) -> None:
            self.received += data
            self._pause()

        def on_connected() -> None:
            self.connected = True
            self._pause()

        usb.on_endpoint_read = on_read
        serial.on_serial_data, serial.on_device_connected = on_data, on_connected

    def _feed_usb(self) -> None:
        if self._wanted and self.unsent:
            (endpoint, size), self._wanted = self._wanted, None
            self.mcu.usb_ctrl.endpoint_read_done(endpoint, self.unsent[:size])
            del self.unsent[:size]

    def _follow_clocks(self) -> None:
        """PWM, PIO and SPI get the clocks that the firmware sets. The processor keeps 125 MHz."""
        mcu, pll = self.mcu, {}

        def on_pll(offset: int, value: int) -> None:
            pll[offset] = value
            if offset == PLL_PRIM:
                mcu.clk_sys = CRYSTAL * pll[PLL_FBDIV] / (value >> 16 & 7) / (value >> 12 & 7)
                for pio in self._pio:
                    pio.retune()
                self._report_all(PWM)

        def on_clocks(offset: int, value: int) -> None:
            if offset == CLK_PERI_CTRL:
                mcu.clk_peri = USB_CLOCK if value >> 5 & 7 == 2 else mcu.clk_sys

        after_writes(mcu.peripherals[PLL_SYS], on_pll)
        after_writes(mcu.clocks, on_clocks)

    def _on_pin_control(self, offset: int, _: int) -> None:
        if offset // 8 in GPIOS:
            self._report(offset // 8)

    def _on_pad_control(self, offset: int, _: int) -> None:
        if offset // 4 - 1 in GPIOS:
            self._report(offset // 4 - 1)

    def _report_all(self, function: int) -> None:
        for gpio in GPIOS:
            if self.mcu.gpio[gpio].function_select == function:
                self._report(gpio)

    def _report(self, gpio: int, *_: object) -> None:
        mcu = self.mcu
        pin = mcu.gpio[gpio]
        function = pin.function_select
        output: tuple[float, ...]
        if function == PWM:
            channel = mcu.pwm.channels[gpio >> 1 & 7]
            duty = (channel.cc >> 16 * (gpio & 1) & 0xFFFF) / (channel.top + 1)
            rate = mcu.clk_sys * 16 / (channel.div or 4096) / (channel.top + 1)
            output = rate, duty if channel.csr & 1 else 0
        elif function == SPI and gpio & 3 != MISO:
            output = (mcu.spi[gpio >> 3 & 1]._control0 >> 6 & 1 if gpio & 3 == SCK else 0,)
        else:
            output = (int(pin.output_value),) if pin.output_enable else ()
        self._pins.pin(mcu.clock.nanos, gpio, function, pin.pad_value, *output)

    def _later(self, nanoseconds: float, action: Callable[[], None]) -> None:
        self.mcu.clock.create_alarm(action).schedule(nanoseconds)

    def _serve_spi(self, number: int) -> None:
        spi = self.mcu.spi[number]

        def shift(byte: int) -> None:
            answer = self._pins.spi(self.nanos, number, byte, spi.clock_frequency, spi._control0)
            spi.complete_transmit(answer)

        spi.on_transmit = lambda byte: self._later(
            8 * SECOND / spi.clock_frequency, partial(shift, byte)
        )
        after_writes(spi, lambda offset, _: None if offset else self._report_all(SPI))  # SSPCR0

    def _serve_i2c(self, number: int) -> None:
        mcu, i2c = self.mcu, self.mcu.i2c[number]

        def take(step: str, complete: Callable[[int], None], *arguments: int) -> None:
            frequency = mcu.clk_sys / (i2c.scl_low_period + i2c.scl_high_period)
            self._later(
                I2C_BITS[step] * SECOND / frequency,
                lambda: complete(self._pins.i2c(self.nanos, number, frequency, step, *arguments)),
            )

        def on_abort(reason: int, abort: Callable[[int], None] = i2c._abort) -> None:
            # A NACK empties the FIFO. rp2040py does not flag that, and the firmware waits for it.
            abort(reason)
            i2c._set_interrupts(R_TX_EMPTY)

        def on_reset(*_: int) -> None:
            # rp2040py ignores RESETS, and CircuitPython would take the bus to be still in use.
            if mcu.resets.read_uint32(0) & RESET_I2C0 << number:
                i2c.enable = 0

        after_writes(mcu.resets, on_reset)
        i2c._abort = on_abort
        i2c.on_connect = lambda address, mode: take(
            "start", i2c.complete_connect, address, mode.name == "READ"
        )
        i2c.on_write_byte = partial(take, "write", i2c.complete_write)
        i2c.on_read_byte = partial(take, "read", i2c.complete_read)
        i2c.on_stop = partial(take, "stop", lambda _: i2c.complete_stop())
