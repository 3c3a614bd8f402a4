"""A short show on the chips that wiring.py lists. Ctrl-C leaves them dark."""

import time

import tlc59

try:
    from tlc59.wiring import read
except ImportError:  # With an older library, wiring.py is taken as it stands.
    import wiring

    def read() -> "list[tuple[str, dict[str, Any]]]":  # type: ignore[misc]
        return [("wiring.py", entry) for entry in wiring.CHIPS if names_its_pins(entry)]

    def names_its_pins(entry: "dict[str, Any]") -> bool:
        """Whether no pin is False or True, which a driver would take for GPIO 0 or 1."""
        keys = "scl sda reset sin sclk lat sout aux_sclk blank gsclk rows row_address"
        for key in keys.split():
            value = entry.get(key)
            if bool in map(type, value if isinstance(value, (list, tuple)) else [value]):
                print("wiring.py: False and True are not pins, in %s=%r" % (key, value))
                return False
        return True


if False:  # for type checkers: a board has no typing module
    from typing import Any

STEPS = 48
PAUSE = 0.04

buses: "dict[Any, Any]" = {}


def connect(entry: "dict[str, Any]") -> "Any":
    """The driver for one of wiring.py's CHIPS."""
    options = dict(entry)
    options["auto_write"] = False
    part = getattr(tlc59, options.pop("part"))

    def take(*keys: str) -> "dict[str, Any]":
        return {key: options.pop(key) for key in keys if key in options}

    if "scl" in entry:
        pins, bus = (entry["scl"], entry["sda"]), take("scl", "sda", "frequency")
        if pins not in buses:
            buses[pins] = tlc59.open_i2c(**bus)
        return part(buses[pins], **options)
    if entry.get("link") == "SharedSPILink" or take("aux_sclk").get("aux_sclk") is not None:
        raise ValueError("link: main.py cannot make a SharedSPILink, which needs your own SPI bus")
    take("vcc")  # which only the simulator needs
    usual = "PIOLink" if entry["part"] == "TLC59281Matrix" else "SPILink"
    link = getattr(tlc59, options.pop("link", usual))
    return part(link(**take("sin", "sclk", "lat", "sout", "baudrate", "spi_id")), **options)


def comet(place: float, moment: float) -> float:
    """The light, 0 to 1, at a place from 0 to 1 along a driver, at a moment from 0 to 1."""
    return max(0, 1 - 3 * ((2 * moment - place) % 1))


def wipe(place: float, moment: float) -> float:
    return float(2 * moment - 1 <= place < 2 * moment)


def waves(place: float, moment: float) -> float:
    return abs((2 * place + 3 * moment) % 1 * 2 - 1)


def play(drivers: "list[Any]") -> None:
    for pattern in (comet, wipe, waves):
        for step in range(STEPS):
            for leds in drivers:
                width = getattr(leds, "width", len(leds))
                for i in range(len(leds)):
                    place = (i + i // width) % width / width  # slanting, on a matrix
                    light = pattern(place, step / STEPS)
                    leds[i] = round(leds.max_level * light * light)
                leds.show()
            time.sleep(PAUSE)


def main() -> None:
    drivers = []
    try:
        for name, entry in read():
            try:
                drivers.append(connect(entry))
            except OSError as error:
                print("Skipping the", entry["part"] + ":", error)
            except (TypeError, ValueError) as error:
                print(name + ":", error)
        if drivers:
            print("Playing on", drivers)
            play(drivers)
        else:
            print("No chips to play on: list yours in wiring.py")
    except KeyboardInterrupt:
        pass
    finally:
        for leds in drivers:
            try:
                leds.deinit()
            except OSError as error:
                print(error)


if __name__ == "__main__":
    main()
