"""The reader of wiring.py, in the simulator."""

import inspect
import sys
from unittest.mock import patch

import pytest

import tlc59
from tlc59 import wiring as reader
from tlc59_sim import wiring
from tlc59_sim.models import PARTS
from typed_wiring import CASES, LAMPS, assert_read_as_expected, listing


@pytest.fixture
def read(bench, tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "_reported", set())

    def run(source):
        (tmp_path / "wiring.py").write_bytes(source)
        return wiring.read(tmp_path / "wiring.py")

    return run


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
@pytest.mark.parametrize("case", CASES, ids=map(str, range(len(CASES))))
def test_it_is_understood_or_gets_one_line(read, case):
    file = read(case[0])
    assert_read_as_expected(case, file.remarks, file.entries)
    assert file.mistaken == (not file.entries)


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_a_flash_pin_is_refused_before_boot_py_can_drive_it(read):
    file = read(listing(LAMPS))
    assert file.remarks.startswith("wiring.py, entry 1 (TLC59281): blank: ")
    assert "flash" in file.remarks and not file.entries


@pytest.mark.parametrize("tlc59_board", ["esp32"])
def test_only_sout_may_be_on_a_pin_that_is_only_an_input(read):
    chain = wiring.ESP32[2]
    assert read(listing(chain, sout=34)).entries == [chain | {"sout": 34}]
    assert "(TLC59281): lat: " in read(listing(chain, lat=34)).remarks


@pytest.mark.parametrize(
    ("tlc59_board", "pin"), [("rp2040", "machine.Pin(8)"), ("circuitpython", "board.GP8")]
)
def test_a_pin_may_be_the_runtimes_own(bench, read, pin):
    module = pin.partition(".")[0]
    file = read(f"import {module}\nCHIPS = [dict({LAMPS}, blank={pin})]".encode())
    wiring.connect(bench, file.entries)
    assert bench.chips[0].pins["blank"] == 8


def test_a_caller_can_have_lines_that_were_already_printed(read, tmp_path, monkeypatch):
    printed = read(listing(LAMPS, "lat")).remarks
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "wiring", raising=False)
    lines = []
    assert reader.read(lines.append) == []
    assert lines == printed.splitlines() == ["wiring.py, entry 1 (TLC59281): lat is missing"]


def test_boot_py_and_main_py_run_it_once_between_them(bench, tmp_path, monkeypatch, capsys):
    (tmp_path / "wiring.py").write_bytes(b"print('ran')\n" + listing(LAMPS))
    monkeypatch.syspath_prepend(tmp_path)
    with patch.dict(sys.modules):
        sys.modules.pop("wiring", None)
        assert reader.read() == reader.read() == [("wiring.py, entry 1 (TLC59281)", LAMPS)]
    assert capsys.readouterr().out == "ran\n"


def test_it_knows_every_part_of_the_library_and_the_simulator():
    assert set(reader.PARTS) == set(PARTS) - {"Registers"}  # which has no driver
    assert set(reader.PARTS) == {name for name in tlc59.__all__ if "TLC" in name}


@pytest.mark.parametrize("part", reader.PARTS)
def test_it_knows_every_keyword_of_a_driver(part):
    keywords = {
        name
        for cls in getattr(tlc59, part).__mro__
        for name, parameter in inspect.signature(cls.__init__).parameters.items()
        if parameter.kind == parameter.KEYWORD_ONLY
    }
    assert {"brightness"} < keywords <= set(" ".join(reader.PARTS[part]).split())


def test_the_command_line_knows_a_decoder(bench):
    text = "TLC59281Matrix,row_address=15-17,height=7,row_delay_us=5"
    entry = wiring.from_option(text, "rp2040")
    wiring.connect(bench, [entry])
    assert (bench.chips[0].height, entry["row_delay_us"], "rows" in entry) == (7, 5, False)
    assert wiring.from_option(wiring.as_option(entry), "rp2040") == entry


def test_the_command_line_never_takes_false_or_true_for_a_gpio():
    assert wiring.from_option("TLC59281,blank=false", "rp2040")["blank"] is None
    with pytest.raises(ValueError, match="blank must be a GPIO or None, not True"):
        wiring.from_option("TLC59281,blank=true", "rp2040")
