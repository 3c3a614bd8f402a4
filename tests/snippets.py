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
NO_HEAP = """
def no_heap(work):
    if sys.implementation.name == "micropython":
        import micropython
        remote = sys.modules.get("remote")
        if remote:
            remote.muted = True
        micropython.heap_lock()
        try:
            work()
        finally:
            micropython.heap_unlock()
            if remote:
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
# This does the work once beforehand, so that only what every call takes is counted.
CHECK = f"""{NO_HEAP}
def check(work):
    work()
    no_heap(work)
"""
