"""The lamp example, with its button pressed and its power cut."""

import asyncio
from pathlib import Path

import pytest

BRIGHT, DIM = [255, 135, 44], [34, 18, 6]
PRESS = 0, 0.05, None, 0.05


@pytest.fixture
def play(rig, tmp_path, monkeypatch):
    """Powers the lamp up. A step is the button's level, seconds to wait, or something to call."""
    monkeypatch.chdir(tmp_path)
    from tlc59_lamp import BUTTON, main

    async def script(steps):
        lamp = asyncio.create_task(main(rig.driver()))
        for step in steps:
            if isinstance(step, float):
                await asyncio.sleep(step)
            elif callable(step):
                step()
            else:
                rig.bench.drive(BUTTON, step)
        assert not lamp.done()
        lamp.cancel()

    def play(*steps):
        rig.reboot()
        asyncio.run(script(steps))

    return play


@pytest.fixture
def part():
    return "TLC59108"


def test_it_comes_back_as_it_was_left(rig, play):
    play(1.1)
    rig.assert_shows(BRIGHT + [0] * 5)
    play(0.3, *PRESS, 1.1)
    rig.assert_shows(DIM + [0] * 5)
    play(1.1)
    rig.assert_shows(DIM + [0] * 5)
    play(0.1, *PRESS, 1.1)
    rig.assert_dark()


def test_it_gets_over_an_empty_file_and_a_bus_fault(rig, play, capsys):
    Path("lamp.txt").touch()
    play(0.5, lambda: rig.bench.fail("i2c", None), 0.6)
    rig.assert_shows(BRIGHT + [0] * 5)
    assert "0x40" in capsys.readouterr().out
