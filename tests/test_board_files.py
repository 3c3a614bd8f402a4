"""wiring.py, boot.py and main.py, unmodified, on each board."""

import runpy
import sys
from contextlib import suppress
from random import Random
from unittest.mock import patch

import pytest

import tlc59
from rig import BOARDS, LINKS, frames_of
from tlc59 import wiring as reader
from tlc59_sim import wiring
from tools import ROOT
from typed_wiring import LAMPS, PANEL, SIGN, listing
from upgrade import RELEASES, files_of

each_board = pytest.mark.parametrize("tlc59_board", BOARDS)
every_board = pytest.mark.parametrize("tlc59_board", [*BOARDS, "esp32s3", "esp32c3"])
MAIN = ROOT / "main.py"
ESP32_UNSAFE = {0, 1, 2, 3, 5, *range(6, 13), 15, 16, 17, 19, *range(34, 40)}


@pytest.fixture(params=["today", *RELEASES])
def shipped_wiring(request, tmp_path):
    if request.param == "today":
        return ROOT / "wiring.py"
    path = tmp_path / "released_wiring.py"
    path.write_bytes(files_of(request.param)["wiring.py"])
    return path


def assert_a_show_that_ends_dark(output, chips):
    frames = frames_of(output)
    assert len(frames[-1]) == chips
    for label, leds in frames[-1].items():
        assert len({frame[label] for frame in frames}) > 5, label
        assert set(leds) == {"."}, label


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("ctrl_c", [(), ("--seconds", 1.234)])
def test_main_plays_on_all_four_and_leaves_them_dark(sim, board, ctrl_c):
    result = sim(MAIN, "--board", board, *ctrl_c)
    assert_a_show_that_ends_dark(result.stdout, 4)
    assert not result.stderr


@pytest.mark.parametrize("board", BOARDS)
def test_main_skips_an_absent_chip(sim, board):
    output = sim(MAIN, "--board", board, "--fault", "nack,chip=0x40", "--seconds", 1).stdout
    assert "Skipping the TLC59108: " in output
    assert "no answer at 0x40" in output
    assert len({frame["TLC59116 0x60"] for frame in frames_of(output)}) > 5


@pytest.mark.parametrize("link", sorted(set(LINKS) - {"SharedSPILink"}))
def test_main_follows_an_edited_wiring(sim, tmp_path, link):
    chain = dict(part="TLC59482", link=link, sin=19, sclk=18, lat=17, gsclk=0, brightness=0.9)
    (tmp_path / "mine.py").write_text(f"CHIPS = [{chain}]")
    assert_a_show_that_ends_dark(sim(MAIN, "--wiring", "mine.py", "--seconds", 1).stdout, 1)


@each_board
def test_boot_holds_blank_high_and_lat_low(bench, monkeypatch):
    chips = wiring.read(ROOT / "wiring.py").entries
    monkeypatch.setitem(sys.modules, "wiring", None)
    wiring.offer(chips)
    runpy.run_path(ROOT / "boot.py")
    driven = {gpio: wire.level for gpio, wire in bench._circuit.wires.items() if wire.driven}
    assert driven == {chips[2]["blank"]: 1, chips[2]["lat"]: 0, chips[3]["lat"]: 0}


@every_board
def test_the_simulators_default_wiring_is_wiring_pys(bench):
    assert wiring.read(ROOT / "wiring.py") == (wiring.defaults(bench.board),) * 2 + ("",)


@every_board
def test_no_shipped_wiring_touches_the_flash_or_the_console(bench, monkeypatch, shipped_wiring):
    file = wiring.read(shipped_wiring)
    assert file.entries == runpy.run_path(shipped_wiring)["CHIPS"] and not file.remarks
    wiring.connect(bench, file.entries)
    monkeypatch.setitem(sys.modules, "wiring", None)
    wiring.offer(file.typed)
    runpy.run_path(ROOT / "boot.py")
    connect = runpy.run_path(MAIN)["connect"]
    if bench.board == "circuitpython":
        bench.reboot()
    for entry in file.entries:
        connect(entry).deinit()
    mcu = bench._board.mcu
    assert not bench._board.touched & {*mcu.console, *mcu.flash}


@pytest.mark.parametrize(
    ("mcu", "unsafe", "parts"),
    [
        ("RP2350", {23, 24, 25, 29}, 4),  # the radio of a Pico W
        ("ESP32", ESP32_UNSAFE, 4),
        ("ESP32-D0WD-V3", ESP32_UNSAFE, 4),
        ("ESP32-S2FN4R2", {0, 13, 19, 20, *range(22, 33), 43, 44, 45, 46}, 4),
        ("ESP32S3", {0, 3, 13, 19, 20, *range(22, 38), 43, 44, 45, 46}, 4),
        ("ESP32-C3FN4", {2, 8, 9, *range(11, 22)}, 3),
        ("STM32F405", set(), 0),
    ],
)
def test_the_default_pins_are_safe_on_the_board_they_find(monkeypatch, mcu, unsafe, parts):
    monkeypatch.setattr(sys.implementation, "_machine", "Board with " + mcu, raising=False)
    chips = runpy.run_path(ROOT / "wiring.py")["CHIPS"]
    others = ("part", "address", "chips")
    signals = {item for chip in chips for item in chip.items() if item[0] not in others}
    gpios = {gpio for _, gpio in signals}
    assert (len(chips), len(gpios), gpios & unsafe) == (parts, len(signals), set())


@pytest.mark.parametrize("lat", [19, 33])
@pytest.mark.parametrize("chips", [(), ("--chip", "TLC59281")])
def test_with_no_wiring_py_an_esp32s_lat_is_on_either_pin(sim, lat, chips):
    code = f"""
from tlc59 import TLC59281, SPILink
from machine import Pin
other = Pin({19 + 33 - lat}, Pin.OUT, value=1)
leds = TLC59281(SPILink(sin=23, sclk=18, lat={lat}), blank=4, chips=2)
other.off()
other.on()
leds.fill(1)
"""
    frames = frames_of(sim("--board", "esp32", *chips, code=code).stdout)
    assert frames[-1]["TLC59281 x2"] == "#" * 32


def copy_to(folder, **sources):
    for name, source in sources.items():
        (folder / f"{name}.py").write_bytes(source.read_bytes())


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("old", ["wiring", "boot main", "wiring boot main"])
def test_released_board_files_work_beside_new_ones(sim, tmp_path, release, old):
    copy_to(tmp_path, wiring=ROOT / "wiring.py", boot=ROOT / "boot.py", main=MAIN)
    for name in old.split():
        (tmp_path / f"{name}.py").write_bytes(files_of(release)[f"{name}.py"])
    result = sim("main.py", "--seconds", 1)
    assert_a_show_that_ends_dark(result.stdout, 4)
    assert not result.stderr


def test_boot_and_main_work_with_a_library_that_has_no_reader(bench, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "tlc59.wiring", None)
    monkeypatch.setitem(sys.modules, "wiring", None)
    wiring.offer([wiring.RP2040[2]])
    lamps = bench.add(**wiring.RP2040[2])
    runpy.run_path(ROOT / "boot.py")
    assert bench._circuit.wires[8].driven
    runpy.run_path(MAIN, run_name="__main__")
    assert all(lamps.peak()) and "Playing on" in capsys.readouterr().out


def test_any_line_of_the_list_can_be_deleted(bench, tmp_path):
    lines = (ROOT / "wiring.py").read_text().splitlines(keepends=True)
    for part, left in [("TLC59108", 3), ("TLC59281", 3), ("TLC59482", 3), ("TLC", 0)]:
        path = tmp_path / "wiring.py"
        path.write_text("".join(line for line in lines if f'dict(part="{part}' not in line))
        file = wiring.read(path)
        assert (len(file.entries), file.remarks) == (left, "")


@each_board
def test_boot_holds_a_decoder_dark_and_a_shared_pin_once(bench, monkeypatch):
    monkeypatch.setitem(sys.modules, "wiring", None)
    chain = dict(part="TLC59281Matrix", sin=23, sclk=18, lat=5, blank=4, height=7)
    other = dict(part="TLC59281", sin=23, sclk=18, lat=2, blank=4)
    wiring.offer([chain | dict(row_address=(25, 26, 27)), other])
    runpy.run_path(ROOT / "boot.py")
    driven = {gpio: wire.level for gpio, wire in bench._circuit.wires.items() if wire.driven}
    assert driven == {4: 1, 5: 0, 2: 0, 25: 0, 26: 0, 27: 0}


@pytest.mark.parametrize("board", ["rp2040", "circuitpython"])
def test_boot_and_main_run_a_decoded_sign_with_no_ghost(sim, tmp_path, board):
    copy_to(tmp_path, boot=ROOT / "boot.py", main=MAIN)
    sign = dict(part="TLC59281Matrix", sin=3, sclk=2, lat=5, blank=8, bits=3)
    sign |= dict(row_address="15-17", height=7, row_delay_us=5)
    (tmp_path / "wiring.py").write_text(f"CHIPS = [{sign}]")
    result = sim("main.py", "--board", board, "--seconds", 0.15)
    frames = [frame["TLC59281 16x7"] for frame in frames_of(result.stdout)]
    assert set(frames[0]) != {"."} == set(frames[-1]) and not result.stderr


def test_a_mistake_is_told_once_and_the_other_chips_play(sim, tmp_path):
    copy_to(tmp_path, boot=ROOT / "boot.py", main=MAIN)
    panel = dict(part="TLC59116", slc=7, sda=6)
    dim = wiring.RP2040[3] | dict(brightness=50)
    (tmp_path / "wiring.py").write_text(f"CHIPS = {[panel, wiring.RP2040[2], dim]}")
    result = sim("main.py", "--seconds", 1, status=2)
    line = "wiring.py, entry 1 (TLC59116): there is no key slc: did you mean scl?\n"
    assert result.stderr == line and line not in result.stdout
    assert "wiring.py, entry 3 (TLC59482): brightness must be" in result.stdout
    assert len({frame["TLC59281 x2"] for frame in frames_of(result.stdout)}) > 5


def test_an_empty_file_gets_one_line(sim, tmp_path):
    (tmp_path / "wiring.py").touch()
    (line,) = sim(MAIN, "--wiring", "wiring.py", status=2).stderr.splitlines()
    assert line.startswith("wiring.py: it must set CHIPS")


def test_a_key_of_the_users_own_reaches_their_script(sim, tmp_path):
    (tmp_path / "mine.py").write_text(f"CHIPS = {[wiring.RP2040[1] | dict(text='left')]}")
    result = sim("--wiring", "mine.py", code="import wiring; print(wiring.CHIPS[0]['text'])")
    assert "left" in result.stdout and "TLC59116 0x60" in result.stdout


@pytest.mark.parametrize("part", ["TLC5928", "TLC59282", "TLC59283"])
def test_main_plays_on_a_relative_of_the_tlc59281(sim, tmp_path, part):
    copy_to(tmp_path, main=MAIN)
    assert_a_show_that_ends_dark(sim("main.py", "--chip", part, "--seconds", 1).stdout, 1)


@pytest.mark.parametrize(
    ("entry", "label", "remark"),
    [
        (dict(LAMPS, link=None), "TLC59281 x1", ""),
        (dict(LAMPS, link="my own"), "TLC59281 x1", "link must be one of"),
        (dict(SIGN, rows=range(15, 19), height=7), "TLC59281 16x4", "height must be 4"),
        (dict(SIGN, rows=range(15, 19), name="left"), "TLC59281 16x4", "takes no name"),
    ],
)
def test_the_simulator_wires_up_what_an_earlier_one_did(sim, tmp_path, entry, label, remark):
    (tmp_path / "wiring.py").write_bytes(listing(entry))
    result = sim(code="import time; time.sleep(0.1)")
    assert label in result.stdout
    assert remark in result.stderr and result.stderr.count("\n") == bool(remark)


def test_a_matrix_that_is_left_out_is_held_dark_and_never_run(sim, tmp_path):
    copy_to(tmp_path, boot=ROOT / "boot.py", main=MAIN)
    (tmp_path / "wiring.py").write_bytes(listing(SIGN, row_addr=(15, 16, 17)))
    result = sim("main.py")
    assert "takes no row_addr" in result.stderr and "No chips to play on" in result.stdout
    assert {leds for frame in frames_of(result.stdout) for leds in frame.values()} == {"." * 16}


@pytest.fixture
def boot(bench, monkeypatch, capsys):
    """Runs boot.py on some entries. Gives what it printed, and whether it loaded the reader."""
    monkeypatch.setitem(sys.modules, "wiring", None)
    code = compile((ROOT / "boot.py").read_text(), "boot.py", "exec")

    def run(chips):
        bench.reboot()
        wiring.offer(chips)
        with patch.dict(sys.modules), patch.object(tlc59, "wiring", create=True):
            sys.modules.pop("tlc59.wiring", None)
            exec(code, {})
            return capsys.readouterr().out, "tlc59.wiring" in sys.modules

    return run


def test_boot_holds_the_blank_of_an_entry_that_is_left_out(bench, boot):
    boot([dict(SIGN, row_addr=(15, 16, 17)), dict(LAMPS, blank=99, lat=9), dict(blank=10)])
    driven = {gpio: wire.level for gpio, wire in bench._circuit.wires.items() if wire.driven}
    assert driven == {8: 1, 5: 0, 9: 0, 10: 1}


@every_board
def test_boot_needs_no_reader_for_a_shipped_wiring(boot, shipped_wiring):
    assert boot(runpy.run_path(shipped_wiring)["CHIPS"]) == ("", False)


@pytest.mark.parametrize("part", reader.PARTS)
def test_boot_needs_no_reader_for_any_key_that_is_right(boot, part):
    needed, optional = (keys.split() for keys in reader.PARTS[part])
    values = dict(link="PIOLink", rows=range(15, 19), row_address=(15, 16), brightness=0.5)
    values["address"] = 0x61 if "116" in part else 0x41
    for key in optional:
        entry = dict(zip(needed, range(2, 6), strict=False), part=part) | {key: values.get(key, 1)}
        if not (part == "TLC59281Matrix" and key == "spi_id"):
            assert boot([entry]) == ("", False), entry


@pytest.mark.parametrize(
    ("tlc59_board", "pin"), [("rp2040", "machine.Pin(8)"), ("circuitpython", "board.GP8")]
)
def test_boot_holds_a_pin_that_is_the_runtimes_own(bench, boot, pin):
    module = pin.partition(".")[0]
    boot([dict(LAMPS, blank=eval(pin, {module: __import__(module)}))])
    assert bench._circuit.wires[8].driven and bench._circuit.wires[8].level


def with_a_truth_for_a_pin():
    """An entry for each place that takes a pin, with False there, and with True."""
    places = [(PANEL, "scl sda reset"), (LAMPS, "sin sclk lat blank sout aux_sclk")]
    places += [(wiring.RP2040[3], "gsclk"), (SIGN, "blank")]
    for truth in (False, True):
        for entry, keys in places:
            yield from (entry | {key: truth} for key in keys.split())
        for key in ("rows", "row_address"):
            yield from (SIGN | {key: pins} for pins in ([truth], (truth,)))


@pytest.mark.parametrize("tlc59_board", ["rp2040", "circuitpython"])
@pytest.mark.parametrize("has_reader", [True, False])
def test_boot_and_main_never_take_false_or_true_for_a_gpio(bench, monkeypatch, has_reader):
    monkeypatch.setitem(sys.modules, "wiring", None)
    if not has_reader:
        monkeypatch.setitem(sys.modules, "tlc59.wiring", None)
    for entry in with_a_truth_for_a_pin():
        wiring.offer([entry])
        bench.reboot()
        runpy.run_path(ROOT / "boot.py")
        assert not bench._board.touched & {0, 1}, entry
        bench.reboot()
        main = runpy.run_path(MAIN)
        for _, usable in main["read"]():
            with suppress(OSError):  # No I2C chip is there.
                main["connect"](usable).deinit()
        assert not bench._board.touched & {0, 1}, entry


@pytest.mark.parametrize("has_reader", [True, False])
def test_the_simulator_never_wires_false_or_true_to_a_gpio(
    bench, monkeypatch, tmp_path, has_reader
):
    if not has_reader:
        monkeypatch.setitem(sys.modules, "tlc59.wiring", None)
    for entry in with_a_truth_for_a_pin():
        (tmp_path / "wiring.py").write_bytes(listing(entry))
        for wired in wiring.as_wired(wiring.read(tmp_path / "wiring.py")).entries:
            given = wiring.model_keys(wired)
            pins = [given.get(key) for key in wiring.PINS]
            pins += [pin for key in wiring.SPANS for pin in given.get(key, ())]
            assert not {0, 1} & set(pins), entry


@every_board
def test_boot_prints_whatever_the_reader_would(bench, boot):
    """boot.py has its own test of a well-formed entry, which must let no mistake through."""
    random = Random(59)
    keys = sorted({key for pair in reader.PARTS.values() for key in " ".join(pair).split()})
    values = [
        None,
        False,
        True,
        -1,
        0.5,
        0x41,
        0x61,
        "x",
        "4",
        (),
        (4, 4),
        [0, 1],
        *LINKS,
        *reader.PARTS,
    ]
    panel, *chains = wiring.defaults(bench.board)[1:]
    entries = [panel, *chains, chains[0] | dict(part="TLC59281Matrix", link="PIOLink")]
    trials = [chains[0] | {key: gpio} for key in ("blank", "sout") for gpio in range(50)]
    for _ in range(300):
        entry = random.choice(entries)
        key = random.choice([*entry, random.choice(keys), random.choice(keys), "name"])
        trials.append(entry | {key: random.choice([*values, *range(6)])})
    for entry in trials:
        lines = []
        reader.check([entry], lines.append)
        assert boot([entry])[0].splitlines() == lines, entry
    assert not bench._board.touched & set(bench._board.mcu.flash)
