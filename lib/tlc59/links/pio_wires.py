"""What `PIOLink` sends, on either runtime: a PIO program, its messages, and the waits for them."""

from array import array
from struct import pack_into

from micropython import const

from . import Wires

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

    from . import Layout

# The program reads messages of 16-bit words. A message's header is two of them: the number of bits
# to shift with LAT low, less one, and the number to shift with LAT high. The bits follow.
# OUT drives SIN, SET drives LAT, and side-set drives SCLK.
# A cycle lasts 10 ns or more, and 14 ns or more on average.
PROGRAM = (
    0x6030,  #         out x, 16     side 0
    0x6050,  #         out y, 16     side 0
    0x6001,  # low:    out pins, 1   side 0
    0x1042,  #         jmp x-- low   side 1
    0xE001,  #         set pins, 1   side 0
    0x0087,  #         jmp y-- high  side 0
    0x0009,  #         jmp hold      side 0  ; a pulse: 8 cycles from LAT rising to the next edge
    0x6001,  # high:   out pins, 1   side 0
    0x1087,  #         jmp y-- high  side 1
    0xA042,  # hold:   nop           side 0  ; 2 cycles from the last edge to LAT falling
    0xE000,  #         set pins, 0   side 0
)
_CYCLES_A_WORD = const(48)  # at the most: 32 for its bits, and a header's and a LAT pulse's
_HEADER_SIZE = const(4)  # in bytes
_WORD_SIZE = const(2)

_GRACE = const(50_000)  # of a wait, in microseconds
_ETIMEDOUT = const(110)


class MessageWires(Wires):
    """The messages that `PROGRAM` reads. Each runtime's subclass has DMA feed them to it.

    A wait for the state machine ends in OSError if that has stopped.
    """

    _word_count = 0  # in the outbox
    _system_clock = 0  # for which `_rate` was chosen

    if False:  # A subclass supplies these.

        def _write(self, words: memoryview) -> None:
            """Start sending. The DMA channel must be idle."""

        def _wait_for_dma(self) -> None:
            """Wait until the outbox may be changed."""

    def cycle_rate(self, system_clock: int) -> int:
        """Return the rate in Hz for a state machine that takes two cycles for each bit."""
        baudrate = min(self.baudrate, system_clock // 2)
        # A fractional divider makes some periods a system clock shorter than others. That will do
        # as long as none is under 40 ns.
        if system_clock // baudrate * 25_000_000 >= system_clock:
            return 2 * baudrate
        # Otherwise every bit takes the same number of system clocks, and each half 10 ns or more.
        clocks = (system_clock + baudrate - 1) // baudrate
        return 2 * system_clock // max(clocks, 2 * ((system_clock + 99_999_999) // 100_000_000))

    def lay_out(self, rows: int, size: int, final_command: int) -> "Layout":
        """Make a frame with a message for each row, and one for the final command.

        The driver stores its levels between the headers, so sending is one copy and one transfer.
        """
        stride = _HEADER_SIZE + size
        rows_size = rows * stride
        frame = self._frame = bytearray(rows_size + _HEADER_SIZE + _WORD_SIZE)
        # Chips that take commands get one SCLK edge under LAT with each row.
        for at in range(0, rows_size, stride):
            _put_header(frame, at, size, 1 if final_command else 0)
        _put_header(frame, rows_size, _WORD_SIZE, final_command)
        # DMA reads this copy, so that levels stored meanwhile stay out of the frame. Every other
        # kind of message is built at its start.
        outbox = memoryview(array("H", frame))
        self._one_word_message = outbox[: (_HEADER_SIZE + _WORD_SIZE) // _WORD_SIZE]
        self._one_row_message = outbox[: stride // _WORD_SIZE]
        self._one_row_format = ">HH%ds" % size
        self._rows_message = outbox[: rows_size // _WORD_SIZE]
        self._rows_format = "%ds" % rows_size
        self.command_data = bytearray(size if final_command else 0)
        self._outbox = outbox if final_command else self._rows_message
        self._word_count = len(self._outbox)
        self._outbox_format = "%ds" % (_WORD_SIZE * self._word_count)
        return frame, _HEADER_SIZE, stride

    def take_pins(self) -> None:
        """Take the pins, and leave LAT to the state machine."""
        if not self.held:
            self.clear_the_way()
            self.held = True

    def send_rows(self) -> None:
        """Start sending the rows."""
        self._wait_for_dma()
        pack_into(self._rows_format, self._rows_message, 0, self._frame)
        self._write(self._rows_message)

    def send_command(self, edges: int) -> None:
        """Send a command that has no data, and wait until it is out."""
        self._wait_for_dma()
        _put_header(self._one_word_message, 0, _WORD_SIZE, edges)
        self._write(self._one_word_message)
        self.wait_until_sent()

    def send_data_command(self, edges: int) -> None:
        """Send a command and its data, and wait until they are out."""
        self._wait_for_dma()
        message, data = self._one_row_message, self.command_data
        pack_into(self._one_row_format, message, 0, 8 * len(data) - edges - 1, edges, data)
        self._write(message)
        self.wait_until_sent()

    def _follow(self, system_clock: int) -> bool:
        """Choose the state machine's rate anew if the system clock has changed, and say if so."""
        if system_clock == self._system_clock:
            return False
        self._rate = self.cycle_rate(system_clock)
        self._word_time = 1 + _CYCLES_A_WORD * 1_000_000 // self._rate  # in microseconds
        self._system_clock = system_clock
        return True


def _put_header(buffer: "Any", at: int, size: int, edges: int) -> None:
    """Begin a message of `size` bytes, with LAT high for its last `edges` clocks."""
    pack_into(">HH", buffer, at, 8 * size - edges - 1, edges)


def wait_while(busy: "Callable[[], object]", microseconds: int, what: str) -> None:
    """Poll `busy()` until it is false. This takes no heap, and works with interrupts off.

    It counts polls rather than reading a clock, which each runtime has in a form of its own. A poll
    takes a microsecond or more, and often ten. It slows down with the system clock, as PIO does.

    Args:
        busy: Bind a method in advance, as binding takes heap.
        microseconds: The longest that the hardware should take.
        what: The hardware, for the error's message.

    Raises:
        OSError: It is still busy after twice that time and 50 ms more, at the least.
    """
    for _ in range(2 * microseconds + _GRACE):
        if not busy():
            return
    raise OSError(_ETIMEDOUT, what + " has stopped: call restore() to start it again")
