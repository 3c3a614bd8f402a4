"""A board that had version 0.1.0. Neither mip nor copying a folder over another deletes a file."""

from tools.emulator import library

RELEASED = """
    __init__ adapters/__init__ adapters/bank adapters/broadcast adapters/channel adapters/count
    adapters/group adapters/pixels adapters/scan chain checks driver errors extras/__init__
    extras/blank extras/blink extras/control extras/current extras/faults extras/modes
    extras/registers i2c links/__init__ links/bitbang links/clocked links/pio links/readback
    links/rows links/shared links/spi open_drain ports/__init__ ports/cp_bitbang ports/cp_gpio
    ports/cp_i2c ports/cp_i2c_bus ports/cp_pio ports/cp_pwm ports/cp_shared ports/cp_spi
    ports/esp32 ports/i2c ports/mcu ports/mp_bitbang ports/mp_gpio ports/mp_i2c ports/mp_i2c_bus
    ports/mp_pio ports/mp_pwm ports/mp_shared ports/mp_spi ports/mp_spi_124 tlc59281 tlc59482
"""
# Not ImportError, which the library catches where it has a fallback.
STALE = b"raise RuntimeError('loaded the stale ' + __name__)\n"


def upgraded(runtime):
    """The library's files, over one at each released path that fails if it is loaded."""
    return {f"lib/tlc59/{name}.py": STALE for name in RELEASED.split()} | library(runtime)
