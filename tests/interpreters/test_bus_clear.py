"""open_i2c() on real firmware, with a chip that is holding SDA low."""

import pytest

from tlc59_sim import Bench
from tools.emulator import BoardError

pytestmark = pytest.mark.firmware

OPEN = "import tlc59; bus = tlc59.open_i2c(scl=7, sda=6)"


def hold_sda(board, clocks):
    """Return the chip, which lets go after that many clocks, and the levels that SCL has had."""
    bench, levels = Bench(), []
    model = bench.add("TLC59116", scl=7, sda=6)
    scl, sda = (bench._circuit.wires[gpio] for gpio in (7, 6))

    def count(level):
        levels.append(level)
        if levels.count(0) == clocks:
            sda.hold(None)

    sda.hold(0)
    scl.listeners.append(count)
    board.connect(bench)
    return model, levels


def test_the_chip_is_clocked_until_it_lets_go_and_the_bus_then_works(board):
    model, levels = hold_sda(board, 5)
    board.run(OPEN, seconds=10)
    assert levels == [0, 1] * (5 + 10)  # Then come a byte, its NACK, and the STOP's clock.
    board.run("tlc59.TLC59116(bus).fill(255)", seconds=10)
    assert all(model.outputs)


def test_sda_that_stays_low_is_named(board):
    _, levels = hold_sda(board, 10)
    with pytest.raises(BoardError, match="OSError.*SDA stays low"):
        board.run(OPEN, seconds=10)
    assert levels == [0, 1] * 9
