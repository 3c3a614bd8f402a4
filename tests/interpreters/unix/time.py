import remote

_slept_ms = 0  # Here, only sleeping takes time.


def ticks_ms():
    return _slept_ms % (1 << 30)


def sleep(seconds):
    global _slept_ms
    _slept_ms += int(1000 * seconds)
    remote.call(None, "time.sleep", (seconds,), {})


def sleep_us(microseconds):
    remote.muted or sleep(microseconds / 1e6)
