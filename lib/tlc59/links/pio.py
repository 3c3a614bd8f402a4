"""A chain driven by an RP2's PIO and DMA, in the background."""

from array import array
from struct import pack_into

from micropython import const

from ..ports import load
from ..repl import lists_inherited_members
from .claim import Claim
from .own_pins import OwnPinsLink

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any

    from ..ports.contract import PIO, Pin
    from .base import Layout, Owner

# The program reads messages of 16-bit words. A message's header is two of them: the number of bits
# to shift with LAT low, less one, and the number to shift with LAT high. The bits follow.
# OUT drives SIN, SET drives LAT, and side-set drives SCLK.
# A cycle lasts 10 ns or more, and 14 ns or more on average.
_PROGRAM = (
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
_HEADER_SIZE = const(4)  # in bytes
_WORD_SIZE = const(2)


@lists_inherited_members
class PIOLink(OwnPinsLink):
    """A link by PIO and DMA, on an RP2040 or RP2350. `show()` returns while the frame goes out.

    A pin is a GPIO number or one of the runtime's pin objects. Any GPIOs will do.

    Args:
        sin: The pin wired to the first chip's SIN.
        sclk: The pin wired to every chip's SCLK.
        lat: The pin wired to every chip's LAT.
        sout: The pin wired to the last chip's SOUT, if you want to read the chain.
        baudrate: The highest rate for SCLK in Hz, from 10,000 to 35,000,000.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: The board has no PIO, or `baudrate` is out of range, or a pin does not exist,
            cannot be used or is given twice.
        OSError: No state machine or DMA channel is free.
    """

    def __init__(
        self,
        *,
        sin: "Any",
        sclk: "Any",
        lat: "Any",
        sout: "Any" = None,
        baudrate: int = 10_000_000,
    ) -> None:
        try:
            port = load("pio")
        except ImportError:
            raise ValueError("PIOLink needs an RP2040 or RP2350: use SPILink here") from None
        super().__init__(baudrate, sin, sclk, lat, sout)
        self._scanners_claim: Claim | None = None  # after hand_over_pins()
        self._bus: PIO = port.Bus(self._outputs, _PROGRAM, self.cycle_rate, self._claim.take)
        self.take_hardware()

    def deinit(self) -> None:
        """Release the pins, the state machine and the DMA channel.

        A driver that is using the link is deinitialised first, and goes dark.
        """
        try:
            super().deinit()
        finally:
            claim, self._scanners_claim = self._scanners_claim, None
            if claim:
                try:
                    if claim.held:
                        self._bus.switch_to_gpio()
                finally:
                    claim.release()

    def cycle_rate(self, system_clock: int) -> int:
        """Return the rate in Hz for a state machine that takes two cycles for each bit."""
        baudrate = min(self._baudrate, system_clock // 2)
        # A fractional divider makes some periods a system clock shorter than others. That will do
        # as long as none is under 40 ns.
        if system_clock // baudrate * 25_000_000 >= system_clock:
            return 2 * baudrate
        # Otherwise every bit takes the same number of system clocks, and each half 10 ns or more.
        clocks_in_10_ns = _divide_up(system_clock, 100_000_000)
        return 2 * system_clock // max(_divide_up(system_clock, baudrate), 2 * clocks_in_10_ns)

    def hand_over_pins(
        self, owner: "Owner", driver_pins: "list[Pin]", evict: "Callable[[], None]"
    ) -> "list[Pin]":
        """Stop the link's state machine, so that a driver that scans can drive the pins itself.

        Args:
            owner: The driver.
            driver_pins: The driver's other pins, which are released with the link's.
            evict: Called if another link wants one of the pins. It must end the driver, which
                cannot take turns at them.

        Returns:
            LAT, SCLK and SIN, which are low GPIOs.
        """
        self._check_differ_from_ours(driver_pins)
        self.attach(owner, 1, _WORD_SIZE, 0, self._baudrate, None)
        self._scanners_claim = Claim(self._outputs + driver_pins, self._bus.deinit, evict)
        self._use_gpio()
        self._scanners_claim.take()
        return self._outputs

    def frame_sender(self) -> "Callable[[], None]":
        """Return the bus's own function, to save a call."""
        return self._bus.send_frame

    def send_frame(self) -> None:
        """Start sending the rows and the final command."""
        self._bus.send_frame()

    def send_rows(self) -> None:
        """Start sending the rows."""
        self._bus.wait_for_dma()
        pack_into(self._rows_format, self._rows_message, 0, self._frame)
        self._bus.write(self._rows_message)

    def send_command(self, edges: int) -> None:
        """Send a command that has no data, and wait until it is out."""
        self._bus.wait_for_dma()
        _put_header(self._one_word_message, 0, _WORD_SIZE, edges)
        self._bus.write(self._one_word_message)
        self._bus.wait_until_sent()

    def send_data_command(self, edges: int, data: bytearray) -> None:
        """Send a command and its data, and wait until they are out."""
        self._bus.wait_for_dma()
        message = self._one_row_message
        pack_into(self._one_row_format, message, 0, 8 * len(data) - edges - 1, edges, data)
        self._bus.write(message)
        self._bus.wait_until_sent()

    def wait_until_sent(self) -> None:
        """Return once the state machine has shifted all that it was given."""
        self._bus.wait_until_sent()

    def check_readable(self) -> None:
        """Raise ValueError if the link was not given SOUT, or has handed its pins over."""
        super().check_readable()
        if self._scanners_claim:
            raise ValueError("a matrix is using this link: deinit() it first")

    def _lay_out(self, rows: int, size: int) -> "Layout":
        # The frame is a message for each row and one for the final command. The driver stores its
        # levels between the headers, so sending is one copy and one DMA transfer.
        stride = _HEADER_SIZE + size
        rows_size = rows * stride
        frame = self._frame = bytearray(rows_size + _HEADER_SIZE + _WORD_SIZE)
        # Chips that take commands get one SCLK edge under LAT with each row.
        for at in range(0, rows_size, stride):
            _put_header(frame, at, size, 1 if self._final_command else 0)
        _put_header(frame, rows_size, _WORD_SIZE, self._final_command)
        # DMA reads this copy, so that levels stored meanwhile stay out of the frame. Every other
        # kind of message is built at its start.
        outbox = memoryview(array("H", frame))
        self._one_word_message = outbox[: (_HEADER_SIZE + _WORD_SIZE) // _WORD_SIZE]
        self._one_row_message = outbox[: stride // _WORD_SIZE]
        self._one_row_format = ">HH%ds" % size
        self._rows_message = outbox[: rows_size // _WORD_SIZE]
        self._rows_format = "%ds" % rows_size
        self._bus.attach(frame, outbox if self._final_command else self._rows_message)
        return frame, _HEADER_SIZE, stride

    # Unlike an SPI, the state machine drives LAT too. So the bus sets all three pins up itself.

    def _set_pins_up(self) -> None:
        pass

    def _use_gpio(self) -> None:
        self._claim.take()
        self._bus.switch_to_gpio()


def _put_header(buffer: "Any", at: int, size: int, edges: int) -> None:
    """Begin a message of `size` bytes, with LAT high for its last `edges` clocks."""
    pack_into(">HH", buffer, at, 8 * size - edges - 1, edges)


def _divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)
