"""`Fader` on a real interpreter: its heap, its integers, its clock and a real Timer."""

import pytest

from snippets import CHECK

# The unix port's integers are of 63 bits, so only firmware can show one that is too long.
ON_A_CLOCK_OF_OUR_OWN = """
fader, ticks = tlc59.Fader(leds, gamma=%s), [0x3FFF_FFFB]
fader._ticks_ms = lambda: ticks[0]
leds[1] = leds.max_level
fader.fade((0, 1), (1.0, 0.0), 259_200)
ticks[0] = 0

def work():
    for _ in range(4):
        fader.update()
        ticks[0] += 43_200_000
"""


@pytest.mark.parametrize("link", ["PIOLink"])  # CircuitPython's SPILink takes heap for each frame.
@pytest.mark.parametrize(("part", "gamma"), [("TLC59482", 0.1), ("TLC59482", 5), ("TLC59116", 2.2)])
def test_update_takes_no_heap_in_the_longest_and_steepest_fades(rig, gamma):
    rig.driver()
    rig.run(CHECK + ON_A_CLOCK_OF_OUR_OWN % gamma + "check(work)")
    assert rig.value("[fader.update(), leds[0] == leds.max_level, leds[1]]") == [False, True, 0]


@pytest.mark.parametrize("part", ["TLC59482"])
def test_a_fade_takes_its_time_and_ends_exactly(rig):
    rig.driver()
    rig.run("fader = tlc59.Fader(leds); fader.fade(range(2), (1, 0.5), 0.05)")
    assert rig.value("fader.update()")
    rig.run("fader.wait()")
    rig.assert_shows([65535, round(65535 * 0.5**2.2)] + [0] * 14)


IN_A_TIMER = """
import machine
fader = tlc59.Fader(leds)
options = {"hard": True} if sys.implementation.version >= (1, 27) else {}
timer = keep(machine.Timer(period=4, callback=lambda _: fader.update(), **options))
fader.fade(0, 1.0, 0.03)
fader.wait()
fader.fade(1, 1.0, 0.03)
"""


@pytest.mark.firmware
def test_a_timer_updates_beside_the_program_and_alone(rig, micropython):
    rig.driver()
    rig.run(IN_A_TIMER)
    rig.target.wait(0.04)
    rig.assert_shows([255, 255] + [0] * 14)


THROUGH_THE_WRAP = """
import supervisor, time
fader = tlc59.Fader(leds, gamma=1)
time.sleep(((1 << 29) - supervisor.ticks_ms()) / 1000 - 0.5)
fader.fade(0, 1.0, 5)
time.sleep(1)
fader.update()
"""


@pytest.mark.firmware
@pytest.mark.slow
def test_circuitpythons_ticks_wrap_a_minute_after_power_up(rig):
    if rig.target.name != "circuitpython":
        pytest.skip("MicroPython's wrap after twelve days")
    rig.restart()
    rig.driver()
    rig.target.run(THROUGH_THE_WRAP, 70)
    assert rig.value("supervisor.ticks_ms()") < 1000
    assert rig.value("leds[0]") == pytest.approx(51, abs=1)
