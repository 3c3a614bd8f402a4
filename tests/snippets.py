"""Code that tests on real firmware send to the board, ahead of their own."""

PINS = """
if sys.implementation.name == "micropython":
    from machine import PWM, Pin as native
    def pwm(gpio, hertz):
        return keep(PWM(native(gpio), freq=hertz, duty_u16=0x4000))
else:
    import microcontroller, pwmio
    def native(gpio):
        return getattr(microcontroller.pin, "GPIO%d" % gpio)
    def pwm(gpio, hertz):
        return keep(pwmio.PWMOut(native(gpio), frequency=hertz, duty_cycle=0x4000))
"""


LOCKED = """
import micropython
def locked(work):
    micropython.heap_lock()
    try:
        work()
    finally:
        micropython.heap_unlock()
"""
