"""The output current of a chain, from its resistor."""

import time

import pytest

import tlc59


@pytest.mark.parametrize(
    ("part", "rext", "warns"),
    [("TLC59281", 1440, False), ("TLC59281", 1400, True), ("TLC59281", 26000, True)]
    + [("TLC59482", 1060, False), ("TLC59482", 470, True), ("TLC59482", 50000, True)],
)
def test_a_chains_rext_outside_the_datasheet_works_with_a_warning(rig, capsys, rext, warns):
    rig.driver(rext=rext).fill(1)
    time.sleep(0.01)
    limits = "1440 to 25200" if rig.part == "TLC59281" else "1060 to 47800"
    said = capsys.readouterr().out
    assert (f"rext={rext}" in said and limits in said) if warns else not said
    rig.assert_shows([1] * 16)


@pytest.mark.parametrize(
    ("milliamps", "rext"),
    [(35, 1440), (30, 1680), (25, 2020), (20, 2520), (15, 3360), (10, 5040), (5, 10100), (2, 25200)]
    + [(45, 1120), (40, 1260), (15, 3370), (10, 5050)],  # where the TLC59282's table differs
)
@pytest.mark.parametrize("part", ["TLC59281"])
def test_a_tlc59281s_current_follows_table_1_however_blank_dims(rig, milliamps, rext):
    leds = rig.driver(rext=rext, brightness=0.5)
    assert leds.current_ma == pytest.approx(milliamps, rel=0.004)


@pytest.mark.parametrize(
    ("milliamps", "rext"),
    [(45, 1060), (40, 1190), (35, 1370), (30, 1590), (25, 1910)]
    + [(20, 2390), (15, 3180), (10, 4780), (5, 9550), (1, 47800)],
)
@pytest.mark.parametrize("part", ["TLC59482"])
def test_a_tlc59482s_current_follows_table_1(rig, milliamps, rext):
    assert rig.driver(rext=rext).current_ma == pytest.approx(milliamps, rel=0.005)


@pytest.mark.parametrize(
    ("bc", "milliamps"), [(0, 0), (1, 0.71), (31, 22.14), (32, 22.86), (62, 44.29), (63, 45)]
)
@pytest.mark.parametrize("part", ["TLC59482"])
def test_a_tlc59482s_current_follows_table_2(rig, bc, milliamps):
    leds = rig.driver(rext=1061.3, brightness=bc / 63)
    assert leds.current_ma == pytest.approx(milliamps, abs=0.01)


@pytest.mark.parametrize("part", ["TLC59282"])
def test_a_tlc59282s_current_follows_its_own_equation(bench, part):
    pins = dict(sin=3, sclk=2, lat=5)
    bench.add(part, **pins)
    leds = tlc59.TLC59282(tlc59.SPILink(**pins), rext=1500)
    assert leds.current_ma == pytest.approx(41.9 * 1.205 / 1.5)


@pytest.mark.parametrize("part", ["TLC59283", "TLC5928"])
@pytest.mark.parametrize("rext", [None, 500, 1500])
def test_a_part_whose_formula_is_not_known_says_so_and_warns_of_nothing(bench, capsys, part, rext):
    pins = dict(sin=3, sclk=2, lat=5)
    bench.add(part, **pins)
    leds = getattr(tlc59, part)(tlc59.SPILink(**pins), rext=rext)
    with pytest.raises(ValueError, match=f"{part}'s current formula is not known"):
        leds.current_ma  # noqa: B018
    assert not capsys.readouterr().out


@pytest.mark.parametrize("part", ["TLC59482"])
def test_the_warning_gives_the_resistors_full_current_whatever_the_brightness(rig, capsys):
    rig.driver(rext=500, brightness=0)
    assert "rext=500 sets 95.5 mA" in capsys.readouterr().out
