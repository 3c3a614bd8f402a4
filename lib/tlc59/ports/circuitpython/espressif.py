"""An ESP32's pins under CircuitPython, where a pin does not tell its number."""

import microcontroller

from ..boards import mcu
from ..espressif import check_output, flash_error, flash_pins, input_only_pins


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


def _is_gpio(board_pin: object, gpio: int) -> bool:
    return board_pin is getattr(microcontroller.pin, "GPIO%d" % gpio, None)
