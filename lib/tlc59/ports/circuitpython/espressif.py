"""An ESP32's pins and PWM under CircuitPython, where a pin does not tell its number."""

import microcontroller

from ..boards import mcu
from ..espressif import FASTEST_PWM, check_output, family, flash_error, flash_pins, input_only_pins

# CircuitPython runs these families' PWM from their crystals. The most it can make is half of that.
_SLOWER_PWM = {"ESP32C6": 20_000_000, "ESP32C61": 20_000_000, "ESP32H2": 16_000_000}


def check_pin(board_pin: object, is_output: bool) -> None:
    """Refuse a pin that serves the flash, and an output on one that can only be an input."""
    # Boards with an ESP32-PICO call it an ESP32, though its flash is on other pins. Only the
    # firmware knows which, and it refuses them itself when they are claimed.
    for gpio in () if mcu() == "ESP32" else flash_pins():
        if _is_gpio(board_pin, gpio):
            raise flash_error(gpio)
    for gpio in input_only_pins() if is_output else ():
        if _is_gpio(board_pin, gpio):
            check_output(gpio)


def fastest_pwm() -> int:
    """The highest rate in Hz at which no single period is too short for GSCLK."""
    return _SLOWER_PWM.get(family(), FASTEST_PWM)


def _is_gpio(board_pin: object, gpio: int) -> bool:
    return board_pin is getattr(microcontroller.pin, "GPIO%d" % gpio, None)
