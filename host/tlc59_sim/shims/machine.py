"""MicroPython's `machine`, as an RP2040 or an ESP32 has it: Pin, PWM, SPI and I2C.

Where releases differ, it plays 1.26 and later.
"""

import errno
from collections.abc import Callable
from dataclasses import replace
from math import ceil, floor
from types import ModuleType
from typing import Any

from ..buses import I2CBus, NotAcknowledged, SPIFormat
from ..circuit import SECOND, Circuit
from ..wire import Wire
from . import pwm, timer
from .arguments import BuiltIn, Readable, Writable, checked, readable
from .board import LED, Board, Pad, board


def module_for(target: Board) -> ModuleType:
    module = ModuleType("machine")
    vars(module).update(
        Pin=RP2Pin if target.rp2 else Pin,
        SPI=RP2SPI if target.rp2 else ESP32SPI,
        SoftSPI=SoftSPI,
        I2C=I2C,
        SoftI2C=SoftI2C,
        PWM=PWM if target.rp2 else ESP32PWM,
        mem32=Registers(),
        disable_irq=disable_irq,
        enable_irq=enable_irq,
        idle=lambda: board().circuit.spend(1_000_000),
        _tlc59_sim=True,  # By this, tlc59 knows it from a user's own module of the same name.
    )
    if target.rp2:
        vars(module).update(I2CTarget=I2CTarget)
    return module


def disable_irq() -> int:
    state, board().interrupts_enabled = board().interrupts_enabled, False
    return int(not state)


@checked
def enable_irq(state: int, /) -> None:
    board().interrupts_enabled = not state


class Registers:
    """`mem32`, for the few registers that say who is using a peripheral, or stop DMA."""

    def __getitem__(self, address: int) -> int:
        number, offset = divmod(address - 0x40050000, 20)
        if board().rp2 and number in range(8) and offset in (0, 4, 16):
            counter = pwm.slice_of(board(), 2 * number)
            return {0: int(counter.running), 4: 16, 16: counter.clocks - 1}[offset]
        if board().rp2:
            from .pio import read_register  # which needs rp2040py

            if (value := read_register(address)) is not None:
                return value
        mcu = board().mcu
        for bus_id, scl_input in mcu.i2c_inputs.items():  # SDA's register follows SCL's
            if address in (scl_input, scl_input + 4):
                pins = board().statics.get(("i2c", bus_id))
                return mcu.routed | pins[(address - scl_input) // 4] if pins else 0x30
        raise NotImplementedError(f"the simulator has no register at {address:#x}")

    def __setitem__(self, address: int, value: int) -> None:
        if not board().rp2 or address != 0x50000444:  # DMA's CHAN_ABORT
            raise NotImplementedError(f"the simulator has no register at {address:#x}")
        for channel in range(value.bit_length()):
            if value >> channel & 1 and ("dma", channel) in board().objects:
                board().objects["dma", channel].active(0)


def pad_of(pin: Any) -> Pad:
    """The pad of a Pin or a GPIO number, about to be configured."""
    if isinstance(pin, Pin) and type(pin) not in (Pin, RP2Pin):
        raise ValueError("invalid pin")  # a peripheral takes no subclass
    pad: Pad = (pin if isinstance(pin, Pin) else Pin(pin))._pad
    pad.circuit.check_not_ended()
    if pad.gpio in board().mcu.flash:
        pad.configured = True
        raise RuntimeError(f"the ESP32 crashed: GPIO {pad.gpio} is wired to its flash")
    return pad


def input_only(pad: Pad | None) -> bool:
    return bool(pad and pad.gpio in board().mcu.input_only)


class Pin(BuiltIn):
    IN, OUT, OPEN_DRAIN, PULL_UP, PULL_DOWN = 0, 1, 2, 1, 2
    IRQ_RISING, IRQ_FALLING = 1, 2
    _pad: Pad

    def __new__(cls, gpio: Any, *_: Any, **__: Any) -> "Pin":
        if isinstance(gpio, Pin):
            return gpio
        if gpio == "LED" and board().rp2:
            gpio = LED
        if not isinstance(gpio, int) or gpio not in board().pads:
            raise ValueError("invalid pin")
        pin: Pin = board().objects.setdefault((cls, gpio), super().__new__(cls))
        pin._pad = board().pads[gpio]
        return pin

    def __init__(self, gpio: Any, *arguments: Any, **keywords: Any) -> None:
        if arguments or keywords:
            self.init(*arguments, **keywords)

    def __repr__(self) -> str:
        return f"Pin({self._pad.gpio})"

    @checked
    def init(self, mode: int | None = None, pull: int | None = None, *, value: Any = None) -> None:
        self._pad.circuit.check_not_ended()
        pad = pad_of(self._pad.gpio)
        if mode in (self.OUT, self.OPEN_DRAIN) and input_only(pad):
            raise ValueError("pin can only be input")
        board().circuit.step()
        if value is not None:
            pad.write(value)
        # A pin that is only an input has no pull resistors either.
        pulled = None if input_only(pad) else {self.PULL_UP: 1, self.PULL_DOWN: 0}.get(pull or 0)
        if mode in (self.OUT, self.OPEN_DRAIN):
            pad.output(mode == self.OPEN_DRAIN, pulled)
        elif mode == self.IN:
            pad.release(pulled)

    def value(self, level: Any = None, /) -> int | None:
        if level is None:
            self._pad.circuit.spend(1000)
            return self._pad.wire.level
        self._pad.circuit.step()
        self._pad.write(level)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not self._pad.latch)

    @checked
    def irq(
        self,
        handler: Callable[["Pin"], object] | None = None,
        trigger: int | None = None,
        *,
        hard: bool = False,
    ) -> None:
        """A hard handler may allocate here. There is no `wake`, and no IRQ object to return."""
        self._pad.circuit.check_not_ended()
        if hard and not board().rp2:
            raise TypeError("extra keyword arguments given")
        if earlier := board().objects.pop((timer.PinIRQ, self._pad), None):
            earlier.on_reboot()
        if handler:
            edges = {0: self.IRQ_FALLING, 1: self.IRQ_RISING}
            levels = {level for level, edge in edges.items() if trigger is None or trigger & edge}
            irq = timer.PinIRQ(self._pad.wire, levels, lambda: handler(self))
            board().objects[timer.PinIRQ, self._pad] = irq


class RP2Pin(Pin):
    ALT, ALT_SPI, ALT_PWM = 3, 1, 4
    IRQ_RISING, IRQ_FALLING = 8, 4
    high, low = Pin.on, Pin.off

    def __repr__(self) -> str:
        owner = self._pad.owner
        mode = "IN" if not owner else "OUT" if owner is self._pad else "ALT"
        if isinstance(owner, SoftI2C) or (mode == "OUT" and self._pad.open_drain):
            mode = "OPEN_DRAIN"
        alt = f", alt={getattr(owner, 'FUNCTION', 'PIO')}" if mode == "ALT" else ""
        return f"Pin(GPIO{self._pad.gpio}, mode={mode}{alt})"

    def init(
        self, mode: int | None = None, pull: int | None = None, *, value: Any = None, alt: int = 0
    ) -> None:
        super().init(mode, pull, value=value)
        if mode == self.ALT:
            if alt != self.ALT_SPI:
                raise NotImplementedError("the simulator has no alternative function but SPI")
            spi = board().statics.get((RP2SPI, self._pad.gpio >> 3 & 1))
            if spi:
                spi._connect(self._pad)


class PWM(BuiltIn):
    def __init__(self, pin: Any, /, *arguments: Any, **settings: Any) -> None:
        self._pad = pad_of(pin)
        if input_only(self._pad):
            raise OSError(-258, "ESP_ERR_INVALID_ARG")
        self._output = pwm.output_on(self._pad)
        self._output.inverted = False
        self.init(*arguments, **settings)
        self._output.connect()

    @checked
    def init(
        self,
        freq: int | None = None,
        *,
        duty_u16: int | None = None,
        duty_ns: int | None = None,
        invert: int | None = None,
    ) -> None:
        if invert is not None:
            self._output.inverted = bool(invert)
        self.duty_u16(duty_u16)
        self.freq(freq)
        self.duty_ns(duty_ns)
        self._output.update()

    @checked
    def freq(self, frequency: int | None = None, /) -> int | None:
        if frequency is None:
            return self._output.frequency
        self._output.frequency = frequency
        return None

    @checked
    def duty_u16(self, duty: int | None = None, /) -> int | None:
        if duty is None:
            return self._output.duty
        self._output.duty = duty if 0 <= duty <= 0xFFFF else 0xFFFF  # Below 0, it wraps round.
        return None

    @checked
    def duty_ns(self, width: int | None = None, /) -> int | None:
        """It is kept as a share of the period, so a later `freq` changes it, unlike a board's."""
        step = SECOND / self._output.frequency / 0xFFFF
        if width is None:
            return round(self._output.duty * step)
        return self.duty_u16(round(width / step))

    def deinit(self) -> None:
        self._output.slice.run(False)  # both pins of a slice stop


class ESP32PWM(PWM):
    """Stopping it, as a soft reset does too, leaves its pin low and still routed to its channel."""

    _active = True

    def init(self, freq: Any = None, *, duty: Any = None, **settings: Any) -> None:
        self.duty(duty)
        super().init(freq, **settings)

    @checked
    def duty(self, duty: int | None = None, /) -> int | None:
        if duty is None:
            return self._output.duty >> 6
        if not 0 <= duty <= 1023:
            raise ValueError("duty must be from 0 to 1023")
        return self.duty_u16(0xFFFF if duty == 1023 else duty << 6)

    @checked
    def duty_u16(self, duty: int | None = None, /) -> int | None:
        if not self._active:
            raise RuntimeError("this PWM was deinitialised")
        if not 0 <= (duty or 0) <= 0xFFFF:
            raise ValueError("duty_u16 must be from 0 to 65535")
        return super().duty_u16(duty)

    def deinit(self) -> None:
        if self._active:
            self._active = False
            super().deinit()
            pwm.esp32_channels(board()).pop(self._pad.gpio, None)


class BaseSPI(BuiltIn):
    MSB, LSB = 0, 1
    _format: SPIFormat
    _sck: Pad
    _mosi: Pad | None
    _miso: Pad | None

    @checked
    def write(self, data: Readable, /) -> None:
        self._transfer(data)

    @checked
    def read(self, count: int, write: int = 0, /) -> bytes:
        return self._transfer(bytes([write & 0xFF] * count))

    @checked
    def readinto(self, into: Writable, write: int = 0, /) -> None:
        into[:] = self.read(len(into), write)

    @checked
    def write_readinto(self, data: Readable, into: Writable, /) -> None:
        if len(data) != len(into):
            raise ValueError("buffers must be the same length")
        into[:] = self._transfer(data)

    def deinit(self) -> None:
        pass

    @checked
    def _set_format(
        self, polarity: int | None = None, phase: int | None = None, firstbit: int | None = None
    ) -> None:
        spi = self._format
        spi.polarity = spi.polarity if polarity is None else polarity
        spi.phase = spi.phase if phase is None else phase
        spi.lsb_first = spi.lsb_first if firstbit is None else firstbit == self.LSB

    def _wire(self, pad: Pad | None) -> Wire:
        return pad.wire_for(self) if pad else Wire()

    def _transfer(self, data: bytes) -> bytes:
        miso = self._miso.wire if self._miso else Wire()
        sck, mosi = self._wire(self._sck), self._wire(self._mosi)
        return board().transfer(self._format, sck, mosi, miso, data)


class SoftSPI(BaseSPI):
    @checked
    def __init__(self, baudrate: int = 500_000, *, bits: int = 8, **settings: Any) -> None:
        pins = [settings.pop(name, None) for name in ("sck", "mosi", "miso")]
        if None in pins:
            raise ValueError("must specify all of sck/mosi/miso")
        self._sck, self._mosi, self._miso = map(pad_of, pins)
        self._format = SPIFormat(baudrate, reads_late=True)
        self.init(**settings)

    @checked
    def init(self, baudrate: int | None = None, **settings: Any) -> None:
        assert self._mosi and self._miso
        self._sck.circuit.step()
        self._format.baudrate = min(baudrate or self._format.baudrate, 500_000)
        self._set_format(**settings)
        self._sck.latch = self._format.polarity
        for pad in (self._sck, self._mosi):
            if not input_only(pad):  # the firmware ignores the failure
                pad.output()
        self._miso.release()

    def _wire(self, pad: Pad | None) -> Wire:
        return pad.wire_for(pad) if pad else Wire()  # it writes them as plain GPIO


class HardwareSPI(BaseSPI):
    """There is one object for each peripheral, which even a soft reset leaves as it was."""

    FUNCTION = "SPI"
    _circuit: Circuit

    @checked
    def __new__(cls, id: int, *_: Any, **__: Any) -> "HardwareSPI":
        if id not in board().mcu.spi_pins:
            raise ValueError(f"SPI({id}) doesn't exist")
        spi: HardwareSPI = board().statics.setdefault((cls, id), super().__new__(cls))
        spi._circuit = board().circuit
        return spi

    @staticmethod
    def _take_pads(settings: dict[str, Any]) -> dict[str, Any]:
        """Remove the pins from `settings`, and return their pads."""
        pins = {name: settings.pop(name) for name in ("sck", "mosi", "miso") if name in settings}
        return {name: None if pin is None else pad_of(pin) for name, pin in pins.items()}

    def __repr__(self) -> str:
        pads = dict(sck=self._sck, mosi=self._mosi, miso=self._miso)
        pins = ", ".join(f"{name}={pad.gpio if pad else -1}" for name, pad in pads.items())
        return f"SPI(baudrate={int(self._format.baudrate)}, {pins})"

    def _connect_all(self) -> None:
        for pad in (self._sck, self._mosi, self._miso):
            if pad:
                self._connect(pad)

    def _connect(self, pad: Pad) -> None:
        if pad is self._miso:
            pad.release()
        pad.owner = self
        if pad is not self._miso:
            pad.wire.drive(self._format.polarity if pad is self._sck else 0)


def rp2_spi_role(gpio: int) -> tuple[int, str]:
    return gpio >> 3 & 1, ("miso", "cs", "sck", "mosi")[gpio & 3]


def rp2_spi_rate(baudrate: int) -> float:
    fastest = board().peripheral_frequency / 2
    return fastest / ceil(fastest / baudrate)


class RP2SPI(HardwareSPI):
    def __init__(self, id: int, baudrate: int = 1_000_000, **settings: Any) -> None:
        settings = {**board().mcu.spi_pins[id], **settings}
        pads = self._take_pads(settings)
        for name, pad in pads.items():
            if pad and rp2_spi_role(pad.gpio) != (id, name):
                raise ValueError(f"bad {name.upper()} pin")
        self._sck, self._mosi, self._miso = pads.values()
        self._format = SPIFormat(baudrate)
        self.init(baudrate=baudrate, **settings)
        self._connect_all()

    @checked
    def init(self, *, baudrate: int | None = None, bits: int = 8, **settings: Any) -> None:
        if settings.get("firstbit") == self.LSB:
            raise NotImplementedError("LSB")
        self._circuit.step()
        if baudrate:
            self._format.baudrate = rp2_spi_rate(baudrate)
            self._divider = round(board().peripheral_frequency / self._format.baudrate)
        self._set_format(**settings)
        self._wire(self._sck).drive(self._format.polarity)

    def _transfer(self, data: bytes) -> bytes:
        self._format.baudrate = board().peripheral_frequency / self._divider
        return super()._transfer(data)


class ESP32SPI(HardwareSPI):
    """It routes its pins only when it starts, and restarts only if a setting has changed."""

    _running = False
    _pads: dict[str, Any] = {}

    def __init__(self, id: int, baudrate: int = 500_000, **settings: Any) -> None:
        vars(self).setdefault("_format", SPIFormat(baudrate))
        defaults = dict(board().mcu.spi_pins[id], polarity=0, phase=0, firstbit=self.MSB)
        self.init(baudrate, **defaults | settings)

    @checked
    def init(self, baudrate: int | None = None, *, bits: int = 8, **settings: Any) -> None:
        pads = self._pads | self._take_pads(settings)
        self._circuit.step()
        before = replace(self._format)
        if baudrate:  # the nearest division of 80 MHz, which may be faster
            rates = (80e6 / max(1, rounded(80e6 / baudrate)) for rounded in (ceil, floor))
            self._format.baudrate = min(rates, key=lambda rate: abs(rate - baudrate))
        self._set_format(**settings)
        if self._running and (self._format, pads) == (before, self._pads):
            return
        self.deinit()
        self._pads = pads
        self._sck, self._mosi, self._miso = pads.values()
        if input_only(self._sck) or input_only(self._mosi):
            raise OSError("invalid configuration")
        self._connect_all()
        self._running = True

    def deinit(self) -> None:
        if self._running:
            self._running = False
            for pad in filter(None, self._pads.values()):
                pad.release()  # whoever has it now

    def _transfer(self, data: bytes) -> bytes:
        if not self._running:
            raise OSError("transfer on deinitialized SPI")
        if not data:
            raise ValueError("buffer too short")
        return super()._transfer(data)


class BaseI2C(BuiltIn):
    _absent = errno.ENODEV
    _counts_acks = True  # or else any NACK raises

    @checked
    def __init__(self, scl: Any, sda: Any, *, freq: int = 400_000, timeout: int = 0) -> None:
        self._pads = pad_of(scl), pad_of(sda)  # an input-only pin raises nothing
        self._wired = board().i2c(*(pad.gpio for pad in self._pads))
        self._wired.frequency = freq
        for pad in self._pads:
            pad.owner = self

    @property
    def _bus(self) -> I2CBus:
        """The bus, or an empty one if a pin was given to something else."""
        self._pads[0].circuit.check_not_ended()
        if all(self._reaches(pad) and not input_only(pad) for pad in self._pads):
            return self._wired
        return I2CBus(board().circuit, Wire(), Wire())

    def _reaches(self, pad: Pad) -> bool:
        return pad.owner is self

    def scan(self) -> list[int]:
        return [address for address in range(0x08, 0x78) if self._bus.probe(address)]

    @checked
    def writeto(self, address: int, data: Readable, stop: bool = True, /) -> int:
        try:
            self._bus.transfer(address, data, None, stop)
        except NotAcknowledged as nack:
            if nack.sent is None or not self._counts_acks:
                raise OSError(self._absent, errno.errorcode[self._absent]) from None
            return nack.sent
        return len(data)

    def writevto(self, address: int, parts: Any, stop: bool = True, /) -> int:
        return self.writeto(address, b"".join(map(readable, parts)), stop)

    @checked
    def writeto_mem(self, addr: int, memaddr: int, data: Readable, *, addrsize: int = 8) -> None:
        self.writeto(addr, _register(memaddr, addrsize) + data)

    @checked
    def readfrom(self, address: int, count: int, stop: bool = True, /) -> bytes:
        try:
            return self._bus.transfer(address, None, count, stop)
        except NotAcknowledged:
            raise OSError(self._absent, errno.errorcode[self._absent]) from None

    @checked
    def readfrom_into(self, address: int, into: Writable, stop: bool = True, /) -> None:
        into[:] = self.readfrom(address, len(into), stop)

    @checked
    def readfrom_mem(self, addr: int, memaddr: int, count: int, *, addrsize: int = 8) -> bytes:
        self.writeto(addr, _register(memaddr, addrsize), False)
        return self.readfrom(addr, count)

    @checked
    def readfrom_mem_into(
        self, addr: int, memaddr: int, into: Writable, *, addrsize: int = 8
    ) -> None:
        into[:] = self.readfrom_mem(addr, memaddr, len(into), addrsize=addrsize)


def _register(number: int, bits: int) -> bytes:
    if bits not in (0, 8, 16, 24, 32):
        raise ValueError("invalid addrsize")
    return (number % (1 << bits)).to_bytes(bits // 8, "big")


class SoftI2C(BaseI2C):
    def _reaches(self, pad: Pad) -> bool:
        # It is plain GPIO, and on an RP2 it sets the pin's direction for each bit.
        return isinstance(pad.owner, SoftI2C) or (board().rp2 and pad.owner in (None, pad))


def check_rp2_i2c(bus_id: int, scl: int, sda: int) -> None:
    for name, gpio, role in (("SCL", scl, 1), ("SDA", sda, 0)):
        if gpio & 3 != 2 * bus_id + role:
            raise ValueError(f"bad {name} pin")


class I2C(BaseI2C):
    """There is one object for each peripheral, however often it is asked for."""

    FUNCTION = "I2C"

    @checked
    def __new__(cls, id: int, **_: Any) -> "I2C":
        if id not in range(len(board().mcu.i2c_pins)):
            raise ValueError(f"I2C({id}) doesn't exist")
        bus: I2C = board().statics.setdefault((cls, id), super().__new__(cls))
        return bus

    def __init__(self, id: int, **settings: Any) -> None:
        before = board().statics.get(("i2c", id))
        if not (board().has_default_i2c_pins or {"scl", "sda"} <= set(settings)):
            raise TypeError("'scl' argument required")
        if before and board().rp2 and not settings:
            return
        scl, sda = before or board().mcu.i2c_pins[id]
        settings = {"scl": scl, "sda": sda} | settings
        if board().rp2:
            check_rp2_i2c(id, pad_of(settings["scl"]).gpio, pad_of(settings["sda"]).gpio)
            self._absent = errno.EIO
        self._counts_acks = board().rp2
        super().__init__(**settings)
        self._id, self._system_clock = id, board().frequency
        board().statics["i2c", id] = [pad.gpio for pad in self._pads]
        board().objects.pop((I2CTarget, id), None)  # the peripheral is a controller now

    @property
    def _bus(self) -> I2CBus:
        self._pads[0].circuit.check_not_ended()
        if board().rp2:  # Its rate follows the system clock, until it is made again.
            self._wired.frequency *= board().frequency / self._system_clock
            self._system_clock = board().frequency
        return super()._bus

    def __repr__(self) -> str:
        if any(map(input_only, self._pads)):
            raise RuntimeError("the ESP32 crashed: its I2C is on a pin that is only an input")
        scl, sda = (pad.gpio for pad in self._pads)
        rate = round(self._wired.frequency)
        return f"I2C({self._id}, freq={rate}, scl={scl}, sda={sda}, timeout=50000)"


class I2CTarget:
    """An RP2's I2C peripheral as a target. It holds its pins, but nothing here addresses it."""

    FUNCTION = "I2C"

    def __init__(self, bus_id: int, addr: int, *, scl: Any, sda: Any, **_: Any) -> None:
        self._key = I2CTarget, bus_id
        self._pads = pad_of(scl), pad_of(sda)
        check_rp2_i2c(bus_id, *(pad.gpio for pad in self._pads))
        board().objects[self._key] = self
        for pad in self._pads:
            pad.owner = self

    @property
    def _listening(self) -> bool:
        """False once anything has taken its peripheral or one of its pins."""
        pins_held = all(pad.owner is self for pad in self._pads)
        return pins_held and board().objects.get(self._key) is self

    def deinit(self) -> None:
        board().objects.pop(self._key, None)
        for pad in self._pads:
            pad.release()

    on_reboot = deinit
