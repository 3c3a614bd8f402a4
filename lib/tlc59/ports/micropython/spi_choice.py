"""Choosing the hardware SPI for a link, when other links or the program may have one."""

import sys

import machine
from micropython import const

from .. import is_espressif
from ..boards import mcu
from .gpio import RP2, latest_users, pins_switched_to

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

# An RP2's GPIO number fixes its SPI, by bit 3, and its role there, by bits 1 and 0.
_SPI_AND_ROLE = const(0b1011)
_MISO = const(0)
_SCK = const(2)
_MOSI = const(3)


def take_a_free_spi(wires: "Any") -> "tuple[Any, int | None]":
    """Return an SPI on a link's pins, and its number. Links on one SCLK share it.

    If the program has an RP2's SPI on other pins, this returns a SoftSPI and None.

    Raises:
        ValueError: There is none for these pins. No pin has been driven.
    """
    wires.spi_baudrate = wires.baudrate
    if is_espressif():
        from ..espressif import spi_baudrate

        wires.spi_baudrate = spi_baudrate(wires.baudrate)
    cause: object = "in use"
    candidates = (0, 1) if RP2 else (1, 2)
    for spi_id in candidates if wires.wanted_id is None else (wires.wanted_id,):
        if not _is_another_chains(spi_id, wires):
            try:
                return _take_on_rp2(spi_id, wires) if RP2 else _take(spi_id, wires)
            except ValueError as error:
                cause = error
    raise ValueError(
        "no free hardware SPI for sin=%s, sclk=%s (%s); BitBangLink takes any pins"
        % (wires.sin.name, wires.sclk.name, cause)
    )


def _is_another_chains(spi_id: int, wires: "Any") -> bool:
    """Whether a link on a different SCLK has that SPI, and has not been forgotten."""
    others: Any = latest_users.values()
    for other in others:
        if getattr(other, "spi_id", None) == spi_id and other.sclk is not wires.sclk:
            # A later link on its LAT replaces it. So does one on its SCLK, if it has no driver.
            is_wanted = other.rows or latest_users.get(other.sclk.key) is other
            if is_wanted and latest_users.get(other.lat.key) is other:
                return True
    return False


def _take(spi_id: int, wires: "Any") -> "tuple[Any, int]":
    sclk, sin = wires.sclk.io, wires.sin.io
    return machine.SPI(spi_id, wires.spi_baudrate, sck=sclk, mosi=sin, miso=None), spi_id


def _take_on_rp2(spi_id: int, wires: "Any") -> "tuple[Any, int | None]":
    sclk, sin = wires.sclk, wires.sin
    sck, mosi = spi_id << 3 | _SCK, spi_id << 3 | _MOSI
    if sclk.gpio & _SPI_AND_ROLE != sck or sin.gpio & _SPI_AND_ROLE != mosi:
        raise ValueError("bad pins")
    others = [gpio & _SPI_AND_ROLE for gpio in pins_switched_to("SPI") if gpio != sclk.gpio]
    if wires.wanted_id is None and sck in others:
        baudrate = min(wires.baudrate, 500_000)
        return machine.SoftSPI(baudrate, sck=sclk.io, mosi=sin.io, miso=sin.io), None
    # Before 1.25, MicroPython ignores miso=None and takes the board's default pin.
    functions = _functions_of_miso_pins() if sys.implementation.version < (1, 25) else {}
    taken = _take(spi_id, wires)
    for register, function in functions.items():
        machine.mem32[register] = function
    return taken


def _functions_of_miso_pins() -> "dict[int, int]":
    """Read the GPIOn_CTRL register of each of an RP2's pins that can be a MISO, by its address."""
    gpio0_ctrl = 0x40014004 if mcu() == "RP2040" else 0x40028004
    registers = [gpio0_ctrl + 8 * gpio for gpio in range(_MISO, 30, 4)]
    return {register: machine.mem32[register] for register in registers}
