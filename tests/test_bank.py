"""Several drivers as one run of channels."""

import sys
from traceback import walk_stack

import pytest

import tlc59
from rig import light_of, pattern
from tlc59 import Bank


@pytest.fixture
def members(rig):
    """16, 8 and 16 channels."""
    parts = {0x60: "TLC59116", 0x40: "TLC59108", 0x61: "TLC59116"}
    for address, part in parts.items():
        rig.bench.add(part, scl=7, sda=6, address=address)
    return [getattr(tlc59, part)(rig.open_bus(), address) for address, part in parts.items()]


def light(rig):
    rig.bench.settle()
    return [light for chip in rig.bench.chips for light in chip.outputs]


def test_the_channels_run_end_to_end(rig, members):
    bank = Bank(*members)
    bank[:] = levels = pattern(40, 255)
    bank[16] = levels[16] = 1
    bank[-17] = levels[-17] = 2
    bank[39:10:-7] = levels[39:10:-7] = [3] * 5
    assert light(rig) == light_of(levels, 255)
    assert (len(bank), list(bank), bank[-1], members[1][:]) == (40, levels, 3, levels[16:24])
    bank.fill(9)
    assert light(rig) == light_of([9] * 40, 255)


def test_chains_on_different_links(rig):
    wiring = [dict(sin=3, sclk=2, lat=5), dict(sin=11, sclk=10, lat=13)]
    for pins in wiring:
        rig.bench.add("TLC59482", chips=2, **pins)
    links = tlc59.SPILink(**wiring[0]), tlc59.PIOLink(**wiring[1])
    bank = Bank(*(tlc59.TLC59482(link, chips=2) for link in links))
    bank[:] = levels = pattern(64, 65535)
    assert light(rig) == light_of(levels, 65535)


def test_the_banks_auto_write_applies_and_the_members_keep_theirs(rig, members):
    bank = Bank(*members, auto_write=False)
    before = rig.i2c.transactions
    bank[0] = 1
    bank[:] = [2] * 40
    bank.fill(3)
    assert rig.i2c.transactions == before
    bank.write()
    assert rig.i2c.transactions == before + 3
    assert light(rig) == light_of([3] * 40, 255)
    assert all(member.auto_write for member in members)


def test_brightness_is_left_alone_unless_given(rig, members):
    members[0].brightness = 0.5
    assert Bank(*members).brightness == 0.5
    Bank(*members, brightness=0.25).fill(255)
    assert light(rig) == pytest.approx([0.25] * 40, rel=0.01)


@pytest.mark.parametrize(
    ("statement", "error", "words"),
    [
        ("bank[40] = 1", IndexError, "-40 to 39, not 40"),
        ("bank[-41]", IndexError, "not -41"),
        ("bank[20] = 256", ValueError, "0 to 255, not 256"),
        ("bank[:] = [1] * 39 + [256]", ValueError, "not 256"),
        ("bank.brightness = 2", ValueError, "not 2"),
        ("Bank()", ValueError, "at least one"),
        ("Bank(members)", TypeError, "driver"),
        ("Bank(members[0], members[0])", ValueError, "twice"),
        ("Bank(members[0], lamps)", ValueError, r"one max_level, not \[1, 255\]"),
    ],
)
def test_bad_input_changes_and_sends_nothing(rig, members, statement, error, words):
    lamps = tlc59.TLC59281(tlc59.SPILink(sin=3, sclk=2, lat=5))
    bank, before = Bank(*members), rig.traffic
    with pytest.raises(error, match=words):
        exec(statement, {"Bank": Bank, "bank": bank, "members": members, "lamps": lamps})
    assert (any(bank), rig.traffic) == (False, before)


def test_deinit_darkens_the_rest_though_one_chip_is_gone(rig, members):
    bank = Bank(*members)
    bank.fill(255)
    rig.bench.chips[0].nack()
    with pytest.raises(OSError, match="0x60"):
        bank.deinit()
    assert not any(light(rig)[16:])
    bank.deinit()
    with pytest.raises(ValueError, match="deinitialised"):
        bank[20] = 1


@pytest.mark.parametrize("statement", ["bank.fill(0)", "bank.brightness = 0"])
def test_one_absent_chip_does_not_freeze_the_rest(rig, members, statement):
    bank = Bank(*members)
    bank.fill(255)
    rig.bench.chips[0].nack()
    with pytest.raises(OSError, match="0x60"):
        exec(statement)
    assert not any(light(rig)[16:])


def test_setting_current_ma_says_what_to_do_instead(rig, members):
    with pytest.raises(AttributeError, match="set current_ma on each I2C member, or .* brightness"):
        Bank(*members).current_ma = 10


@pytest.mark.parametrize("part", ["TLC59116", "TLC59281", "TLC59482"])
@pytest.mark.parametrize(
    "statement",
    [
        "bank[:] = 1",
        "bank.write()",
        "pixels[:2] = 1.0, 2.0, 3.0",
        "pixels.load(b'123')",
        "pixels.brightness = 0.5",
        "display.show()",
        "bank.brightness = 0.5",
        "bank.restore()",
        "bank.deinit()",
    ],
)
def test_a_call_fits_the_stack_of_an_esp32s_thread(rig, statement):
    bank = Bank(rig.driver())
    names = dict(bank=bank, pixels=tlc59.Pixels(bank), display=tlc59.Display(bank, 4, 4))
    bank.fill(1)
    depths = []

    def count_our_frames(frame, event, _):
        if event == "call":
            modules = (each.f_globals.get("__name__", "") for each, _ in walk_stack(frame))
            depths.append(sum(module.startswith("tlc59.") for module in modules))

    sys.setprofile(count_our_frames)
    try:
        exec(statement, names)
    finally:
        sys.setprofile(None)
    assert 3 <= max(depths) <= 10


def test_a_closed_member_refuses_only_its_own_channels_from_either_end(rig):
    first = rig.driver()
    bank = Bank(first, tlc59.TLC59116(rig.bus, rig.add("TLC59116", 0x61).address))
    first.deinit()
    bank[-1] = 9
    assert bank[-1] == bank[31] == 9 and bank[30:] == [0, 9]
    for use in (lambda: bank[-32], lambda: bank[:], lambda: bank.__setitem__(-32, 1)):
        with pytest.raises(ValueError, match="deinitialised"):
            use()
