"""The bench as users meet it: in a `with`, or as a fixture in their own tests."""

import subprocess
import sys
import time

import pytest

from tlc59_sim import Bench

USERS_TESTS = """
import pytest, tlc59

@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
def test_good(tlc59_bench):
    chip = tlc59_bench.add("TLC59108", scl=7, sda=6)
    tlc59.TLC59108(tlc59.open_i2c(scl=7, sda=6)).force(1, True)
    assert chip.outputs[:3] == [0, 1, 0]

def test_latching_too_soon(tlc59_bench):
    tlc59_bench.add("TLC59281", sin=3, sclk=2, lat=5, chips=2)
    tlc59.TLC59281(tlc59.SPILink(sin=3, sclk=2, lat=5), chips=1)
"""


def test_the_fixture_needs_no_set_up_and_fails_a_test_that_breaks_the_protocol(tmp_path):
    (tmp_path / "test_mine.py").write_text(USERS_TESTS)
    command = [sys.executable, "-m", "pytest", "-q"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "3 passed, 1 error" in output
    assert "LAT rose after 16 of the chain's 32 bits" in output


def test_time_and_modules_are_the_boards_only_inside_the_with():
    sleep = time.sleep
    with Bench() as bench:
        time.sleep(3600)
        assert "machine" in sys.modules
    assert bench.seconds == pytest.approx(3600)
    assert (time.sleep, "machine" in sys.modules) == (sleep, False)


def test_mistakes(bench):
    with pytest.raises(ValueError, match="rp2040, esp32, .*circuitpython, not 'pico'"):
        Bench("pico")
    with pytest.raises(RuntimeError, match="only one Bench"), Bench():
        pass
    with pytest.raises(ValueError, match="not 'TLC5940'"):
        bench.add("TLC5940")
    with pytest.raises(ValueError, match="kind must be"):
        bench.fail("spi", None)
