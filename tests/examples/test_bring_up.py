"""The bring-up script, on boards that are wired otherwise than wiring.py says."""

import re
import runpy
import sys
import time
from types import SimpleNamespace

import pytest

from rig import BOARDS
from tlc59_sim.wiring import model_keys
from tools import ROOT

PANEL = dict(part="TLC59116", scl=7, sda=6, address=0x60)
WALL = dict(part="TLC59482", sin=11, sclk=10, lat=13, sout=12, gsclk=14, chips=2)
LAMPS = dict(part="TLC59281", sin=3, sclk=2, lat=5, blank=8, chips=2)
SIGN = dict(LAMPS, part="TLC59281Matrix", rows=[15, 16], bits=1, chips=1)
DECODED_SIGN = dict(LAMPS, part="TLC59281Matrix", row_address=[15], bits=1, chips=1)

pytestmark = pytest.mark.parametrize("tlc59_board", sorted(set(BOARDS) - {"esp32"}))


@pytest.fixture
def bring_up(bench, monkeypatch, capsys):
    def run(listed, answer=lambda question: ""):
        monkeypatch.setitem(sys.modules, "wiring", SimpleNamespace(CHIPS=[listed]))
        monkeypatch.setattr("tlc59.wiring._reported", set())
        script = ROOT / "examples/tlc59_bring_up.py"
        problems = runpy.run_path(script, {"input": answer})["problems"]
        return problems, capsys.readouterr().out

    return run


@pytest.mark.parametrize("chip", [PANEL, dict(PANEL, part="TLC59116F"), WALL])
def test_sound_wiring_has_each_output_walked_and_no_problem(bench, bring_up, chip):
    model = bench.add(**chip)
    problems, said = bring_up(chip)
    assert (problems, min(model.peak()) > 0.99, any(model.outputs)) == ([], True, False)
    assert ("Counted 2" in said and "verify() works" in said) == (chip is WALL)


@pytest.mark.parametrize(
    ("listed", "really", "words"),
    [
        (PANEL, {"address": 0x63}, "there is a TLC59116 at 0x63: check the address pins"),
        (PANEL, {"scl": 6, "sda": 7}, "SDA and SCL are swapped"),
        (PANEL, {"scl": 1, "sda": 0}, "nothing answers on this bus"),
        (dict(PANEL, part="TLC59208F", address=0x20), {"address": 0x21}, "the address pins"),
        (WALL, {"chips": 3}, "counted 3 through SOUT, but wiring.py says chips=2"),
        (WALL, {"sin": 10, "sclk": 11}, "SIN and SCLK are swapped"),
        (WALL, {"sout": None}, "nothing came back on SOUT"),
    ],
)
def test_it_names_what_is_miswired(bench, bring_up, listed, really, words):
    bench.add(**listed | really)
    (problem,), _ = bring_up(listed)
    assert words in problem
    bench.violations.clear()  # swapped wires are bound to break some timing


def test_it_takes_wiring_as_people_type_it(bench, bring_up):
    bench.add(**WALL)
    problems, said = bring_up(dict(WALL, part="tlc59482", link="bitbang", lat="13", vcc=5))
    assert not problems and "Counted 2" in said


@pytest.mark.parametrize(
    ("listed", "words"),
    [
        (dict(PANEL, address=0xC0), "8-bit form of 0x60"),
        (dict(part="TLC59116", slc=7, sda=6), "did you mean scl?"),
    ],
)
def test_a_mistake_in_wiring_py_is_named_and_counted(bench, bring_up, listed, words):
    bench.add(**PANEL)
    (problem,), said = bring_up(listed)
    assert "wiring.py has a mistake" in problem and words in said


@pytest.mark.parametrize(
    ("channels", "words"), [([2, 9], "outputs [2, 9] are open"), (range(16), "LED supply")]
)
def test_it_finds_open_leds(bench, bring_up, channels, words):
    model = bench.add(**PANEL)
    for channel in channels:
        model.open_led(channel)
    (problem,), _ = bring_up(PANEL)
    assert words in problem


def test_it_turns_what_the_user_saw_into_causes(bench, bring_up):
    bench.add(**WALL)
    (problem,), _ = bring_up(WALL, lambda question: "n")
    assert problem.startswith("nothing lit: check GSCLK")


@pytest.mark.parametrize("cc_reversed", [True, False])
def test_a_meter_settles_the_order_of_the_cc_bits(bench, bring_up, cc_reversed):
    model = bench.add(**PANEL, rext=470, cc_reversed=cc_reversed)

    def answer(question):
        return f"{model.current_ma:.1f}" if "mA" in question else "m" * ("meter" in question)

    problems, said = bring_up(PANEL, answer)
    assert not problems
    assert f"Add cc_reversed={cc_reversed}" in said


class Meter:
    """Answers as someone would who saw nothing lit, and holds a voltmeter to the model's pins."""

    def __init__(self, bench, model, supply="off"):
        self.wires, self.model, self.supply = bench._circuit.wires, model, supply
        self.held = []
        self.lit = False

    def __call__(self, question):
        if "LED supply" in question:
            return self.supply
        if held := re.search(r"(\w+) is (high|low)", question):
            self.held.append(held[0])
            time.sleep(0.05)
            self.lit |= any(self.model.outputs)
            wire = self.wires[self.model.pins[held[1].lower()]]
            return "" if wire.level == (held[2] == "high") else "n"
        return "m" if "voltmeter" in question else "n"


@pytest.mark.parametrize(
    ("chain", "signals"),
    [
        (LAMPS, "SIN SCLK LAT BLANK"),
        (dict(LAMPS, blank=None), "SIN SCLK LAT"),
        (dict(LAMPS, part="TLC59282", link="BitBangLink"), "SIN SCLK LAT BLANK"),
        (dict(WALL, sout=None), "SIN SCLK LAT GSCLK"),
        (SIGN, "SIN SCLK LAT BLANK"),
        (DECODED_SIGN, "SIN SCLK LAT BLANK"),
    ],
)
def test_each_wire_is_held_for_a_meter_while_the_leds_stay_dark(bench, bring_up, chain, signals):
    meter = Meter(bench, bench.add(chain["part"], **model_keys(chain)))
    (problem,), said = bring_up(chain, meter)
    assert problem.startswith("nothing lit") and "Those wires are sound" in said
    assert meter.held == [f"{name} is {to}" for name in signals.split() for to in ("high", "low")]
    assert not meter.lit and not any(meter.model.outputs)


@pytest.mark.parametrize(
    ("chain", "key"),
    [*((LAMPS, key) for key in ("sin", "sclk", "lat", "blank")), (WALL, "gsclk"), (WALL, "sin")],
)
def test_the_meter_finds_the_wire_that_goes_to_another_pin(bench, bring_up, chain, key):
    (_, problem), said = bring_up(chain, Meter(bench, bench.add(**chain | {key: 20})))
    assert re.match(
        rf"{key.upper()} does not go \w+: check its wire from pin {chain[key]}", problem
    )
    assert "wires are sound" not in said
    bench.violations.clear()  # a loose wire is bound to break some rule


def test_a_matrixs_blank_is_never_held_low_while_its_leds_have_their_supply(bench, bring_up):
    meter = Meter(bench, bench.add("TLC59281Matrix", **model_keys(DECODED_SIGN)), supply="")
    bring_up(DECODED_SIGN, meter)
    assert {held.split()[0] for held in meter.held} == {"SIN", "SCLK", "LAT"}


def test_ctrl_c_while_blank_is_held_low_leaves_it_high_and_the_pins_free(bench, bring_up):
    meter = Meter(bench, bench.add(**LAMPS))

    def answer(question):
        if "BLANK is low" in question:
            raise KeyboardInterrupt
        return meter(question)

    with pytest.raises(KeyboardInterrupt):
        bring_up(LAMPS, answer)
    assert bench._circuit.wires[8].level == 1
    assert bring_up(LAMPS)[0] == []
