"""An ESP32's pins and clocks, on either runtime. Only an ESP32 or an ESP8266 loads this.

The tables follow ESP-IDF: its GPIO summary for each family, and the headers gpio_reg.h and
gpio_sig_map.h. A name that is missing from a table has no such pins.
"""

from .boards import mcu

# The GPIOs that serve the flash. A package that differs from its family is under its own name.
# Pins that only some boards give to PSRAM are left to the firmware, which knows its board.
_FLASH_PINS: "dict[str, tuple[int, ...]]" = {
    "ESP32": (6, 7, 8, 9, 10, 11),
    "ESP32PICOD4": (6, 7, 8, 11, 16, 17),
    "ESP32PICOV302": (6, 9, 10, 11),
    "ESP32S2": (27, 28, 29, 30, 31, 32),
    "ESP32S3": (27, 28, 29, 30, 31, 32),
    "ESP32C2": (11, 12, 13, 14, 15, 16, 17),
    "ESP32C3": (11, 12, 13, 14, 15, 16, 17),
    "ESP32C5": (16, 17, 18, 20, 21, 22),
    "ESP32C6": (24, 25, 26, 28, 29, 30),
    "ESP32H2": (15, 16, 17, 18, 19, 20, 21),
}

# MicroPython's generic firmware cannot tell some boards apart. On those names, these flash pins
# may be free: an ESP32-PICO has other ones, and a C3's flash can do without its VDD, HOLD and WP.
_OPTIONAL_FLASH_PINS: "dict[str, tuple[int, ...]]" = {
    "ESP32": (7, 8, 9, 10),
    "ESP32D2WD": (9, 10),
    "ESP32UNICORE": (7, 8, 9, 10),
    "ESP32C3": (11, 12, 13),
}

_INPUT_ONLY_PINS: "dict[str, tuple[int, ...]]" = {
    "ESP32": (34, 35, 36, 37, 38, 39),
    "ESP32S2": (46,),
}

# The bit of a GPIO_FUNCn_IN_SEL_CFG register that says that its signal is routed to a pin, and
# the address of that register for the SCL of each I2C bus. A low-power core's bus is not listed.
_I2C_INPUTS: "dict[str, tuple[int, tuple[int, ...]]]" = {
    "ESP32": (0x80, (0x3FF441A4, 0x3FF442AC)),
    "ESP32S2": (0x80, (0x3F4041C8, 0x3F4042D0)),
    "ESP32S3": (0x80, (0x600042B8, 0x600042C0)),
    "ESP32C2": (0x40, (0x60004228,)),
    "ESP32C3": (0x40, (0x60004228,)),
    "ESP32C5": (0x100, (0x6009138C,)),
    "ESP32C6": (0x80, (0x60091208,)),
    "ESP32H2": (0x80, (0x60091208, 0x60091230)),
    "ESP32P4": (0x80, (0x500E0268, 0x500E0270)),
}


CLOCK = 80_000_000  # Hz, which an ESP32's SPI and PWM divide

# The divider mixes whole periods of the clock. Above a third of that, some would be 40 MHz.
FASTEST_PWM = CLOCK // 3


def spi_baudrate(baudrate: int) -> int:
    """The rate in Hz to ask for. ESP-IDF takes the nearest division, so it would make 40 of 35."""
    division = -(-CLOCK // baudrate)
    prescaler = -(-division // 64)  # The counter that follows it ends at 64.
    return CLOCK // (division + -division % prescaler)


def family() -> str:
    """ESP32, ESP32S2, ESP32C3 and so on: the name without its package and memory."""
    name = mcu()
    if not name.startswith("ESP32"):
        return name[:3]
    end = len("ESP32C")
    while name[end : end + 1].isdigit():
        end += 1
    # Such names as ESP32-D2WD, ESP32-U4WDH and ESP32-PICO-D4 are packages of the original.
    if end == len("ESP32C") or name[5] in "DU":
        return "ESP32"
    return name[:end]


def flash_pins() -> "tuple[int, ...]":
    """The GPIOs that serve the flash. To configure one, even as an input, crashes the board."""
    return _FLASH_PINS.get(mcu()) or _FLASH_PINS.get(family(), ())


def input_only_pins() -> "tuple[int, ...]":
    """The GPIOs that have no output driver."""
    return _INPUT_ONLY_PINS.get(family(), ())


def check_gpio(gpio: int, is_output: bool, is_ready_made: bool) -> None:
    """Refuse a pin that cannot be used. A ready-made pin vouches that its board has freed it."""
    if gpio in _OPTIONAL_FLASH_PINS.get(mcu(), ()):
        if not is_ready_made:
            raise flash_error(gpio, "; if your board frees it, pass machine.Pin(%d)" % gpio)
    elif gpio in flash_pins():
        raise flash_error(gpio)
    if is_output:
        check_output(gpio)


def flash_error(gpio: int, remedy: str = "") -> ValueError:
    """The error for a pin that is one of `flash_pins()`."""
    return ValueError("GPIO %d is wired to this %s's flash%s" % (gpio, family(), remedy))


def check_output(gpio: int) -> None:
    """Refuse one of `input_only_pins()`."""
    if gpio in input_only_pins():
        raise ValueError("GPIO %d of this %s can only be an input" % (gpio, family()))


def i2c_inputs() -> "tuple[int, tuple[int, ...]]":
    """Where an ESP32's GPIO matrix records the pins of its I2C buses.

    Returns:
        The bit that says that a signal is routed, and the address of each bus's SCL register.
        SDA's register is the next word. On any other chip there are no addresses.
    """
    return _I2C_INPUTS.get(family(), (0, ()))
