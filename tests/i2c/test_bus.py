"""The I2C parts on their bus: what they send, and how they get on with their neighbours."""

import inspect
import pydoc
import sys
from unittest.mock import patch

import pytest

import tlc59
from rig import F_PARTS, I2C_PARTS, every, light_of, pattern

ALL_CALL = 0x68


def cost(rig, action, *arguments):
    """Transactions, and bytes counting the address."""
    bus = rig.i2c
    transactions, count = bus.transactions, bus.bytes
    action(*arguments)
    return bus.transactions - transactions, bus.bytes - count


class Clock:
    """A DS3231, as far as the bus can tell."""

    def __init__(self):
        self.heard = []

    def select(self, address, reading, frequency):
        return address == ALL_CALL

    def write(self, byte):
        self.heard.append(byte)
        return True

    def read(self):
        return 0x59

    def stop(self):
        pass


@every(["TLC59116"])
def test_sixteen_new_levels_are_one_transaction_of_18_bytes(rig):
    leds = rig.driver()
    assert cost(rig, leds.__setitem__, slice(None), range(1, 17)) == (1, 18)
    rig.assert_shows(range(1, 17))


@pytest.mark.parametrize("part", I2C_PARTS + F_PARTS)
@pytest.mark.parametrize("group_dimming", [True, False])
def test_show_sends_from_the_first_change_to_the_last(rig, group_dimming):
    leds = rig.driver(auto_write=False, group_dimming=group_dimming, brightness=0.5)
    assert cost(rig, leds.show) == (0, 0)
    leds[2] = leds[5] = 100
    assert cost(rig, leds.show) == (1, 6)
    leds[-1] = 100
    assert cost(rig, leds.show) == (1, 3)
    leds[2] = 0
    leds[2] = 100
    assert cost(rig, leds.show) == (0, 0)


def test_a_change_of_mode_is_one_transaction_and_a_repeat_is_none(rig):
    leds = rig.driver()
    assert cost(rig, setattr, leds, "brightness", 0.5) == (1, 3)
    assert cost(rig, setattr, leds, "brightness", 0.5) == (0, 0)
    assert cost(rig, leds.force, 9, True) == (1, 3)
    assert cost(rig, leds.write_register, 2, 0) == (1, 3)
    assert cost(rig, leds.blink, 1)[0] == cost(rig, leds.stop_blink)[0] == 1


@every(I2C_PARTS)
def test_fourteen_chips_share_a_bus_and_none_disturbs_another(rig):
    base = 0x60 if rig.part == "TLC59116" else 0x40
    models = [rig.add(rig.part, base + i) for i in range(16) if i not in (0x8, 0xB)]
    drivers = []
    for seed, model in enumerate(models):
        leds = getattr(tlc59, rig.part)(rig.open_bus(), model.address)
        leds[:] = pattern(len(leds), 255, seed)
        drivers.append(leds)
    drivers[0].deinit()
    assert not any(models[0].outputs)
    for leds, model in zip(drivers[1:], models[1:], strict=True):
        assert model.outputs == light_of(leds[:], 255)


@every(["TLC59116", "TLC59116F"])
def test_a_clock_chip_at_the_all_call_address_and_the_leds_leave_each_other_alone(rig):
    rig.i2c.devices.append(clock := Clock())
    leds = rig.driver()
    leds[:] = levels = pattern(16, 255)
    rig.model.brown_out()
    leds.restore()
    leds.sleep()
    leds.wake()
    assert clock.heard == []
    rig.i2c.transfer(ALL_CALL, bytes([0x00, 0x30, 0x59, 0x23]), None, True)
    assert rig.i2c.transfer(ALL_CALL, b"\x00", 2, True) == b"\x59\x59"
    rig.assert_shows(levels)
    assert leds.verify() == []


def test_all_call_is_on_if_asked_for_and_off_after_deinit(rig):
    leds = rig.driver(all_call=True)
    rig.i2c.transfer(ALL_CALL, b"\x02\x40", None, True)
    rig.assert_shows([0x40] + [0] * 15)
    leds.deinit()
    assert not rig.i2c.probe(ALL_CALL)


@pytest.mark.parametrize(
    ("part", "strapped"), [("TLC59116", 0x68), ("TLC59116F", 0x68), ("TLC59108", 0x48)]
)
@pytest.mark.parametrize("order", [1, -1])
def test_a_chip_strapped_to_the_all_call_address_works_beside_another(rig, strapped, order):
    models = [rig.add(rig.part, strapped), rig.add(rig.part, strapped - 1)][::order]
    drivers = []
    for channel, model in enumerate(models):
        drivers.append(getattr(tlc59, rig.part)(rig.open_bus(), model.address))
        drivers[-1][channel] = 255
    assert [[bool(light) for light in m.peak()[:2]] for m in models] == [[1, 0], [0, 1]]
    assert [leds.verify() for leds in drivers] == [[], []]


@every(["TLC59108"])
def test_a_chip_that_goes_missing_is_named_and_catches_up_on_its_return(rig):
    leds = rig.driver()
    rig.model.nack()
    with pytest.raises(OSError, match="0x40 from TLC59108.*power.*address pins.*RESET.*SDA"):
        leds[0] = 5
    rig.model.brown_out()
    rig.model.repair()
    leds[1] = 6
    rig.assert_shows([5, 6] + [0] * 6)


def test_a_bus_that_can_only_write_does_all_but_read(rig):
    class WriteOnly:
        writeto = rig.open_bus().writeto

    rig.wire()
    with tlc59.TLC59116(WriteOnly()) as leds:
        leds.sleep()
        leds.fill(9)
        leds.wake()
        rig.assert_shows([9] * 16)
        with pytest.raises(TypeError, match="readfrom_into"):
            leds.verify()
    rig.assert_dark()


@pytest.mark.parametrize("error", [NotImplementedError, OSError])
def test_a_bus_whose_reads_always_fail_does_all_but_read(rig, error):
    class CannotRead:
        writeto = rig.open_bus().writeto

        def readfrom_into(self, address, buffer):
            raise error

    rig.wire()
    with tlc59.TLC59116(CannotRead()) as leds:
        leds.fill(9)
        leds.restore()
        leds.sleep()
        leds.wake()
        rig.assert_shows([9] * 16)
    rig.assert_dark()


@every(["TLC59116"], ["circuitpython"])
def test_a_bus_that_stays_locked_is_not_blamed_on_a_chip(rig):
    leds = rig.driver()
    assert rig.bus.try_lock()
    for use in (lambda: leds.fill(1), lambda: tlc59.scan(rig.bus)):
        with pytest.raises(OSError, match="stays locked"):
            use()


@pytest.mark.parametrize("part", I2C_PARTS + F_PARTS)
def test_help_explains_every_argument(part):
    text = pydoc.render_doc(getattr(tlc59, part), renderer=pydoc.plaintext)
    start = text.index("__init__(self")
    for name in inspect.signature(tlc59.TLC59116).parameters:
        assert f"  {name}: " in text[start : text.index("Raises:", start)]


@every(["TLC59116"], ["circuitpython"])
def test_adafruits_i2cdevice_carries_every_transfer(rig, monkeypatch):
    from adafruit_bus_device.i2c_device import I2CDevice

    calls = []
    for name in ("write", "write_then_readinto"):
        real = getattr(I2CDevice, name)
        monkeypatch.setattr(I2CDevice, name, lambda *a, real=real: calls.append(real(*a)))
    leds = rig.driver()
    tlc59.Broadcast(leds).fill(200)
    assert leds.verify() == []
    rig.assert_shows([200] * 16)
    assert len(calls) == rig.i2c.transactions


def test_adafruit_bus_device_is_a_dependency(pytestconfig):
    requirements = (pytestconfig.rootpath / "requirements.txt").read_text().split()
    assert "adafruit-circuitpython-busdevice" in requirements


@every(["TLC59116"], ["circuitpython"])
def test_a_build_without_adafruit_bus_device_still_works(rig):
    with patch.dict(sys.modules, {"adafruit_bus_device.i2c_device": None}):
        sys.modules.pop("tlc59.i2c.device_circuitpython", None)
        leds = rig.driver()
    assert type(leds._chip.device._device).__module__.startswith("tlc59.")
    leds.fill(9)
    rig.assert_shows([9] * 16)
    assert leds.verify() == []


@pytest.mark.parametrize("part", I2C_PARTS + F_PARTS)
@pytest.mark.parametrize("rext", [None, 720])
def test_an_inspector_can_read_every_name_that_dir_lists(rig, rext):
    leds = rig.driver(rext=rext)
    has_iref = rig.part in I2C_PARTS
    for thing in (leds, tlc59.Broadcast(leds)):
        values = {name: getattr(thing, name) for name in dir(thing)}
        assert ("current_ma" in values) == bool(has_iref and rext)
    assert ("iref" in dir(leds), "error_flags" in dir(leds)) == (has_iref, has_iref)


def test_a_tlc59208f_is_at_0x20_unless_told_otherwise(rig):
    rig.add("TLC59208F", 0x20)
    for address in ((), (None,)):
        assert repr(tlc59.TLC59208F(rig.open_bus(), *address)) == "TLC59208F(address=0x20)"


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_a_module_of_the_users_named_machine_changes_nothing(rig, monkeypatch):
    monkeypatch.setitem(sys.modules, "machine", type(sys)("machine"))
    rig.driver().fill(255)
    rig.assert_shows([255] * 16)


@pytest.mark.parametrize("tlc59_board", ["circuitpython"])
def test_an_address_that_linux_has_given_to_a_driver_is_named(rig):
    rig.wire()

    def refuse(*_, **__):
        raise OSError(16, "Device or resource busy")

    rig.open_bus().writeto = refuse
    with pytest.raises(OSError, match="kernel driver owns address 0x60") as caught:
        rig.driver()
    assert caught.value.errno == 16
