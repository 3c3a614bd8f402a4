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


# MicroPython raises MemoryError under heap_lock. CircuitPython has no lock, so it is measured.
CHECK = """
def check(work):
    work()
    if sys.platform == "linux" or sys.platform == "darwin":
        import remote
        remote.muted = True
    if sys.implementation.name == "micropython":
        import micropython
        micropython.heap_lock()
        try:
            work()
        finally:
            micropython.heap_unlock()
            if "remote" in sys.modules:
                remote.muted = False
    else:
        gc.collect()
        gc.disable()
        before = gc.mem_alloc()
        work()
        taken = gc.mem_alloc() - before
        gc.enable()
        if taken:
            raise MemoryError(taken)
"""
