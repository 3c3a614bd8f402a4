"""What sets the F parts apart."""

import pytest

import tlc59
from rig import F_PARTS

MODE2 = 0x01


@pytest.mark.parametrize("part", F_PARTS)
@pytest.mark.parametrize("rext", [None, 720])
def test_current_and_fault_calls_are_refused_with_the_reason(rig, rext):
    leds = rig.driver(rext=rext)
    before = rig.traffic
    for use in (
        "current_ma",
        "current_ma = 20",
        "iref",
        "iref = 0",
        "check_outputs()",
        "error_flags",
        "clear_errors()",
    ):
        with pytest.raises(ValueError, match=f"{rig.part} has open-drain.*series resistors"):
            exec("leds." + use, {"leds": leds})
    assert rig.traffic == before


@pytest.mark.parametrize("part", ["TLC59208F"])
def test_the_watchdog_bits_outlast_every_other_use_of_mode2(rig):
    leds = rig.driver()
    assert leds.read_register(MODE2) == 0x03
    leds.write_register(MODE2, 0x05)
    leds.blink(1)
    leds.change_on_ack = True
    leds.stop_blink()
    rig.model.brown_out()
    leds.restore()
    assert leds.read_register(MODE2) == 0x0D


@pytest.mark.parametrize("part", ["TLC59208F"])
@pytest.mark.parametrize("address", [0x10, 0x2F, 0x50, 0x67, 0x70, 0x77])
def test_a_tlc59208f_works_at_each_end_of_its_addresses(rig, address):
    rig.wire(address=address)
    tlc59.TLC59208F(rig.open_bus(), address).fill(7)
    rig.assert_shows([7] * 8)
