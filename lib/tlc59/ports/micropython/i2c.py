"""I2C on MicroPython: opening a bus."""

import machine
from micropython import const

from .gpio import RP2, pins_switched_to

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from .gpio import Pin

_DEFAULT_FREQUENCY = const(400_000)  # open_i2c's

_opened: "dict[int, tuple[int, int]]" = {}  # off an RP2, the pins of each bus that we have opened


def open_bus(scl: "Pin", sda: "Pin", frequency: int) -> "Any":
    """A hardware bus if one is free for these pins, or else a SoftI2C.

    `machine.I2C(n)` is one object for the whole program. To give it our pins would take it away
    from the devices on any pins that it has now.
    """
    options = {"scl": scl.io, "sda": sda.io, "freq": frequency}
    bus = _find_hardware(scl, sda, options) or machine.SoftI2C(**options)
    # The pins can be read only now: until they are set up, an input may be off or pulled down.
    if scl.read() and not sda.read():
        from ..i2c_clear import clear_bus, is_held

        if is_held(scl, sda):
            in_software = isinstance(bus, machine.SoftI2C)
            if RP2 and not in_software:  # It may have kept a rate that the program chose.
                options["freq"] = int(str(bus).split("freq=")[1].split(",")[0])
            try:
                clear_bus(scl, sda, _let_go)
            finally:  # The bus needs its pins back.
                hardware = None if in_software else _find_hardware(scl, sda, options)
                bus = hardware or machine.SoftI2C(**options)
    return bus


def _let_go(pin: "Pin") -> None:
    """Some buses have no pull-ups but the pins' own."""
    pin.io.init(machine.Pin.IN, machine.Pin.PULL_UP)


def _find_hardware(scl: "Pin", sda: "Pin", options: "dict[str, Any]") -> "Any":
    if RP2:
        return _open_on_rp2(scl, sda, options)
    return _open_on_any_pins((scl.gpio, sda.gpio), options)


def _open_on_rp2(scl: "Pin", sda: "Pin", options: "dict[str, Any]") -> "Any":
    """The one hardware bus that can reach these pins, or None if it cannot be had.

    This asks the pins who has a bus, and never another bus itself: merely to name `I2C(n)` sets it
    up as a controller, which would end an `I2CTarget`.
    """
    if "OPEN_DRAIN" in str(scl.io):  # A SoftI2C has the pins, and hardware would take them.
        return None
    number = _rp2_bus(scl.gpio)
    in_use = {gpio for gpio in pins_switched_to("I2C") if _rp2_bus(gpio) == number}
    ours = {scl.gpio, sda.gpio}
    if in_use - ours:
        return None
    if in_use == ours and options["freq"] == _DEFAULT_FREQUENCY:
        try:
            bus = machine.I2C(number)  # This keeps the rate that its other devices were given.
            if "scl=%d, sda=%d," % (scl.gpio, sda.gpio) in str(bus):
                return bus
        except TypeError:  # A board with no default I2C pins insists on being given them.
            pass
    return _open_hardware(number, options)


def _rp2_bus(gpio: int) -> int:
    """An RP2's pins belong to its two buses in alternate pairs."""
    return gpio // 2 % 2


def _open_on_any_pins(pins: "tuple[int, int]", options: "dict[str, Any]") -> "Any":
    """The hardware bus that is on `pins` already, or else an unused one, or else None."""
    wiring = _wiring()
    wanted = pins if pins in wiring else None
    for number, current in enumerate(wiring):
        if current == wanted:
            bus = _open_hardware(number, options)
            if bus:
                _opened[number] = pins
                return bus
    return None


def _wiring() -> "list[tuple[int, int] | None]":
    """The SCL and SDA of each hardware bus, or None for one that is unused.

    The firmware cannot be asked without setting the bus up, so this reads an ESP32's GPIO matrix.
    On any other chip, only the buses that we opened are known.
    """
    from ..espressif import i2c_inputs

    routed, scl_registers = i2c_inputs()
    wiring = [_opened.get(number) for number in range(len(scl_registers) or 2)]
    gpio_mask = routed // 2 - 1  # The bit below `routed` inverts, and those below that are the pin.
    for number, register in enumerate(scl_registers):
        scl, sda = machine.mem32[register], machine.mem32[register + 4]
        if scl & routed:
            wiring[number] = scl & gpio_mask, sda & gpio_mask
    return wiring


def _open_hardware(number: int, options: "dict[str, Any]") -> "Any":
    """Hardware bus `number`, or None if there is none or it cannot use the pins."""
    try:
        return machine.I2C(number, **options)
    except ValueError:
        return None
