"""A board that had every release. Neither mip nor copying a folder over another deletes a file."""

from tools import mpy
from tools.emulator import library

# The modules of lib/tlc59 in 638fb73, 1e3a024 and 3a2740c. The last two had lib/tlc59_viper.py too.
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
THIRD = """
    __init__ bank basic/__init__ basic/tlc591xx basic/tlc59281 basic/tlc59482 canvas chain/__init__
    chain/base chain/count chain/matrix chain/matrix_programs chain/matrix_rows chain/matrix_timing
    chain/tlc59281 chain/tlc59482 channel checks display driver gamma group i2c/__init__
    i2c/broadcast i2c/chip i2c/compose i2c/current i2c/diagnostics i2c/discovery i2c/driver i2c/keep
    i2c/parts i2c/raw i2c/registers i2c/sender i2c/settings links/__init__ links/base links/bitbang
    links/claim links/own_pins links/pio links/shared links/spi loops pixels ports/__init__
    ports/boards ports/buffers ports/circuitpython/framebuffer ports/circuitpython/gpio
    ports/circuitpython/i2c ports/circuitpython/locks ports/circuitpython/pio
    ports/circuitpython/pwm ports/circuitpython/scan ports/circuitpython/scan_planes
    ports/circuitpython/shared_spi ports/circuitpython/spi ports/interpreter
    ports/micropython/framebuffer ports/micropython/gpio ports/micropython/i2c ports/micropython/pio
    ports/micropython/pio_blocks ports/micropython/pio_words ports/micropython/pwm
    ports/micropython/scan ports/micropython/scan_machines ports/micropython/scan_reset
    ports/micropython/shared_spi ports/micropython/spi ports/tracebacks ports/viper ports/waiting
    repl turn wiring
"""
# Not ImportError, which the library catches where it has a fallback.
STALE = b"raise RuntimeError('loaded the stale ' + __name__)\n"


RELEASES = {"638fb73": FIRST, "1e3a024": SECOND, "3a2740c": THIRD}


def released(runtime, releases=RELEASES):
    """A file that fails if it is loaded, at each path that these releases put on a board."""
    paths = [f"lib/tlc59/{name}.py" for release in releases for name in RELEASES[release].split()]
    if runtime == "micropython" and list(releases) != ["638fb73"]:
        paths.append("lib/tlc59_viper.py")
    return dict.fromkeys(paths, STALE)


def released_compiled(release):
    """Likewise for one release compiled: by hand, and where 3a2740c's deploy put its modules."""
    paths = [path.removesuffix(".py") + ".mpy" for path in released("micropython", [release])]
    if release == "3a2740c":
        paths += [f"lib/tlc59/mpy/{name}.mpy" for name in THIRD.split() if name != "__init__"]
    return dict.fromkeys(paths, mpy._compile("stale.py", STALE))


def upgraded(runtime):
    """The library's files, over the released ones."""
    return released(runtime) | library(runtime)
