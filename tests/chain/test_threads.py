"""What a thread on an ESP32 can afford: ten of the package's frames, and no import."""

import pytest

import tlc59
from rig import CHAIN_PARTS, every
from tracing import watch

EVERYDAY = [
    "leds[0] = 1",
    "leds[-1] = leds[-2]",
    "leds[:] = [1] * len(leds)",
    "leds.fill(True)",
    "leds.load(levels)",
    "leds.show()",
    "pixels.fill(0x102030)",
    "leds.brightness = 0.5",
    "leds.restore()",
    "leds.brightness = 0",
    "leds.brightness = 1",
]
FEATURES = {
    "TLC59281": ["leds.blanked = True", "leds.blanked = False", "leds.current_ma"],
    "TLC59482": [
        "leds.trim(0, 0.5)",
        "leds.verify()",
        "leds.reset_timing()",
        "leds.auto_refresh = False",
        "leds[0] = 2",
        "leds.restore()",
    ],
}


def names_for(leds):
    levels = memoryview(bytes(4)).cast("H" if leds.max_level > 255 else "B")
    return {"leds": leds, "pixels": tlc59.Pixels(leds), "levels": levels}


@every(CHAIN_PARTS)
@pytest.mark.parametrize("ending", ["leds.deinit()", "link.deinit()"])
def test_no_call_is_more_than_ten_frames_deep(rig, ending):
    rig.wire()
    link = rig.make_link()
    names = names_for(rig.driver(link=link, rext=2000)) | {"link": link}
    for call in [*EVERYDAY, *FEATURES[rig.part], ending]:
        assert 0 < watch(call, **names)[0] <= 10, call


@every(CHAIN_PARTS, ["esp32"])
@pytest.mark.parametrize("in_a_bank", [False, True])
def test_an_esp32s_everyday_calls_are_shallow_and_import_nothing(rig, monkeypatch, in_a_bank):
    monkeypatch.setattr("sys.platform", "esp32")
    leds = rig.driver()
    names = names_for(tlc59.Bank(leds) if in_a_bank else leds)
    for call in [*EVERYDAY, "with leds: pass"]:
        depth, imports = watch(call, **names)
        assert 0 < depth <= 10 and not imports, call
