"""A board that had both releases. Neither mip nor copying a folder over another deletes a file."""

from tools.emulator import library

# The modules of lib/tlc59 in commit 638fb73, and in 1e3a024, which also had lib/tlc59_viper.py.
FIRST = """
    __init__ adapters/__init__ adapters/bank adapters/broadcast adapters/channel adapters/count
    adapters/group adapters/pixels adapters/scan chain checks driver errors extras/__init__
    extras/blank extras/blink extras/control extras/current extras/faults extras/modes
    extras/registers i2c links/__init__ links/bitbang links/clocked links/pio links/readback
    links/rows links/shared links/spi open_drain ports/__init__ ports/cp_bitbang ports/cp_gpio
    ports/cp_i2c ports/cp_i2c_bus ports/cp_pio ports/cp_pwm ports/cp_shared ports/cp_spi
    ports/esp32 ports/i2c ports/mcu ports/mp_bitbang ports/mp_gpio ports/mp_i2c ports/mp_i2c_bus
    ports/mp_pio ports/mp_pwm ports/mp_shared ports/mp_spi ports/mp_spi_124 tlc59281 tlc59482
"""
SECOND = """
    __init__ bank chain/__init__ chain/base chain/matrix chain/tlc59281 chain/tlc59482 channel
    checks driver group i2c/__init__ i2c/broadcast i2c/current i2c/diagnostics i2c/driver i2c/raw
    i2c/registers links/__init__ links/base links/pio links/shared links/spi loops pixels
    ports/__init__ ports/boards ports/circuitpython/gpio ports/circuitpython/i2c
    ports/circuitpython/pio ports/circuitpython/pwm ports/circuitpython/scan ports/circuitpython/spi
    ports/micropython/gpio ports/micropython/i2c ports/micropython/pio ports/micropython/pwm
    ports/micropython/scan ports/micropython/spi turn
"""
# Not ImportError, which the library catches where it has a fallback.
STALE = b"raise RuntimeError('loaded the stale ' + __name__)\n"


def released(runtime):
    """A file that fails if it is loaded, at each path that either release put on a board."""
    paths = [f"lib/tlc59/{name}.py" for name in (FIRST + SECOND).split()]
    if runtime == "micropython":
        paths.append("lib/tlc59_viper.py")
    return dict.fromkeys(paths, STALE)


def upgraded(runtime):
    """The library's files, over the released ones."""
    return released(runtime) | library(runtime)
