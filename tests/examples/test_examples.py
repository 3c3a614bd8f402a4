"""Each example, run by the command in its own docstring."""

import ast
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from basic_rig import both
from rig import frames_of
from tlc59_sim import Bench, cli
from tools import ROOT

EXAMPLES = sorted(path.stem for path in ROOT.glob("examples/*.py") if not path.match("*_test.py"))
NEED_PIO = "tlc59_matrix_ripples", "tlc59_matrix_text"
NOT_ON_CIRCUITPYTHON = "tlc59_lamp", "tlc59_thermometer", "tlc59_matrix_text"  # The last: no font.


def source_of(name):
    return (ROOT / f"examples/{name}.py").read_text()


def arguments_of(name):
    docstring = ast.get_docstring(ast.parse(source_of(name)))
    command, script, *options = docstring.split("On a laptop:")[1].split()
    assert (command, script) == ("tlc59-sim", f"examples/{name}.py")
    return [str(ROOT / script), *options]


def moved_to(board, name):
    """Its source, changed as its comments tell the owner of that ESP32 to."""
    label = {"esp32": "ESP32", "esp32s3": "ESP32-S3", "esp32c3": "ESP32-C3"}[board]
    comment_and_pins = rf"^(#.* {label}: ([\d, ]+).*\n[A-Z, ]+ = ).*"
    source, changes = re.subn(comment_and_pins, r"\1\2", source_of(name), flags=re.M)
    assert changes == 1
    return re.sub(r"PIOLink(?=.*Elsewhere, use SPILink)", "SPILink", source)


@pytest.fixture
def run(sim):
    def run(name, *options):
        result = sim(*arguments_of(name), *options)
        assert not result.stderr
        return result.stdout

    return run


def pictures(output):
    return ["".join(frame.values()) for frame in frames_of(output)]


@pytest.mark.parametrize(
    ("name", "board"),
    [(name, "rp2040") for name in EXAMPLES]
    + [(name, "circuitpython") for name in EXAMPLES if name not in NOT_ON_CIRCUITPYTHON],
)
def test_it_lights_up_and_ends_dark(run, name, board):
    shown = pictures(run(name, "--board", board))
    assert len(set(shown)) >= (2 if name == "tlc59_thermometer" else 3)  # It reads a steady 0.
    assert set(shown[-1].replace("#000000", ".")) == {"."}


@pytest.mark.parametrize(
    ("name", "picture"),
    [
        ("tlc59108_simpletest", ".235689#"),
        ("tlc59116_simpletest", ".1223445667889##"),
        ("tlc59281_simpletest", ".#" * 8),
        ("tlc59482_simpletest", "111111111111235#"),
        ("tlc591xx_basic_simpletest", ".1223445667889##"),
        ("tlc59281_basic_simpletest", ".#" * 8),
        ("tlc59482_basic_simpletest", "111111111111235#"),
        ("tlc59_hardware_blink", "####" + "3" * 12),
        ("tlc59_hardware_blink", "...." + "3" * 12),
        ("tlc59_smooth_fade", "5" * 16),
        ("tlc59_thermometer", "#......."),
        ("tlc59_seven_segment", ".........##.....##.##.########.."),  # 12.0
    ],
)
def test_it_shows_what_it_says(run, name, picture):
    assert picture in pictures(run(name))


@pytest.fixture
def bench_after(monkeypatch, tmp_path):
    """Runs tlc59-sim in this process, and returns its exit status and its bench."""
    benches = []

    def watched(board):
        benches.append(Bench(board))
        return benches[-1]

    def run(*arguments):
        status = cli.main(list(arguments))
        return status, benches[-1]

    monkeypatch.setattr(cli, "Bench", watched)
    monkeypatch.setattr("builtins.input", lambda question: "")
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)
    yield run
    sys.modules.pop("wiring", None)


@pytest.mark.parametrize("board", ["rp2040", "esp32", "esp32s3", "esp32c3"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_with_the_pins_that_it_suggests_it_runs_and_spares_the_console_and_the_flash(
    bench_after, capsys, tmp_path, name, board
):
    script, *options = arguments_of(name)
    if name == "tlc59_bring_up":  # It must reach every chip of the project's wiring.py.
        options = ["--wiring", str(ROOT / "wiring.py")]
    elif name in NEED_PIO and board != "rp2040":
        options = []  # An ESP32 cannot even be wired like that.
    else:
        options += ["--seconds", "0.3"]
        if board != "rp2040":
            script = str(tmp_path / "moved.py")
            Path(script).write_text(moved_to(board, name))
    status, bench = bench_after(script, *options, "--board", board)
    said, played = capsys.readouterr(), bench._board
    if name in NEED_PIO and board != "rp2040":
        assert (status, played.touched) == (1, set())
        assert "an RP2" in said.err.splitlines()[-1]
        return
    assert (status, said.err) == (0, "") and "PROBLEM" not in said.out, said
    assert any(set(picture.replace("#000000", "")) - {"."} for picture in pictures(said.out))
    assert not played.touched & {*played.mcu.console, *played.mcu.flash}


@pytest.mark.parametrize("name", EXAMPLES)
def test_it_names_its_pins_at_the_top_asks_for_no_boards_name_and_imports_nothing_private(name):
    source = source_of(name)
    pins = "scl|sda|sin|sclk|lat|blank|gsclk|rows"
    assert not re.findall(rf"\b(?:{pins})=(?:\d|range)|Pin\(\d|\bGP(?:IO)?\d", source)
    assert not re.findall(r"\b_machine\b|uname|sys\.platform|board_id", source)
    for module in re.findall(r"^\s*(?:from|import) tlc59\.(\w+)", source, re.M):
        assert module in ("basic", "wiring")


def test_the_thermometer_and_its_tests_can_be_copied_anywhere(tmp_path):
    for path in ROOT.glob("examples/tlc59_thermometer*.py"):
        shutil.copy(path, tmp_path)
    command = [sys.executable, "-m", "pytest", "-q"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.match(r"\d+ passed in", output.splitlines()[-1]), output


@both(boards=["rp2040"])
def test_seven_segment_digits_are_shown_on_any_driver(rig):
    from tlc59_seven_segment import show_number

    leds = rig.driver()
    show_number(leds, 4)
    four = [0, 1, 1, 0, 0, 1, 1, 0]
    rig.assert_shows([0] * (len(leds) - 8) + [leds.max_level * on for on in four])


@pytest.mark.parametrize("part", ["TLC59281"])
@pytest.mark.parametrize(
    ("number", "decimals", "patterns"),
    [  # as in a decoder's truth table, with segment a in bit 0
        (1234, 0, "06 5b 4f 66"),
        (56.78, 2, "6d fd 07 7f"),
        (-0.9, 1, "00 40 bf 6f"),
        (10000, 0, "40 40 40 40"),
    ],
)
def test_the_digits_have_their_usual_shapes(rig, number, decimals, patterns):
    from tlc59_seven_segment import show_number

    show_number(rig.driver(chips=2), number, decimals)
    bits = [byte >> bit & 1 for byte in bytes.fromhex(patterns) for bit in range(8)]
    rig.assert_shows(bits)


def test_hardware_blink_sends_nothing_while_it_blinks(run):
    times = re.findall(r"([\d.]+)s TLC59116", run("tlc59_hardware_blink", "--trace"))
    assert times and not [time for time in times if 0.1 < float(time) < 4]


def test_the_chips_in_step_always_agree(run):
    assert all(len(set(frame.values())) == 1 for frame in frames_of(run("tlc59_in_step")))


def test_the_message_can_be_read(run):
    hello = ["#.#.###.#...#...", "#.#.#...#...#...", "###.##..#...#..."]
    hello += ["#.#.#...#...#...", "#.#.###.###.###."]
    assert "".join(hello) in pictures(run("tlc59_scrolling_message"))


def test_the_fault_monitor_reports_and_recovers(run):
    output = run("tlc59_fault_monitor")
    assert re.findall(r"0x60\) (.*)", output) == [
        "is well",
        "has open or overheated outputs: [3]",
        "is not answering",
        "lost its registers, and was restored",
        "has open or overheated outputs: [3]",
    ]
    assert pictures(output)[-3:-1] == ["." * 16, "555." + "5" * 12]
