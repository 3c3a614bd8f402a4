"""Hold BLANK high, LAT low and a matrix's rows off: a TLC59281 powers up with garbage in its latch.

Only resistors on BLANK and the rows cover the time before this runs. CircuitPython also lets go of
every pin between boot.py and main.py.
"""

try:
    from tlc59.wiring import read

    CHIPS = [entry for _, entry in read()]
except ImportError:  # With an older library, or none, wiring.py is taken as it stands.
    from wiring import CHIPS

try:
    from machine import Pin

    def hold(gpio: object, level: int) -> None:
        Pin(gpio, Pin.OUT, value=level)

except ImportError:
    import microcontroller
    from digitalio import DigitalInOut

    def hold(gpio: object, level: int) -> None:
        for name in ("GPIO%s", "GP%s", "D%s"):
            gpio = getattr(microcontroller.pin, name % gpio, gpio)
        DigitalInOut(gpio).switch_to_output(level)


# A decoder always selects some row, so it only gets a steady address, and BLANK keeps it dark.
levels = [(gpio, 0) for chip in CHIPS for gpio in chip.get("row_address", ())]
levels += [(chip.get("blank"), 1) for chip in CHIPS] + [(chip.get("lat"), 0) for chip in CHIPS]
for chip in CHIPS:
    levels += [(gpio, 1 - chip.get("row_on", 0)) for gpio in chip.get("rows", ())]

held = []  # Chains may share a pin, which CircuitPython gives out only once.
for gpio, level in levels:
    if gpio is not None and gpio not in held:
        hold(gpio, level)
        held.append(gpio)
