"""The scanned board's model, by raw pin edges and no driver."""

import pytest

from raw_chain import RawChain
from tlc59_sim import display, wiring

ROWS = dict(a=4, b=5)


class Board(RawChain):
    def __init__(self, rows=ROWS, **options):
        pins = dict(sin=0, sclk=1, lat=2, blank=3)
        super().__init__("TLC59281Matrix", pins, rows=rows.values(), **options)
        self.wires |= {name: self.circuit.wires[gpio] for name, gpio in rows.items()}

    def latch(self, value):
        """It takes 1000 ns."""
        for bit in reversed(range(16)):
            self.play(f"sin{value >> bit & 1} 25 sclk1 25 sclk0")
        self.play("100 lat1 100 lat0")

    def shine(self, value, nanoseconds):
        self.latch(value)
        self.play(f"blank0 {nanoseconds} blank1")

    def scan(self, on=0):
        """Each row has 10,000 ns, and two planes that shine for 2000 and 4000."""
        for row, low, high in (("a", 0b0101, 0b0110), ("b", 0x8000, 0)):
            self.play(f"{row}{on}")
            self.shine(low, 2000)
            self.shine(high, 4000)
            self.play(f"1000 {row}{1 - on} 1000")

    @property
    def lit(self):
        return {led: round(light, 9) for led, light in enumerate(self.model.outputs) if light}


PICTURE = {0: 0.2, 1: 0.4, 2: 0.6, 31: 0.2}


@pytest.mark.parametrize("on", [0, 1])
def test_light_is_the_share_of_its_rows_time_for_which_an_led_shone(on):
    board = Board(row_on=on)
    assert (board.lit, board.model.rows_on, board.model.refresh_rate) == ({}, [], 0)
    board.scan(on)
    board.scan(on)
    assert (board.lit, board.model.refresh_rate, board.complaints) == (PICTURE, 50_000, "")
    assert (board.model.width, board.model.height, len(board.model)) == (16, 2, 32)


def test_with_no_rows_a_scan_is_a_run_of_doubling_pulses():
    board = Board(rows={})
    for _ in range(3):
        for value, nanoseconds in ((0b1001, 1000), (0b1010, 2000), (0b1100, 4000)):
            board.shine(value, nanoseconds)
    assert (board.lit, board.model.refresh_rate) == ({0: 0.1, 1: 0.2, 2: 0.4, 3: 0.7}, 100_000)


def test_the_picture_goes_when_the_scans_stop_but_the_peak_remembers_it():
    board = Board()
    board.scan()
    board.scan()
    board.play("20000")
    assert (board.lit, board.model.refresh_rate) == ({}, 0)
    assert board.model.peak()[2] == pytest.approx(0.6)


def test_one_stray_flash_shows_in_the_peak():
    board = Board()
    board.play("b0 100 blank0 20 blank1 100 b1 1000")
    assert not board.lit
    assert board.model.peak()[16] > 0


def test_an_open_led_is_dark_in_its_own_row_alone():
    board = Board()
    board.model.open_led(31)
    board.scan()
    board.scan()
    assert board.lit == {0: 0.2, 1: 0.4, 2: 0.6}


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        ("a0 100 blank0 100 blank1 100 a1 b0 100 blank0", ""),
        ("a0 99 blank0", "ghost: BLANK fell 99 ns after a row changed"),
        ("a0 100 blank0 100 blank1 99 a1", "ghost: a row changed 99 ns after BLANK rose"),
        ("blank0 100 a0", "ghost: a row changed while BLANK was low"),
        ("a0 100 b0", "ghost: rows 0 and 1 were on together"),
        ("b0 99e6 b1 a0 99e6", ""),
        ("a0 50e6 a1 b0 101e6", "row 1 is stuck"),
        ("a0 100 blank0 19 blank1", "BLANK's low time was 19.0 ns"),
    ],
)
def test_it_reports_ghosts_and_stuck_rows(script, complaint):
    board = Board()
    board.play(script)
    assert complaint in board.complaints and bool(complaint) == bool(board.complaints)


def test_a_stuck_row_shines_for_more_than_its_share():
    board = Board()
    board.latch(0b10)
    board.play("b0 100 blank0 1e6")
    assert (board.lit, board.model.rows_on) == ({17: 2.0}, [1])


def test_the_resistors_take_over_from_pins_that_are_let_go():
    board = Board()
    board.play("a0 100 blank0 100")
    board.wires["a"].release()
    board.wires["blank"].release()
    board.play("1e9")
    assert (board.lit, board.model.rows_on, board.complaints) == ({}, [], "")


def decoded(**options):
    """A board whose rows are behind a decoder, with address lines a and b at 0."""
    board = Board(rows={}, row_address=ROWS.values(), **options)
    board.wires |= {name: board.circuit.wires[gpio] for name, gpio in ROWS.items()}
    board.play("a0 b0 1000")
    return board


@pytest.mark.parametrize("moves", [("a1", "a0 300 b1", "b0"), ("a1", "b1 300 a0", "b0")])
def test_a_decoders_lines_may_pass_through_other_rows_in_the_dark(moves):
    board = decoded(height=3)
    for _ in range(3):
        for row, move in enumerate(moves):
            board.shine(1 << row, 2000)
            board.play(f"{700 if '300' in move else 1000} {move}")
    assert (board.lit, board.complaints) == ({0: 0.5, 17: 0.5, 34: 0.5}, "")
    assert board.model.refresh_rate == pytest.approx(1e9 / 12_000)


def test_a_decoder_always_selects_an_output_which_may_have_no_row():
    assert decoded().model.height == 4
    board = decoded(height=3)
    board.latch(1)
    for move, rows in (("a0", [0]), ("a1", [1]), ("b1", []), ("a0", [2])):
        board.play(f"{move} 100 blank0 100")
        assert (board.model.rows_on, list(board.lit)) == (rows, [16 * row for row in rows])
        board.play("blank1 100000")


@pytest.mark.parametrize(
    ("script", "complaint"),
    [
        ("a1 100 blank0 100 blank1 100 a0 b1 100 blank0", ""),
        ("a1 100 b1 99 blank0", "ghost: BLANK fell 99 ns after a row changed"),
        ("blank0 100 blank1 99 a1", "ghost: a row changed 99 ns after BLANK rose"),
        ("blank0 100 b1", "ghost: a row changed while BLANK was low"),
        ("blank0 100 blank1 1e9 blank0 1e6", ""),
        ("1e9 blank0 99e6 blank1 100 a1 100 blank0 99e6", ""),
        ("a1 100 blank0 101e6", "row 1 is stuck"),
        ("blank0 4e6 blank1 3e6 " * 16, "row 0 is stuck"),
    ],
)
def test_it_reports_a_decoders_ghosts_and_stuck_rows(script, complaint):
    board = decoded()
    board.play(script)
    assert complaint in board.complaints and bool(complaint) == bool(board.complaints)


def test_light_on_a_floating_address_is_a_ghost():
    board = decoded()
    board.wires["b"].release()
    board.play("blank0")
    assert "floating" in board.complaints


@pytest.mark.parametrize(
    ("options", "text"),
    [
        (dict(row_address=(6, 7)), "rows or a row_address, not both"),
        (dict(rows={}, row_address=range(6, 11)), "row_address must be 1 to 4 GPIOs"),
        (dict(rows={}, row_address=(6, 7), height=5), "height must be from 1 to 4"),
        (dict(height=3), "height must be 2"),
    ],
)
def test_a_board_that_cannot_be_built_is_refused(options, text):
    with pytest.raises(ValueError, match=text):
        Board(**options)


def test_it_is_drawn_row_by_row(bench):
    board = Board()
    board.scan()
    board.scan()
    bench.chips.append(board.model)
    assert display.plain(bench, None).splitlines() == [
        "TLC59281 16x2  357.............",
        "               ...............3",
    ]


@pytest.mark.parametrize(
    ("option", "rows"),
    [("", range(15, 23)), (",rows=9-12", range(9, 13)), (",rows=None", range(0))],
)
def test_the_command_line_can_name_one(option, rows):
    entry = wiring.from_option("tlc59281matrix" + option, "rp2040")
    assert (entry["part"], entry["rows"], entry["blank"]) == ("TLC59281Matrix", rows, 8)


def test_a_number_of_rows_is_not_taken_for_their_pins():
    with pytest.raises(ValueError, match="rows must be GPIOs such as 15-22, or None, not 8"):
        wiring.from_option("TLC59281Matrix,rows=8", "rp2040")
