"""GSCLK and BLANK's dimming, on hardware that rounds and shares."""

import gc
import sys
from unittest.mock import Mock

import pytest

import tlc59
from rig import BOARDS, lamps, on_rp2

pytestmark = pytest.mark.parametrize("part", ["TLC59482"])


@pytest.mark.parametrize("tlc59_board", BOARDS)
@pytest.mark.parametrize("hertz", [1000, 10_000_000, 21_000_000, 33_000_000])
def test_gsclk_is_near_what_was_asked_within_the_limit_and_reported_truly(rig, hertz):
    leds = rig.driver(gsclk_frequency=hertz)
    real, duty = rig.bench._circuit.wires[rig.pins["gsclk"]].pwm
    assert leds.gsclk_frequency == real <= 33_000_000
    assert real == pytest.approx(hertz, rel=0.2)
    assert min(duty, 1 - duty) / real >= 10e-9


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_an_esp32_is_not_asked_for_a_gsclk_that_would_jitter_to_40_mhz(rig, play):
    play("ESP32S3")
    rig.driver(gsclk_frequency=33_000_000)
    assert rig.bench._board.objects["pwm", 7].requested <= 80e6 / 3


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_nor_is_it_under_micropython(rig):
    assert rig.driver(gsclk_frequency=33_000_000).gsclk_frequency == pytest.approx(80e6 / 3)


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_an_esp32_with_no_timer_left_keeps_its_light(rig, monkeypatch):
    pins = dict(sin=13, sclk=14, lat=15)
    model = rig.bench.add("TLC59281", blank=4, **pins)
    leds = tlc59.TLC59281(tlc59.SPILink(**pins), blank=4)
    monkeypatch.setattr("machine.PWM", Mock(side_effect=RuntimeError("out of PWM timers")))
    with pytest.raises(RuntimeError, match="timers"):
        leds.brightness = 0.5
    leds.fill(1)
    assert (leds.brightness, model.outputs) == (1, [1] * 16)


@on_rp2
def test_blank_cannot_be_dimmed_on_gsclks_slice(rig):
    rig.driver().fill(1)
    with pytest.raises(ValueError, match="slice"):
        lamps(rig, blank=15, brightness=0.5)
    assert rig.model.gsclk_frequency == pytest.approx(10e6, rel=0.05)
    rig.assert_shows([1] * 16)


@on_rp2
def test_two_chains_can_share_a_slice_at_one_frequency_and_end_apart(rig):
    rig.driver().fill(1)
    tlc59.TLC59482(tlc59.SPILink(sin=3, sclk=2, lat=5), gsclk=15).deinit()
    assert rig.model.gsclk_frequency
    rig.assert_shows([1] * 16)


@pytest.mark.parametrize("tlc59_board", BOARDS)
def test_dimming_comes_and_goes_beside_gsclk(rig):
    rig.driver().fill(1)
    leds, model = lamps(rig, blank=4)
    for leds.brightness in (0.25, 1, 0.5, 0):
        assert model.outputs[0] == pytest.approx(leds.brightness, abs=0.001)
    leds.deinit()
    rig.assert_shows([1] * 16)


@pytest.mark.parametrize("tlc59_board", ["rp2040", "esp32"])
@pytest.mark.parametrize("ends", [0, 1])
def test_one_gsclk_runs_until_its_last_chain_ends(rig, ends):
    pins = (
        dict(sin=13, sclk=14, lat=5) if rig.bench.board == "esp32" else dict(sin=3, sclk=2, lat=5)
    )
    drivers = [rig.driver(), tlc59.TLC59482(tlc59.SPILink(**pins), gsclk=rig.pins["gsclk"])]
    drivers.pop(ends).deinit()
    assert rig.model.gsclk_frequency
    drivers.pop().deinit()
    assert not rig.model.gsclk_frequency


@pytest.mark.parametrize("tlc59_board", BOARDS)
def test_no_step_between_dimmed_and_dark_flashes(rig):
    leds, model = lamps(rig, blank=4, brightness=0.25)
    wire, lows = rig.bench._circuit.wires[4], []
    wire.listeners.append(lambda high: high or wire.pwm or lows.append(leds.brightness))
    for leds.brightness in (0, 0.25, 0, 0.1):
        leds.blanked = True
        leds.blanked = False
    assert not lows


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize(("mcu", "hertz"), [("ESP32-C6FH4", 20_000_000), ("ESP32H2", 16_000_000)])
def test_a_slower_esp32_is_asked_for_no_more_than_it_can_make(rig, play, mcu, hertz):
    play(mcu)
    rig.driver(gsclk_frequency=33_000_000)
    assert rig.bench._board.objects["pwm", 7].requested == hertz


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize("module", ["rpi_gpio_pwmout", "lgpio_pwmout"])
def test_a_raspberry_pis_software_pwm_can_dim_but_is_no_gsclk(rig, monkeypatch, module):
    monkeypatch.setattr("pwmio.PWMOut.__module__", "generic_linux." + module)
    with pytest.raises(ValueError, match="10 kHz.*overlay"):
        rig.driver()
    assert lamps(rig, blank=4, brightness=0.5)[1].outputs[0] == pytest.approx(0.5, abs=0.001)


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize(("mcu", "hertz"), [("samd21g18", 16_000_000), ("samd51j19", 24_000_000)])
def test_a_samd_is_asked_for_no_gsclk_that_it_would_take_and_not_make(rig, play, mcu, hertz):
    play(mcu)
    rig.driver(gsclk_frequency=30_000_000)
    assert rig.bench._board.objects["pwm", 7].requested == hertz


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize(
    ("cause", "named"),
    [
        (ValueError("Invalid frequency"), "gsclk_frequency"),
        (ValueError("GP14 in use"), "pin is in use"),
        (OSError(16, "Device or resource busy"), "pin is in use"),
        (ValueError("Invalid pin"), "another pin"),
        (RuntimeError("Conflicting settings for shared resource"), "timer"),
        (NotImplementedError("pwmio not supported for this board."), "has none"),
        (RuntimeError("Refusing pre-existing PWM export: pwmchip0/pwm0"), "unexport"),
        (ValueError("frequency must be between 1 and 10000"), "overlay"),
    ],
)
def test_a_pwm_that_is_refused_names_its_cause_and_no_other(rig, monkeypatch, cause, named):
    monkeypatch.setattr("pwmio.PWMOut", Mock(side_effect=cause))
    with pytest.raises(ValueError, match=named) as caught:
        rig.driver()
    advice = {"gsclk_frequency", "timer", "unexport", "overlay"}
    assert {word for word in advice if word in str(caught.value)} <= {named}


@pytest.fixture
def end_program(linux, monkeypatch):
    """End as on a Raspberry Pi, where Blinka's last act is to make each PWM low."""
    pwmio, made = sys.modules["pwmio"], []

    class PWMOut(pwmio.PWMOut):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            made.append(self)

        def deinit(self):
            self.duty_cycle = 0
            made.remove(self)
            super().deinit()

    def end():
        gc.collect()
        for function in linux[::-1]:
            function()
        for pwm in made:
            pwm.duty_cycle = 0

    monkeypatch.setattr(pwmio, "PWMOut", PWMOut)
    return end


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize(
    ("setting", "light"),
    [
        ("pass", 0),
        ("leds.blanked = True", 0),
        ("leds.brightness = 0", 0),
        ("leds.brightness = 1", 1),
    ],
)
def test_on_linux_a_program_that_just_ends_makes_no_chain_brighter(
    rig, end_program, setting, light
):
    leds, model = lamps(rig, blank=4, brightness=0.25)
    exec(setting)
    del leds
    before = model.outputs[0]
    model.peak()
    end_program()
    assert max(model.peak()) <= before
    assert model.outputs[0] == light


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
@pytest.mark.parametrize("link", ["SharedSPILink"])
def test_nor_is_a_tlc59482_left_with_levels_that_would_freeze_with_gsclk(rig, end_program):
    leds = rig.driver()
    leds.fill(1000)
    end_program()
    with pytest.raises(ValueError, match="deinitialised"):
        leds.show()
    rig.assert_dark()


def twin_lamps(rig):
    """Two lit chains, and their models, with BLANK on GPIO 4 and 20: one PWM output."""
    pins = dict(sin=11, sclk=10, lat=13)
    model = rig.bench.add("TLC59281", blank=20, **pins)
    second = tlc59.TLC59281(tlc59.SPILink(**pins), blank=20)
    second.fill(1)
    return zip(lamps(rig, blank=4), (second, model), strict=True)


def assert_dimmed(models, *brightnesses):
    assert [model.outputs[0] for model in models] == pytest.approx(brightnesses, abs=0.001)


def test_two_blanks_on_one_pwm_output_can_be_dimmed_alike(rig):
    (first, second), models = twin_lamps(rig)
    bank = tlc59.Bank(first, second)
    for brightness in (0.5, 0.3, 1, 0.2, 0, 0.7):
        bank.brightness = brightness
        assert_dimmed(models, brightness, brightness)
    for brightness in (0.5, 0.3, 1, 0.2, 0, 0.7):
        second.brightness = first.brightness = brightness
        assert_dimmed(models, brightness, brightness)
    first.brightness = 1
    assert_dimmed(models, 1, 0.7)
    first.brightness = second.brightness = 0.4
    assert_dimmed(models, 0.4, 0.4)
    first.deinit()
    assert_dimmed(models, 0, 0.4)


def test_but_one_cannot_start_dimming_at_the_others_expense(rig):
    (night, day), models = twin_lamps(rig)
    night.brightness = 0.1
    with pytest.raises(ValueError, match="GPIO 4"):
        day.brightness = 0.9
    assert_dimmed(models, 0.1, 1)


@pytest.mark.parametrize("ends", [0, 1])
def test_two_gsclks_can_be_on_one_pwm_output(rig, ends):
    wirings = dict(sin=3, sclk=2, lat=5), dict(sin=11, sclk=10, lat=13)
    models, drivers = [], []
    for pins, gsclk in zip(wirings, (4, 20), strict=True):
        models.append(rig.bench.add("TLC59482", gsclk=gsclk, **pins))
        drivers.append(tlc59.TLC59482(tlc59.SPILink(**pins), gsclk=gsclk))
    assert all(model.gsclk_frequency for model in models)
    drivers[ends].deinit()
    assert not models[ends].gsclk_frequency
    assert models[1 - ends].gsclk_frequency


@pytest.mark.parametrize(("megahertz", "hertz"), [(200, 10_000_000), (100, 33_000_000)])
def test_our_own_pins_share_a_slice_whatever_the_system_clock(rig, megahertz, hertz):
    first = rig.driver(gsclk_frequency=hertz)
    sys.modules["machine"].freq(megahertz * 1_000_000)
    link = tlc59.SPILink(sin=3, sclk=2, lat=5)
    second = tlc59.TLC59482(link, gsclk=15, gsclk_frequency=hertz)
    assert first.gsclk_frequency == second.gsclk_frequency == rig.model.gsclk_frequency <= hertz


@on_rp2
def test_a_blank_that_is_dark_gives_its_slice_up_to_a_gsclk(rig):
    leds, model = lamps(rig, blank=15, brightness=0.5)
    leds.blanked = True
    rig.driver().fill(1)
    rig.assert_shows([1] * 16)
    assert not any(model.outputs)


ESP32_LAMPS = dict(sin=13, sclk=14, lat=15)


def dimmed_on_esp32(rig):
    model = rig.bench.add("TLC59281", blank=4, **ESP32_LAMPS)
    tlc59.TLC59281(tlc59.SPILink(**ESP32_LAMPS), blank=4, brightness=0.1).fill(1)
    return model


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_a_new_link_neither_flashes_nor_darkens_a_dimmed_chain(rig):
    dimmed_on_esp32(rig)
    wire, seen = rig.bench._circuit.wires[4], []
    before = wire.pwm
    wire.listeners.append(lambda _: seen.append(wire.pwm))
    rig.make_link()
    assert {*seen, wire.pwm} == {before}


@pytest.mark.parametrize("tlc59_board", ["esp32"])
@pytest.mark.parametrize(("boots", "light"), [(False, 0.5), (True, 0)])
def test_after_a_soft_reset_only_boot_py_keeps_gsclk_off_an_esp32s_old_blank(rig, boots, light):
    model = dimmed_on_esp32(rig)
    rig.reboot()
    if boots:
        sys.modules["machine"].Pin(4, sys.modules["machine"].Pin.OUT, value=1)
    rig.driver(gsclk_frequency=1_000_000)
    assert model.outputs[0] == pytest.approx(light, abs=0.01)


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_a_slice_at_another_rate_is_not_blamed_on_gsclk(rig, monkeypatch):
    leds, _ = lamps(rig, blank=8)
    monkeypatch.setattr("pwmio.PWMOut", Mock(side_effect=ValueError("Invalid frequency")))
    with pytest.raises(ValueError, match="slice or timer is running at another rate") as caught:
        leds.brightness = 0.5
    assert "gsclk" not in str(caught.value)
