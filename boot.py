"""Hold BLANK high, LAT low and a matrix's rows off: a TLC59281 powers up with garbage in its latch.

Only resistors on BLANK and the rows cover the time before this runs. CircuitPython also lets go of
every pin between boot.py and main.py.
"""

from wiring import CHIPS

try:
    from machine import Pin

    def hold(gpio: int, level: int) -> None:
        Pin(gpio, Pin.OUT, value=level)

except ImportError:
    import microcontroller
    from digitalio import DigitalInOut

    def hold(gpio: int, level: int) -> None:
        DigitalInOut(getattr(microcontroller.pin, f"GPIO{gpio}")).switch_to_output(level)


for name, level in (("blank", 1), ("lat", 0)):
    for gpio in {chip.get(name) for chip in CHIPS}:
        if gpio is not None:
            hold(gpio, level)
for chip in CHIPS:
    for gpio in chip.get("rows", ()):
        hold(gpio, 1 - chip.get("row_on", 0))
