"""Dimming a TLC59281 by PWM on BLANK."""

from micropython import const

from .. import ports

if False:  # for type checkers: MicroPython has no typing module
    from ..tlc59281 import TLC59281

_FREQUENCY = const(2000)  # no flicker
_SHORTEST = const(16)  # of 65536, which is 120 ns: the TLC59282 needs BLANK pulses of 60 ns


def modulate(chain: "TLC59281", light: float) -> None:
    duty = round(0xFFFF * (1 - light))  # BLANK is high for the dark part
    if not _SHORTEST <= duty <= 0xFFFF - _SHORTEST:
        # Not every PWM can hold a steady level, so fully on and fully off are plain GPIO.
        if chain._pwm:
            chain._pwm.deinit(duty > _SHORTEST)
            chain._pwm = None
        chain._blank.drive(duty > _SHORTEST)
    elif chain._pwm:
        chain._pwm.duty(duty)
    else:
        try:
            chain._pwm = ports.pwm(chain._blank, _FREQUENCY, duty, 2 * _FREQUENCY)
        except (RuntimeError, ValueError):  # no PWM is to be had, so the light stays as it was
            chain._brightness, chain._blanked = chain._applied
            chain._blank.drive(chain._blanked or chain._brightness < 0.5)
            raise
