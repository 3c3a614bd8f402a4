"""Where Blinka's PWM and SPI differ from CircuitPython's. A board never loads this."""

from digitalio import Direction

from .gpio import holders

if False:  # for type checkers
    from typing import Any

    from .gpio import Pin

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
    """Return a PWMOut that is running on a pin, or raise ValueError."""
    try:
        if isinstance(pin.io, SteadyPWM) and pin.io.frequency == frequency:
            return _resume_pwm(pin, duty)
        return _make_pwm_out(pin.hand_over(), frequency, duty)
    except (ImportError, RuntimeError, ValueError) as cause:
        raise ValueError("%s; on a Raspberry Pi, GSCLK needs a PWM overlay" % cause) from None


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
        raise ValueError("software PWM ends at 10 kHz")
    while True:
        try:
            return PWMOut(board_pin, frequency=frequency, duty_cycle=duty)
        except RuntimeError:  # The slice or timer is in use.
            if not _free_a_steady_pwm():
                raise


def why_spi_is_no_gpio(sclk: "Pin") -> str:
    """Return the error for an SPI whose pins cannot be GPIOs, or nothing if they can."""
    import busio

    if _is_ftdi(sclk) or busio.detector.board.any_embedded_linux:
        return (
            "this SPI's pins cannot be GPIOs, as commands and read-back need: "
            "use SharedSPILink with aux_sclk=, or BitBangLink"
        )
    return ""


def mend_outputs_after_opening_spi(sclk: "Pin") -> None:
    """Drive our outputs again on an FT232H, where opening the SPI makes every GPIO an input."""
    if _is_ftdi(sclk):
        for pin, *_ in holders.values():
            if pin.level is not None:
                pin.io.switch_to_output(bool(pin.level))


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
