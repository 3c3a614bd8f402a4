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


def check_flash(gpio: int) -> None:
    """Refuse a GPIO that would crash the board."""
    flash = {"ESP32PICOD4": (6, 7, 8, 11, 16, 17), "ESP32PICOV302": (6, 9, 10, 11)}
    if family() == "ESP32" and gpio in flash.get(mcu(), range(6, 12)):
        raise ValueError("GPIO %d is wired to this ESP32's flash" % gpio)


def i2c_inputs() -> "tuple[int, int, tuple[int, ...]]":
    """Where an ESP32's GPIO matrix records the pin of each I2C's SCL, with SDA's just after.

    That is: GPIO_FUNC0_IN_SEL_CFG_REG, the bit that says a signal is routed, and the signals.
    """
    return {
        "ESP32": (0x3FF44130, 0x80, (29, 95)),
        "ESP32S2": (0x3F404154, 0x80, (29, 95)),
        "ESP32S3": (0x60004154, 0x80, (89, 91)),
        "ESP32C3": (0x60004154, 0x40, (53,)),
        "ESP32C6": (0x60091154, 0x80, (45,)),
    }.get(family(), (0, 0, ()))


def spi_baudrate(baudrate: int) -> int:
    """ESP-IDF takes the nearest division of 80 MHz, so 35 MHz would be 40: round down."""
    return 80_000_000 // -(-80_000_000 // baudrate) if mcu()[:3] == "ESP" else baudrate


def pwm_frequency(frequency: int) -> int:
    """An ESP32's divider mixes whole periods of 80 MHz. Above a third, some would be 40 MHz."""
    return min(frequency, 26_666_666) if mcu()[:3] == "ESP" else frequency
