"""The bring-up script, on boards that are wired otherwise than wiring.py says."""

import runpy
import sys
from types import SimpleNamespace

import pytest

from rig import BOARDS
from tools import ROOT

PANEL = dict(part="TLC59116", scl=7, sda=6, address=0x60)
WALL = dict(part="TLC59482", sin=11, sclk=10, lat=13, sout=12, gsclk=14, chips=2)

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
