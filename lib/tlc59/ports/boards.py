"""What depends on the microcontroller, on either runtime."""

import sys


def mcu() -> str:
    """The microcontroller's name, such as RP2040, ESP32 or ESP32C3FN4."""
    return getattr(sys.implementation, "_machine", "").split(" ")[-1].upper().replace("-", "")


def family() -> str:
    """RP2, ESP32, ESP32S2, ESP32C3 and so on."""
    name = mcu()
    if name[:5] != "ESP32":
        return name[:3]
    return name[:7] if name[6:7].isdigit() and name[5] != "D" and name[5] != "U" else "ESP32"


def is_flash(gpio: object) -> bool:
    """Whether touching this GPIO crashes the board."""
    name = mcu()
    if name == "ESP32PICOD4":
        return gpio in (6, 7, 8, 11, 16, 17)
    if name == "ESP32PICOV302":
        return gpio in (6, 9, 10, 11)
    return family() == "ESP32" and gpio in (6, 7, 8, 9, 10, 11)


def spi_baudrate(baudrate: int) -> int:
    """ESP-IDF takes the nearest division of 80 MHz, so 35 MHz would be 40: round down."""
    return 80_000_000 // -(-80_000_000 // baudrate) if mcu()[:3] == "ESP" else baudrate


def pwm_frequency(frequency: int) -> int:
    """An ESP32's divider mixes whole periods of 80 MHz. Above a third, some would be 40 MHz."""
    return min(frequency, 26_666_666) if mcu()[:3] == "ESP" else frequency
