"""`count_chips` measures a chain through SOUT, and the LEDs never notice."""

import pytest

import tlc59
from rig import CHAIN_PARTS, LINKS, every, pattern

each_link = pytest.mark.parametrize("link", LINKS)


@pytest.fixture
def part():
    return "TLC59281"


@every(CHAIN_PARTS)
@pytest.mark.parametrize("chips", [1, 5])
def test_a_chain_can_be_counted_before_it_has_a_driver(rig, chips):
    rig.wire(chips)
    link = rig.make_link()
    assert tlc59.count_chips(link) == chips
    assert not any(rig.model.peak())
    rig.driver(link=link).fill(1)
    rig.assert_shows([1] * 16 * chips)


@every(CHAIN_PARTS)
def test_counting_a_lit_chain_changes_no_output_then_or_later(rig):
    link = rig.make_link()
    leds = rig.driver(chips=3, link=link, auto_write=False)
    leds[:] = levels = pattern(48, leds.max_level)
    leds.show()
    leds.fill(1)
    assert [tlc59.count_chips(link), tlc59.count_chips(link)] == [3, 3]
    rig.assert_shows(levels)
    assert rig.model.peak() == rig.light
    leds.show()
    rig.assert_shows([1] * 48)


@each_link
def test_an_interrupted_count_does_not_mislead_the_next(rig):
    rig.wire(chips=12)
    link = rig.make_link()
    kind, after = ("spi", 6) if rig.link == "SharedSPILink" else ("pin", 300)
    rig.bench.fail(kind, KeyboardInterrupt(), after)
    with pytest.raises(KeyboardInterrupt):
        tlc59.count_chips(link)
    assert tlc59.count_chips(link) == 12


@pytest.mark.parametrize("link", ["SharedSPILink"])
def test_the_longest_chain_can_be_counted(rig):
    rig.wire(chips=1024)
    assert tlc59.count_chips(rig.make_link()) == 1024


@pytest.mark.parametrize("link", ["SPILink", "SharedSPILink"])
def test_a_broken_chain_is_an_error_that_says_where_to_look(rig):
    rig.wire(sout=None)
    with pytest.raises(OSError, match="SOUT.*power"):
        tlc59.count_chips(rig.make_link())


@pytest.mark.parametrize("link", ["BitBangLink", "SPILink", "PIOLink"])
def test_a_link_without_sout_cannot_count(rig):
    with pytest.raises(ValueError, match="SOUT.*sout="):
        tlc59.count_chips(rig.make_link(sout=None))


def test_it_takes_the_link_and_not_the_driver(rig):
    with pytest.raises(TypeError, match="link must be.*not TLC59281"):
        tlc59.count_chips(rig.driver())
