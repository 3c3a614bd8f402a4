"""Finding a state machine that is free and can reach the pins."""

import errno
import sys

import pytest

import tlc59
from tlc59_sim.shims.board import Pad


@pytest.fixture
def rp2350b(bench, monkeypatch):
    """48 GPIOs, of which a PIO block reaches 32, starting at 0 or at 16."""
    rp2, pin = sys.modules["rp2"], sys.modules["machine"].Pin
    bench._board.pads |= {n: Pad(n, bench._circuit) for n in range(30, 48)}
    bases, init = {}, rp2.StateMachine.init

    def gpio_base(block, base=None):
        if base and block._programs:
            raise OSError(errno.EINVAL, "EINVAL")
        if base:
            bases[id(block._programs)] = base
        return bases.get(id(block._programs), pin(0))

    def checked_init(machine, *arguments, **pins):
        base = rp2.PIO(machine._number >> 2).gpio_base()._pad.gpio
        if not all(0 <= pin._pad.gpio - base < 32 for pin in pins.values()):
            raise ValueError("a pin is out of the block's reach")
        init(machine, *arguments, **pins)

    monkeypatch.setattr(rp2.PIO, "gpio_base", gpio_base, raising=False)
    monkeypatch.setattr(rp2.StateMachine, "init", checked_init)


def test_an_rp2350b_can_have_links_on_high_and_low_pins_at_once(bench, rp2350b):
    wirings = [dict(sin=20, sclk=33, lat=47), dict(sin=0, sclk=14, lat=29)]
    models = [bench.add("TLC59281", **pins) for pins in wirings]
    for channel, leds in enumerate([tlc59.TLC59281(tlc59.PIOLink(**pins)) for pins in wirings]):
        leds[channel] = 1
    bench.settle()
    assert [model.outputs[:2] for model in models] == [[1, 0], [0, 1]]


def test_a_matrix_on_high_pins_puts_the_gpio_base_back(bench, rp2350b):
    link, wiring = dict(sin=20, sclk=21, lat=22), dict(blank=23, row_address=(33, 34))
    model = bench.add("TLC59281Matrix", **link, **wiring)
    blocks, pin = [sys.modules["rp2"].PIO(number) for number in (0, 1)], sys.modules["machine"].Pin
    with tlc59.TLC59281Matrix(tlc59.PIOLink(**link), bits=1, **wiring) as sign:
        sign[1, 3] = 1
        bench.settle()
        assert [led for led, light in enumerate(model.outputs) if light] == [49]
        assert [block.gpio_base() for block in blocks] == [pin(0), pin(16)]
    assert [block.gpio_base() for block in blocks] == [pin(0), pin(0)]


def test_one_link_cannot_span_all_of_an_rp2350b(rp2350b):
    with pytest.raises(ValueError, match="from 16 to 47"):
        tlc59.PIOLink(sin=15, sclk=32, lat=20)


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
def test_a_ninth_link_is_refused_until_one_is_released(bench):
    links = [tlc59.PIOLink(sin=n, sclk=n + 1, lat=n + 2) for n in range(0, 24, 3)]
    with pytest.raises(OSError, match="use SPILink"):
        tlc59.PIOLink(sin=26, sclk=27, lat=28)
    links[3].deinit()
    tlc59.PIOLink(sin=26, sclk=27, lat=28)


def test_a_block_that_was_moved_to_the_high_pins_is_moved_back(rp2350b):
    block, pin = sys.modules["rp2"].PIO(1), sys.modules["machine"].Pin
    link = tlc59.PIOLink(sin=20, sclk=33, lat=47)
    assert block.gpio_base() == pin(16)
    link.deinit()
    assert block.gpio_base() == pin(0)
