"""The TLC59482: 16 outputs of 16-bit PWM, commanded by SCLK edges while LAT is high.

The datasheet's terms:

- GS is grayscale, which is a level. The GS counter counts GSCLK, to time the PWM.
- WRTGS moves the word that was shifted in to the "first latch", for one output. A counter, here
  called the row counter, says which output. It steps from OUT15 down to OUT0.
- LATGS ends a frame. It rewinds the row counter, and passes the first latch on to the outputs.
- FC is the function control word. WRTFC writes it, after FCWRTEN has allowed that.
- BC is brightness control: the six bits of FC that scale the current.
"""

from struct import pack_into

from micropython import const

from ..checks import RUNTIME, check, check_real
from ..driver import INT
from ..loops import quickest_loops
from ..ports import port_module
from . import Chain

if False:  # for type checkers: a board has no typing module
    from collections.abc import Callable
    from typing import Any, SupportsIndex

    from ..adapters.canvas import Frame
    from ..checks import Levels
    from ..links import Link

_loops = quickest_loops("words")
put_words, repeat_word = _loops.put_words, _loops.repeat_word

_MAX_SCLK = const(30_000_000)
_MAX_GSCLK = const(33_000_000)
_SQUARE_WAVE = const(0x8000)  # as a PWM's duty

# Table 6: the commands, in SCLK edges. WRTGS, of 0 or 1, is what a link sends after each row.
_LATGS = const(3)
_WRTFC = const(10)  # 11 would do too, but cut one edge short it would store a misaligned word.
_TMGRST = const(13)
_FCWRTEN = const(15)

# Table 5: the function control (FC) latch
_BC_SHIFT = const(4)
_MAX_BC = const(63)
_XRFRESH = const(1 << 10)  # Auto refresh is off.
_TMRSTEN = const(1 << 11)
_LATMODE = const(1 << 15)  # LATGS carries no data, so rows can go out as whole SPI bytes.


class TLC59482(Chain):
    """A chain of TLC59482s, as a list of levels from 0 to 65535.

    It starts dark. Channel 0 is OUT0 of the chip nearest the board, and channel 16 is OUT0 of the
    next.

    Args:
        link: A `PIOLink`, `SPILink`, `SharedSPILink` or `BitBangLink`, at up to 30 MHz. The driver
            owns it from now on.
        gsclk: The pin wired to GSCLK, on which the driver makes the grayscale clock. With None, you
            must supply that clock. Nothing lights without it. The constructor then waits 70 ms
            for the PWM period to end, or longer if `gsclk_frequency` is under 1 MHz.
        gsclk_frequency: The rate of GSCLK in Hz, from 1,000 to 33,000,000.
        chips: The number of chips, from 1 to 1,024.
        auto_refresh: Whether a frame waits for the PWM period to end. If not, it restarts that.
        auto_write: Whether each store is shown at once. If not, call `show()`.
        brightness: From 0 to 1, in the 64 steps of BC. 1 is the full current that the resistor on
            IREF sets, which is about twice what the chip powers up with.
        rext: That resistor, from 157 to 100,000 ohms. Only `current_ma` needs it.

    Raises:
        TypeError: An argument is of the wrong type.
        ValueError: An argument is out of range, a pin cannot be used, or the link cannot send this
            chip's commands.
        OSError: The link could not send.
    """

    max_level = 65535
    _REXT_RANGE = 1060, 47800  # Table 1
    _GAIN = 39.8 * 1200  # Equation 1, with VIREF in millivolts

    def __init__(
        self,
        link: "Link",
        *,
        gsclk: object = None,
        gsclk_frequency: int = 10_000_000,
        chips: "SupportsIndex" = 1,
        auto_refresh: bool = True,
        auto_write: bool = True,
        brightness: float = 1.0,
        rext: "float | None" = None,
    ) -> None:
        self._gsclk_given = gsclk
        self._gsclk_hz = gsclk_frequency
        self._auto_refresh = bool(auto_refresh)
        self._trims: dict[int, tuple[float, int]] = {}  # by chip, its factor and its BC
        super().__init__(link, chips, auto_write, brightness, rext, wide=True)

    def trim(self, chip: "SupportsIndex", factor: float) -> None:
        """Scale one chip's current, to match it to the others. This acts at once.

        Args:
            chip: The chip's number. 0 is the one nearest the board.
            factor: From 0 to 1. It multiplies `brightness`.

        Raises:
            TypeError: An argument is of the wrong type.
            ValueError: An argument is out of range, or `deinit()` has been called.
            OSError: The transfer failed.
        """
        chip, factor = check("chip", chip, 0, self._chips - 1), check_real("factor", factor)
        self._begin_setting()
        trims = dict(self._trims)  # A call that this has interrupted may be going through those.
        trims[chip] = factor, round(_MAX_BC * self._brightness * factor)
        self._trims = trims
        self._request_settings()

    @property
    def auto_refresh(self) -> bool:
        """Whether a frame waits for the PWM period to end. If not, it restarts the period.

        Raises:
            ValueError: It is set after `deinit()`.
            OSError: The transfer failed.
        """
        return self._auto_refresh

    @auto_refresh.setter
    def auto_refresh(self, enabled: bool) -> None:
        self._begin_setting()
        self._auto_refresh = bool(enabled)
        self._request_settings()

    @property
    def gsclk_frequency(self) -> int:
        """The rate of GSCLK in Hz, as the board really makes it. With no `gsclk`, as given."""
        return self._pwm.frequency if self._pwm else self._gsclk_hz

    def reset_timing(self) -> None:
        """Restart the PWM period of every chip at once (TMGRST).

        Raises:
            ValueError: `deinit()` has been called.
            OSError: The transfer failed.
        """
        self._check_open()
        self._pending.command = lambda: self._send_with_gsclk_paused(_TMGRST)
        self._turn.serve(self._pending)

    def read_control(self) -> list[int]:
        """Read each chip's function control word, nearest chip first.

        Raises:
            ValueError: The link cannot read the last chip's SOUT, or `deinit()` has been called.
            OSError: The transfer failed.
        """
        from .read_back import read_control

        return read_control(self)

    def verify(self) -> list[int]:
        """Return the chips whose function control word is not what was written.

        A chip that has lost power is among them, and `restore()` puts it right.

        Raises:
            ValueError: The link cannot read the last chip's SOUT, or `deinit()` has been called.
            OSError: The transfer failed.
        """
        from .read_back import wrong_chips

        return wrong_chips(self.read_control(), self._wires.command_data)

    # Where a level goes. The frame is in wire order: 16 rows, OUT15 first. A row is one word for
    # each chip, farthest first. A word has its high byte first, so its bytes are swapped on the way
    # in and out.

    def __getitem__(self, index: "Any") -> "Any":
        if index.__class__ is not INT or index < 0 or index >= self._open_count:
            return self._get_item(index)
        word = self._words[self._row_ends[index & 15] - (index >> 4)]
        return word << 8 & 0xFF00 | word >> 8

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if (
            index.__class__ is not INT
            or level.__class__ is not INT
            or index < 0
            or index >= self._open_count
            or level >> 16  # It is negative or above 65535. One test is quicker than two.
        ):
            return self._set_item(index, level)
        # This is `_store`, written out because the calls would double the time.
        self._words[self._row_ends[index & 15] - (index >> 4)] = level << 8 & 0xFF00 | level >> 8
        if self.auto_write:
            self.show()

    _chip_getitem, _chip_setitem = __getitem__, __setitem__

    def _place(self, channel: int) -> int:
        """The number of a channel's word in the frame."""
        output, chip = channel & 15, channel >> 4
        return self._row_ends[output] - chip

    def _store(self, channel: int, level: int) -> None:
        self._words[self._place(channel)] = level << 8 & 0xFF00 | level >> 8

    def _fill(self, level: int) -> None:
        # One row is made and then copied by pack_into, which runs in C and takes no heap.
        repeat_word(self._spare_row_words, self._chips, level)
        leading = self._chips - 1  # the words before a row's last
        for last in self._row_ends:
            pack_into(self._row_format, self._frame_bytes, 2 * (last - leading), self._spare_row)

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        put_words(self._frame_bytes, self._row_ends[0], self._stride, start, levels, first, count)

    def _frame_layout(self) -> "Frame":
        return self._words, self._place, True

    # Brightness, which is BC

    def _set_brightness(self, brightness: float) -> None:
        trims, bc = self._trims, round(_MAX_BC * brightness)
        if trims and bc:  # Darkness needs no trims, and so takes no heap.
            trims = {}
            for chip, (factor, _) in self._trims.items():
                trims[chip] = factor, round(_MAX_BC * brightness * factor)
        self._brightness, self._bc = brightness, bc
        self._trims = trims

    # What to send

    def _send_levels_at_once(self) -> None:
        """Send a frame to chips whose auto refresh is off, where LATGS resets the GS counter."""
        self._wires.send_rows()
        self._send_with_gsclk_paused(_LATGS)

    def _send_settings(self) -> None:
        was_auto_refresh = self._level_sender is self._level_senders[True]
        auto_refresh = self._auto_refresh
        self._send_control(auto_refresh, True)
        if was_auto_refresh and not auto_refresh:
            # A frame may be waiting for a refresh that will not come.
            self._send_with_gsclk_paused(_LATGS)

    def _send_everything(self) -> None:
        # The row counter may be anywhere, and only LATGS rewinds it. But LATGS also shows whatever
        # is in the first latch. So BC is 0 until our own frame has replaced that.
        self._retune()
        if self._pwm:
            self._send_control(False, False)
            self._send_with_gsclk_paused(_LATGS)
            self._wires.send_rows()
            self._send_with_gsclk_paused(_LATGS)
        else:
            self._send_control(True, False)
            self._users_gsclk.replace_frame(self._wires, not self._closed)
        self._send_control(self._auto_refresh, True)

    def _send_for_restore(self) -> None:
        # This needs no dark moment. A brown-out rewinds the row counter and leaves the outputs off.
        self._retune()
        self._send_settings()
        self._level_sender()
        self._level_sender()  # Noise on LAT may have moved the counter, which the first rewound.

    def _send_control(self, auto_refresh: bool, lit: bool) -> None:
        """Write each chip's FC word, with its BC if `lit`, or else with a BC of 0."""
        self._level_sender = self._level_senders[auto_refresh]  # `show()` calls this.
        flags = _LATMODE | _TMRSTEN | (0 if auto_refresh else _XRFRESH)
        repeat_word(self._control_words, self._chips, flags | self._bc * lit << _BC_SHIFT)
        for chip in self._trims if lit and self._bc else ():
            word = flags | self._trims[chip][1] << _BC_SHIFT
            pack_into(">H", self._wires.command_data, 2 * (self._chips - 1 - chip), word)
        self._wires.send_command(_FCWRTEN)  # Each write needs one of its own.
        self._wires.send_data_command(_WRTFC)

    def _send_with_gsclk_paused(self, edges: int) -> None:
        """Send a command that resets the GS counter. GSCLK must rest for 30 ns after it (tH3)."""
        gsclk = self._pwm
        self._wires.wait_until_sent()
        try:
            if gsclk:
                gsclk.run(0)
            self._wires.send_command(edges)
        finally:
            self._wires.wait_until_sent()  # PIO goes on sending through an exception.
            if gsclk:
                gsclk.run(_SQUARE_WAVE)

    def _take_hardware(self) -> "Callable[[], None]":
        self._gsclk_hz = check("gsclk_frequency", self._gsclk_hz, 1000, _MAX_GSCLK)
        gsclk = None if self._gsclk_given is None else port_module("gpio").pin(self._gsclk_given)
        if gsclk:
            gsclk.check_native()
        self._link._serve(self, [gsclk], _MAX_SCLK, True)
        size = 2 * self._chips
        self._frame_bytes, first, stride = self._wires.lay_out(16, size, _LATGS)
        self._words = _halfwords(self._frame_bytes)
        self._stride = stride // 2  # from one row to the next, in words
        # For each output, the number of the last word in its row, which is the nearest chip's.
        last = (first + size) // 2 - 1
        self._row_ends = tuple(range(last + 15 * self._stride, last - 1, -self._stride))
        self._row_format = "%ds" % size
        self._spare_row = bytearray(size)
        self._spare_row_words = _halfwords(self._spare_row)
        self._control_words = _halfwords(self._wires.command_data)  # FC, as last written
        self._set_brightness(self._brightness)
        if gsclk:
            self._own_pin = gsclk
            pwm = port_module("pwm").PWM(gsclk, self._gsclk_hz, _MAX_GSCLK)
            pwm.run(0)
            self._pwm, self._gsclk_hz = pwm, pwm.frequency
        else:
            from .tlc59482_gsclk import UsersGSCLK

            self._users_gsclk = UsersGSCLK(self._gsclk_hz)
        # With auto refresh off, and with it on. Binding a method takes heap, so it is done once.
        self._level_senders = self._send_levels_at_once, self._wires.send_frame
        return self._wires.send_frame


def _halfwords(buffer: bytearray) -> memoryview:
    """Return a view of `buffer` as 16-bit items, whose stores no handler can split."""
    if RUNTIME != "micropython":
        return memoryview(buffer).cast("H")
    import uctypes  # MicroPython's memoryview has no cast().

    layout = {"items": (uctypes.ARRAY, uctypes.UINT16 | len(buffer) // 2)}
    return uctypes.struct(uctypes.addressof(buffer), layout, uctypes.NATIVE).items
