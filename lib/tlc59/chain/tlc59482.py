"""The TLC59482: 16 outputs of 16-bit PWM, commanded by SCLK edges while LAT is high."""

from struct import pack_into

from micropython import const

from ..checks import check, check_real
from ..driver import COMMAND
from ..loops import VIPER, put_words, repeat_word
from ..ports import halfwords, pin, pwm
from .base import Chain

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import SupportsIndex

    from ..checks import Levels
    from ..driver import Frame
    from ..links.base import Link
    from ..ports.contract import PWM, Pin

_MAX_SCLK = const(30_000_000)
_MAX_GSCLK = const(33_000_000)

# Table 6, in SCLK edges. WRTGS, of 0 or 1, is what a link sends after each row.
_LATGS = const(3)
_READFC = const(5)
_WRTFC = const(10)  # not 11: cut one edge short, that would store a misaligned word
_TMGRST = const(13)
_FCWRTEN = const(15)

# Table 5, the function control latch
_BC_SHIFT = const(4)
_XRFRESH = const(1 << 10)
_TMRSTEN = const(1 << 11)
_LATMODE = const(1 << 15)  # LATGS carries no data, so rows can go out as whole SPI bytes
_USED_BITS = const(0x8FF0)
_UNLIT = {-1: 0}


class TLC59482(Chain):
    """A chain of TLC59482s. Levels are 0 to 65535.

    `gsclk` is the pin on which to generate the grayscale clock; with None, you supply that clock.
    `brightness` is BC, and 1.0 is the full current that `rext`, the resistor on IREF, sets.
    """

    max_level = 65535
    _REXT = 1060, 47800  # Table 1
    _GAIN = 39.8 * 1200  # Equation 1, with VIREF in millivolts
    _LISTS = not VIPER
    _gsclk: "PWM | None" = None
    _gsclk_pin: "Pin | None" = None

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
        self._gsclk_name = gsclk
        self._rate = gsclk_frequency
        self._auto_refresh = bool(auto_refresh)
        self._trims: dict[int, float] = {}
        super().__init__(link, chips, auto_write, brightness, rext)

    def _start(self) -> None:
        self._rate = check("gsclk_frequency", self._rate, 1000, _MAX_GSCLK)
        gsclk = None if self._gsclk_name is None else pin(self._gsclk_name)
        size = 2 * self._chips
        # Wire order: 16 rows, OUT15 first, each of one big-endian word a chip, farthest first.
        self._bytes, first, stride = self._link.attach(self, 16, size, _LATGS, _MAX_SCLK, gsclk)
        self._words, self._stride = halfwords(self._bytes), stride >> 1
        # For each output, its word on the nearest chip.
        self._nearest = tuple(first + row * stride + size - 2 >> 1 for row in range(15, -1, -1))
        self._row, self._row_format = bytearray(size), "%ds" % size
        self._row_words = halfwords(self._row)
        self._control = bytearray(size)  # the FC words, as last written
        self._control_words = halfwords(self._control)
        self._dim(self._brightness)
        self._shift, self._send = self._link.send, self._show
        self._stale = True  # the row counter may be anywhere
        self._refreshing = False  # as the chips were last told
        if gsclk:
            self._gsclk_pin = gsclk
            self._gsclk = pwm(gsclk, self._rate, 0, _MAX_GSCLK)

    if not TYPE_CHECKING:  # Driver declares their types

        def __getitem__(self, index):
            if index.__class__ is not self._int or index // self._count:
                return self._get(index)
            word = self._words[self._nearest[index & 15] - (index >> 4)]
            return word << 8 & 0xFF00 | word >> 8

        def __setitem__(self, index, level):
            if (
                index.__class__ is not self._int
                or level.__class__ is not self._int
                or index // self._count
                or level >> 16
            ):
                return self._set(index, level)
            self._words[self._nearest[index & 15] - (index >> 4)] = level << 8 & 0xFF00 | level >> 8
            if self.auto_write:
                self.show()

    def trim(self, chip: "SupportsIndex", factor: float) -> None:
        """Scale one chip's current by `factor`, 0 to 1, to match it to the others."""
        number = check("chip", chip, 0, self._chips - 1)
        self._trims[number] = check_real("factor", factor)
        self.brightness = self._brightness

    @property
    def auto_refresh(self) -> bool:
        """True: a frame waits for the PWM period to end. False: it restarts the period."""
        return self._auto_refresh

    @auto_refresh.setter
    def auto_refresh(self, enabled: bool) -> None:
        self._auto_refresh = bool(enabled)
        self._apply()

    @property
    def gsclk_frequency(self) -> int:
        """The rate of GSCLK in Hz, as the board really makes it."""
        return self._gsclk.frequency if self._gsclk else self._rate

    def reset_timing(self) -> None:
        """Restart the PWM period of every chip at once (TMGRST)."""
        self._request(COMMAND, self._reset_timing)

    def read_control(self) -> "list[int]":
        """Each chip's FC word, nearest first. The last SOUT must be wired to the link."""
        return _unpack(self._ask(self._read_control))

    def verify(self) -> "list[int]":
        """The chips whose FC word is not what was written, as after a brown-out. It needs SOUT."""
        pairs = enumerate(zip(self.read_control(), _unpack(self._control)))
        return [chip for chip, (held, wanted) in pairs if held & _USED_BITS != wanted]

    def _milliamps(self, rext: float) -> float:
        return self._GAIN / rext * round(63 * self._brightness) / 63  # Equation 2

    def _place(self, channel: int) -> int:
        return self._nearest[channel & 15] - (channel >> 4)

    def _store(self, channel: int, level: int) -> None:
        self._words[self._place(channel)] = level << 8 & 0xFF00 | level >> 8

    def _fill(self, level: int) -> None:
        repeat_word(self._row_words, self._chips, level)
        for last in self._nearest:  # copies that allocate nothing
            pack_into(self._row_format, self._bytes, last + 1 - self._chips << 1, self._row)

    def _put(self, start: int, levels: "Levels", first: int, count: int) -> None:
        put_words(self._bytes, self._nearest[0], self._stride, start, levels, first, count)

    def _frame(self) -> "Frame":
        return self._bytes, self._place, True

    def _dim(self, brightness: float) -> None:
        # Floats allocate, so they are dealt with here, and not where a hard handler may send.
        bcs = {-1: round(63 * brightness)}  # for each trimmed chip, and -1 for the others
        if self._trims:
            bcs.update(_trimmed(63 * brightness, self._trims))
        self._brightness, self._bcs = brightness, bcs

    def _unsettle(self) -> None:
        self._stale = True

    # From here on we have the link's turn. An exception may cut a frame or a command short, which
    # makes it another: so it leaves the driver stale, and the next show() is a restore().

    def _show(self) -> None:
        try:
            if self._stale:
                self._restore()
            elif self._refreshing:
                self._shift()
            else:
                self._link.send_rows()
                self._reset_counter(_LATGS)
        except BaseException:  # quicker than setting and clearing it around every frame
            self._stale = True
            raise

    def _adjust(self) -> None:
        stale, self._stale = self._stale, True
        was, self._refreshing = self._refreshing, self._auto_refresh
        self._write_control(0 if self._refreshing else _XRFRESH, self._bcs)
        if was and not self._refreshing and not stale:
            self._reset_counter(_LATGS)  # a frame may be waiting for a refresh that will not come
        self._stale = stale

    def _restore(self) -> None:
        stale, self._stale = self._stale, True
        self._link.retune()
        if self._gsclk:
            self._gsclk.retune()
        if stale:
            # Only LATGS rewinds the row counter, and LATGS also shows whatever is in the first
            # latch, so BC is 0 until XRFRESH has put our frame in its place.
            self._write_control(_XRFRESH, _UNLIT)
            self._reset_counter(_LATGS)
            self._link.send_rows()
            self._reset_counter(_LATGS)
        self._adjust()
        self._stale = False
        if not stale:  # A brown-out rewinds the counter too, and leaves the outputs off.
            self._show()
            self._show()  # in case noise on LAT had moved the counter, which the first rewound

    def _reset_timing(self) -> None:
        if self._stale:
            self._restore()
        self._stale = True
        self._reset_counter(_TMGRST)
        self._stale = False

    def _read_control(self) -> bytearray:
        words = bytearray(2 * self._chips)
        stale, self._stale = self._stale, True
        try:
            self._link.exchange(_READFC, words)
        except ValueError:  # no SOUT, so nothing was sent
            self._stale = stale
            raise
        self._stale = stale
        return words

    def _write_control(self, flags: int, bcs: "dict[int, int]") -> None:
        flags |= _LATMODE | _TMRSTEN
        repeat_word(self._control_words, self._chips, flags | bcs[-1] << _BC_SHIFT)
        if self._trims:
            self._put_trims(flags, bcs)
        self._link.command(_FCWRTEN)
        self._link.command(_WRTFC, self._control)

    def _put_trims(self, flags: int, bcs: "dict[int, int]") -> None:
        for chip in bcs:
            if chip >= 0:
                word = flags | bcs[chip] << _BC_SHIFT
                pack_into(">H", self._control, 2 * (self._chips - 1 - chip), word)

    def _reset_counter(self, edges: int) -> None:
        """Send a command that resets the GS counter, with GSCLK held: it needs 30 ns (tH3)."""
        gsclk = self._gsclk
        self._link.wait()
        try:
            if gsclk:
                gsclk.duty(0)
            self._link.command(edges)
        finally:
            self._link.wait()  # PIO goes on sending through an exception
            if gsclk:
                gsclk.duty(0x8000)

    def _darken(self) -> None:
        self._dim(0)
        self._fill(0)
        self._stale = True  # so that the dark frame is in before GSCLK stops
        self._restore()

    def _release(self) -> None:
        if self._gsclk:
            self._gsclk.deinit()
        if self._gsclk_pin:
            self._gsclk_pin.release()
        self._link.deinit()


def _trimmed(bc: float, trims: "dict[int, float]") -> "dict[int, int]":
    return {chip: round(bc * trims[chip]) for chip in trims}


def _unpack(words: bytearray) -> "list[int]":
    return [words[at] << 8 | words[at + 1] for at in range(len(words) - 2, -1, -2)]
