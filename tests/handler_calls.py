"""Every call that api.md allows to a handler or a thread, with good values and with wrong ones.

Each is a statement about `leds`. `levels` is a buffer that it can load, and `Number` has only
`__index__`. `deinit()` is last, and then each call is made again, to be refused.
"""

PRELUDE = """
from array import array

class Number:
    def __index__(self):
        return 1

levels = array("BH"[getattr(leds, "max_level", 255) > 255], [1, 0, 1])
"""

DRIVER = """
    leds[0] = 1; leds[-1] = leds[-2]; leds[Number()] = Number(); leds[Number()]; len(leds)
    leds[0] = -1; leds[999] = 0; leds[0] = "x"; leds[0] = 0.5; leds[None]; leds[999]
    leds[:2] = 1; leds[:3] = levels; leds[:3] = [1, 0, 1]; leds[:4:2] = 1, Number(); leds[1:3]
    leds[:3] = [1]; leds[:2] = 1, 70000; leds[:2] = None; leds[:2] = "xy"; list(leds)
    leds.fill(1); leds.fill(True); leds.fill(-1); leds.fill("x")
    leds.load(levels); leds.load("x"); leds.load(array("f", [0])); leds.load(levels, 999)
    leds.show(); leds.write(); leds.restore(); leds.auto_write = True; leds.max_level; repr(leds)
    leds.brightness = 0.5; leds.brightness = 0; leds.brightness = Number(); leds.brightness
    leds.brightness = 2; leds.brightness = "x"; leds.current_ma
"""
BLINKING = 'leds.blink(1, 0.5, [0]); leds.blink(99); leds.blink("x"); leds.stop_blink()'
I2C = """
    leds.force(0, True); leds.force(0, 7); leds.force(0, None); leds.sleep(); leds.wake()
    leds.change_on_ack = True; leds.clear_errors(); leds.reset()
    leds.current_ma = 10; leds.current_ma = 999; leds.current_ma = "x"
    leds.iref = 9; leds.iref = 256; leds.iref = "x"; leds.iref
"""
TLC59281 = "leds.blanked = True; leds.blanked = False"
TLC59482 = """
    leds.trim(0, 0.5); leds.trim(9, 0.5); leds.trim(0, "x"); leds.brightness = 0.7
    leds.auto_refresh = False; leds[0] = 2; leds.restore(); leds.reset_timing()
    leds.gsclk_frequency
"""
MATRIX = "leds[0, 0] = leds[1, 0]; leds[99, 0] = 0; leds.width; leds.height; leds.refresh_rate"
PIXELS = """
    leds[0] = 0x102030; leds[-1] = 1, 2, 3; leds[0] = 1.0, 2.0, 3.0; leds[Number()] = Number()
    leds[0] = 256, 0, 0; leds[0] = "x"; leds[99] = 0; leds[0]; leds[:2]; leds.n; leds.bpp
    leds[:2] = 0x102030; leds[:2] = [1, 2]; leds[:2] = [1]; leds.fill(1); leds.fill(None)
    leds.load(b"123"); leds.load("x"); leds.load(b"1"); leds.show(); leds.write()
    leds.brightness = 0.5; leds.brightness = "x"; leds.auto_write = True
"""
DISPLAY = """
    leds.fill(9); leds.pixel(0, 0, 255); leds.text("a", 0, 0); leds.show(); leds.buffer
    leds.brightness = 0.5; leds.brightness = "x"; leds.rotation
"""
BY_CLASS = {
    "TLC59116": (DRIVER, BLINKING, I2C),
    "TLC59116F": (DRIVER, BLINKING, I2C),
    "TLC59281": (DRIVER, TLC59281),
    "TLC59283": (DRIVER, TLC59281),
    "TLC59482": (DRIVER, TLC59482),
    "TLC59281Matrix": (DRIVER, MATRIX),
    "Bank": (DRIVER,),
    "Broadcast": (DRIVER, BLINKING),
    "Pixels": (PIXELS,),
    "Display": (DISPLAY,),
}


def calls_for(name):
    """The statements for an object of the class `name`, in order."""
    lines = "\n".join(BY_CLASS[name]).replace(";", "\n").splitlines()
    calls = [line.strip() for line in lines if line.strip()]
    return [*calls, "leds.deinit()", *calls]
