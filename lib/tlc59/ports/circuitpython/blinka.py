"""Where Blinka's PWM and SPI differ from CircuitPython's. A board never loads this."""

import atexit

from digitalio import Direction

from .gpio import holders, latest_users

if False:  # for type checkers
    from typing import Any

    from .gpio import Pin

_EBUSY = 16
_ALWAYS_HIGH = 0xFFFF
_FASTEST_IN_SOFTWARE = 10_000  # Hz


class SteadyPWM:
    """A PWMOut that stands in for a DigitalInOut, by staying fully high or fully low.

    Under Blinka a pin goes low as it passes between PWM and GPIO, which on BLANK is a flash.
    So a BLANK that goes from dimmed to dark keeps its PWMOut.
    """

    direction = Direction.OUTPUT

    def __init__(self, pwm: "Any", frequency: int) -> None:
        self.pwm = pwm
        self.frequency = frequency
        self.deinit = pwm.deinit

    @property
    def value(self) -> bool:
        """The pin's level."""
        return self.pwm.duty_cycle != 0

    @value.setter
    def value(self, level: int) -> None:
        self.pwm.duty_cycle = _ALWAYS_HIGH if level else 0


def new_pwm(pin: "Pin", frequency: int, duty: int) -> "Any":
    """Return a PWMOut that is running on a pin, or raise as CircuitPython's would."""
    if isinstance(pin.io, SteadyPWM) and pin.io.frequency == frequency:
        return _resume_pwm(pin, duty)
    try:
        return _make_pwm_out(pin.hand_over(), frequency, duty)
    except OSError as error:
        if error.errno == _EBUSY:  # The kernel has given it to a driver or another program.
            raise ValueError("%s in use" % pin.id) from None
        raise


def _go_dark_before_pwm_ends() -> None:
    """Deinitialise each chain that relies on a PWM, as Linux is about to end that.

    BLANK would be left low, which is full light. Without GSCLK, an output that is on stays on.
    """
    failure = None
    users: Any = list(latest_users.values())
    for wires in users:
        leds = wires.link._driver
        pwm = leds is not None and leds._pwm
        if pwm and (pwm._pwm or isinstance(pwm._pin.io, SteadyPWM)):
            try:
                leds.deinit()
            except (OSError, ValueError) as error:  # The other chains must go dark all the same.
                failure = error
    if failure:
        raise failure


def _resume_pwm(pin: "Pin", duty: int) -> "Any":
    """Return the PWMOut that is holding a pin steady, running at `duty`."""
    steady = pin.io
    steady.pwm.duty_cycle = duty
    for each in holders[pin.key][1:]:
        each.release()
    holders.pop(pin.key)[0].io = None  # As `hand_over()`, but the PWMOut goes on.
    return steady.pwm


def _make_pwm_out(board_pin: "Any", frequency: int, duty: int) -> "Any":
    """Make a PWMOut, if need be from hardware that an idle BLANK is holding."""
    from pwmio import PWMOut  # This raises if the board has no PWM.

    # Blinka 9 makes a Raspberry Pi's in software, and reports any rate that it is asked for.
    if "gpio_pwmout" in PWMOut.__module__ and frequency > _FASTEST_IN_SOFTWARE:
        raise ValueError("frequency must be between 1 and 10000")  # as Blinka 10 says
    if _is_linux():  # The last to be registered runs first, and so before Blinka's own.
        atexit.unregister(_go_dark_before_pwm_ends)
        atexit.register(_go_dark_before_pwm_ends)
    while True:
        try:
            return PWMOut(board_pin, frequency=frequency, duty_cycle=duty)
        except RuntimeError:  # The slice or timer is in use.
            if not _free_a_steady_pwm():
                raise


def adapt_spi(wires: "Any") -> None:
    """Tell an `SPILink`'s wires how this board's SPI differs."""
    if _is_ftdi(wires.sclk) or _is_linux():
        wires.no_gpio = (
            "this SPI's pins cannot be GPIOs, as commands and read-back need: "
            "use SharedSPILink with aux_sclk=, or BitBangLink"
        )
    if _is_ftdi(wires.sclk):
        wires._new_spi = _new_ftdi_spi


def _new_ftdi_spi(sclk: "Any", sin: "Any") -> "Any":
    """Open an FT232H's SPI. That makes every GPIO an input, so drive our outputs again."""
    import busio

    spi = busio.SPI(sclk, sin)
    for pin, *_ in holders.values():
        if pin.level is not None:
            pin.io.switch_to_output(bool(pin.level))
    return spi


def _is_linux() -> bool:
    import busio

    return bool(busio.detector.board.any_embedded_linux)


def _is_ftdi(sclk: "Pin") -> bool:
    return getattr(sclk.id, "id", 0) is None  # Its SCK has no GPIO number.


def _free_a_steady_pwm() -> bool:
    """Make plain GPIO of one pin that may be idling on a PWM that we need. False if none is."""
    for pins in holders.values():
        if isinstance(pins[0].io, SteadyPWM):
            level = pins[0].read()
            pins[0].hand_over()
            for pin in pins:
                pin.drive(level)
            return True
    return False
