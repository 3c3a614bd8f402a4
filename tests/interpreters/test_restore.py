"""restore() on real firmware."""

import pytest

from tools.emulator import BoardError

pytestmark = pytest.mark.firmware


@pytest.mark.parametrize(("part", "link"), [("TLC59482", "PIOLink")])
def test_restore_sets_gsclk_and_the_state_machine_after_machine_freq(rig, micropython):
    rig.driver(gsclk_frequency=25_000_000)
    rig.run("import machine; was = machine.freq(); machine.freq(200_000_000); leds.restore()")
    try:
        assert rig.model.gsclk_frequency == rig.value("leds.gsclk_frequency") == 25_000_000
        dividers = (0x502000C8 + (n >> 2 << 20) + 24 * (n & 3) for n in range(8))  # SMn_CLKDIV
        assert 10 in [rig.value(f"machine.mem32[{at}] >> 16") for at in dividers]
    finally:
        rig.run("machine.freq(was); leds.restore()")
        rig.bench.violations[:] = [text for text in rig.bench.violations if "GSCLK is" not in text]


@pytest.mark.parametrize(("part", "link"), [("TLC59482", "PIOLink")])
def test_waiting_for_a_stopped_state_machine_ends_and_restore_starts_it_again(rig):
    rig.driver()
    if rig.target.name == "micropython":
        rig.run("leds._wires._engine.machine.active(0)")
    else:
        rig.run("leds._wires._machine.stop()")
    with pytest.raises(BoardError, match="OSError.*has stopped: call restore"):
        rig.run("leds.fill(7); leds.fill(7)")
    rig.run("leds.restore()")
    rig.assert_shows([7] * 16)
