"""Finding the I2C parts on a bus, and telling them from everything else."""

import pytest

import tlc59
from rig import every, pattern


class Stranger:
    """Some other device: a pointer, and registers that it steps through."""

    def __init__(self, address, registers):
        self.address, self.registers = address, registers
        self.pointer = 0
        self.writes = [[]]

    def select(self, address, reading, frequency):
        self.writes.append([])
        return address == self.address

    def write(self, byte):
        self.pointer = byte
        self.writes[-1].append(byte)
        return True

    def read(self):
        self.pointer += 1
        return self.registers[(self.pointer - 1) % len(self.registers)]

    def stop(self):
        pass


@every(["TLC59116"])
def test_chips_are_found_at_power_up_and_their_call_addresses_are_not(rig):
    chips = {0x40: "TLC59108", 0x4F: "TLC59108", 0x60: "TLC59116", 0x69: "TLC59116"}
    for address, part in chips.items():
        rig.add(part, address)
    assert tlc59.scan(rig.open_bus()) == chips


def test_an_empty_bus(rig):
    assert tlc59.scan(rig.open_bus()) == {}


def test_f_parts_go_by_the_name_of_their_register_map(rig):
    for part, address in (("TLC59108F", 0x41), ("TLC59116F", 0x61), ("TLC59208F", 0x62)):
        rig.add(part, address)
    assert tlc59.scan(rig.open_bus()) == {0x41: "TLC59108", 0x61: "TLC59116", 0x62: "TLC59208F"}


def test_a_tlc59208f_out_of_range_is_not_taken_for_a_tlc59108_at_its_all_call(rig):
    rig.add("TLC59208F", 0x20)
    assert tlc59.scan(rig.open_bus()) == {}


def test_scanning_changes_nothing_and_sees_through_broadcasts(rig):
    models = [rig.add("TLC59116", address) for address in (0x60, 0x61)]
    chips = [tlc59.TLC59116(rig.open_bus(), model.address) for model in models]
    for call, address in enumerate((None, None, 0x45, 0x6F)):
        tlc59.Broadcast(*chips, call=call, address=address)
    for seed, chip in enumerate(chips):
        chip[:] = pattern(16, 255, seed)
    before = [model.outputs for model in models]
    assert tlc59.scan(rig.open_bus()) == {0x60: "TLC59116", 0x61: "TLC59116"}
    assert [model.outputs for model in models] == [model.peak() for model in models] == before
    assert [chip.verify() for chip in chips] == [[], []]


def test_a_chip_strapped_to_all_call_is_found_unless_another_listens_there(rig):
    rig.add("TLC59116", 0x68)
    assert list(tlc59.scan(rig.open_bus())) == [0x68]
    rig.add("TLC59116", 0x60)
    assert list(tlc59.scan(rig.open_bus())) == [0x60]
    tlc59.TLC59116(rig.open_bus())
    assert list(tlc59.scan(rig.open_bus())) == [0x60, 0x68]


@pytest.mark.parametrize(
    ("address", "registers"),
    [
        (0x68, [0x30, 0x59, 0x23, 1, 0x21, 0x12, 0x26] + [0] * 12),  # a DS3231
        (0x40, [0x11, 0x04, 0xE2, 0xE4, 0xE8, 0xE0] + [0] * 250),  # a PCA9685
        (0x48, [0]),
        (0x60, [0xFF]),
        (0x44, range(256)),
    ],
)
def test_another_device_is_not_listed_and_is_sent_only_pointers(rig, address, registers):
    rig.add("TLC59116", 0x61)
    rig.i2c.devices.append(stranger := Stranger(address, registers))
    assert tlc59.scan(rig.open_bus()) == {0x61: "TLC59116"}
    assert max(map(len, stranger.writes)) == 1


def test_scan_needs_a_bus(rig):
    with pytest.raises(TypeError, match="open_i2c"):
        tlc59.scan(0)
