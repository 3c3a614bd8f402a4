"""Each example, run by the command in its own docstring."""

import ast
import re
import sys

import pytest

from rig import frames_of
from tlc59_sim import Bench, cli
from tools import ROOT

EXAMPLES = sorted(path.stem for path in ROOT.glob("examples/*.py"))


def arguments_of(name):
    docstring = ast.get_docstring(ast.parse((ROOT / f"examples/{name}.py").read_text()))
    command, script, *options = docstring.split("On a laptop:")[1].split()
    assert (command, script) == ("tlc59-sim", f"examples/{name}.py")
    return [str(ROOT / script), *options]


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
    + [(name, "circuitpython") for name in EXAMPLES if name != "tlc59_matrix_text"],  # no font
)
def test_it_lights_up_and_ends_dark(run, name, board):
    shown = pictures(run(name, "--board", board))
    assert len(set(shown)) >= 3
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
    ],
)
def test_it_shows_what_it_says(run, name, picture):
    assert picture in pictures(run(name))


@pytest.fixture
def board_after(monkeypatch, tmp_path):
    """Runs tlc59-sim in this process, and returns its exit status and the simulated board."""
    benches = []

    def watched(board):
        benches.append(Bench(board))
        return benches[-1]

    def run(*arguments):
        status = cli.main(list(arguments))
        return status, benches[-1]._board

    monkeypatch.setattr(cli, "Bench", watched)
    monkeypatch.setattr("builtins.input", lambda question: "")
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.chdir(tmp_path)
    yield run
    sys.modules.pop("wiring", None)


@pytest.mark.parametrize("board", ["rp2040", "esp32", "esp32s3", "esp32c3"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_it_spares_the_console_and_the_flash_or_stops_before_it_touches_a_pin(
    board_after, capsys, name, board
):
    script, *options = arguments_of(name)
    if name == "tlc59_bring_up":  # It must reach every chip of the project's wiring.py.
        options = ["--wiring", str(ROOT / "wiring.py")]
    elif board == "rp2040":
        options += ["--seconds", "0.1"]
    else:  # The docstring's chips are wired for an RP2.
        options = ["--wiring", str(ROOT / "wiring.py"), "--seconds", "0.1"]
    status, played = board_after(script, *options, "--board", board)
    said = capsys.readouterr()
    if name == "tlc59_bring_up" or board == "rp2040":
        assert status == 0 and "PROBLEM" not in said.out, said
        assert played.touched
        assert not played.touched & {*played.mcu.console, *played.mcu.flash}
    else:
        assert (status, played.touched) == (1, set())
        assert "an RP2" in said.err.splitlines()[-1]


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
