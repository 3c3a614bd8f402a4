"""The TLC59482: 16 outputs of 16-bit PWM, commanded by SCLK edges while LAT is high."""

from struct import pack_into

from micropython import const

from . import ports
from .chain import Chain
from .checks import check

if False:  # for type checkers: MicroPython has no typing module
    from typing import Any

    from .links.base import Link

_MAX_SCLK = const(30_000_000)
_MAX_GSCLK = const(33_000_000)

# Table 6, in SCLK edges. WRTGS, of 0 or 1, is what a link sends after each row.
_LATGS = const(3)
_WRTFC = const(10)  # not 11: cut one edge short, that would store a misaligned word
_TMGRST = const(13)
_FCWRTEN = const(15)

# Table 5, the function control latch
_BC_SHIFT = const(4)
_XRFRESH = const(1 << 10)
_TMRSTEN = const(1 << 11)
_LATMODE = const(1 << 15)  # LATGS carries no data, so rows can go out as whole SPI bytes


class TLC59482(Chain):
    """A chain of TLC59482s. Levels are 0 to 65535.

    `gsclk` is the pin on which to generate the grayscale clock; with None, you supply that clock.
    `brightness` is BC, and 1.0 is the full current that `rext`, the resistor on IREF, sets.
    """

    max_level = 65535
    _gsclk: "Any" = None
    _pin: "Any" = None

    def __init__(
        self,
        link: "Link",
        *,
        gsclk: "Any" = None,
        gsclk_frequency: int = 10_000_000,
        chips: int = 1,
        auto_refresh: bool = True,
        auto_write: bool = True,
        brightness: float = 1.0,
        rext: "float | None" = None,
    ) -> None:
        self._gsclk_pin = gsclk
        self._gsclk_frequency = gsclk_frequency
        self._auto_refresh = bool(auto_refresh)
        self._trims: dict[int, float] = {}
        super().__init__(link, chips, auto_write, brightness, rext)

    def _start(self) -> None:
        check("gsclk_frequency", self._gsclk_frequency, 1000, _MAX_GSCLK)
        # Wire order: 16 rows, OUT15 first, each of one big-endian word a chip, farthest first.
        pin = self._pin = None if self._gsclk_pin is None else ports.pin(self._gsclk_pin)
        size = 2 * self._chips
        frame, first, stride = self._link.attach(self, 16, size, _LATGS, _MAX_SCLK, pin)
        self._rows = [memoryview(frame)[first + r * stride :][:size] for r in range(15, -1, -1)]
        self._offsets = tuple(range(2 * self._chips - 2, -1, -2))
        self._words = bytearray(2 * self._chips)
        self._row_format = "%ds" % len(self._words)
        if pin:
            self._gsclk = ports.pwm(pin, self._gsclk_frequency, 0, _MAX_GSCLK)
            self._gsclk_frequency = self._gsclk.frequency

    def __getitem__(self, index: "Any") -> "Any":
        if index.__class__ is not self._int or index // self._count:
            return self._get(index)
        at = self._offsets[index >> 4]
        row = self._rows[index & 15]
        return row[at] << 8 | row[at + 1]

    def __setitem__(self, index: "Any", level: "Any") -> None:
        if (
            index.__class__ is not self._int
            or level.__class__ is not self._int
            or index // self._count
            or level >> 16
        ):
            self._set(index, level)
            return
        pack_into(">H", self._rows[index & 15], self._offsets[index >> 4], level)
        if self.auto_write:
            self.show()

    def _fill(self, level: int) -> None:
        words = self._words
        for at in self._offsets:
            words[at] = level >> 8
            words[at + 1] = level & 0xFF
        for row in self._rows:
            pack_into(self._row_format, row, 0, words)  # a copy that allocates nothing

    def show(self) -> None:
        """Send the levels. With auto refresh they appear when the current PWM period ends."""
        try:
            if self._stale:
                self.restore()
            elif self._auto_refresh:
                self._link.send()
            else:
                self._link.send_rows()
                self._reset_counter(_LATGS)
        except BaseException:  # quicker than setting and clearing it around every frame
            self._stale = True
            raise

    def restore(self) -> None:
        """Send the levels and the settings again, as after a brown-out."""
        self._unsettle()
        # The row counter may be anywhere. Only LATGS rewinds it, and LATGS also shows whatever
        # is in the first latch, so BC is 0 until XRFRESH has put our frame in its place.
        self._write_control(0, False)
        self._reset_counter(_LATGS)
        self._link.send_rows()
        self._reset_counter(_LATGS)
        self._apply(False)

    def trim(self, chip: int, factor: float) -> None:
        """Scale one chip's current by `factor`, 0 to 1, to match it to the others."""
        check("chip", chip, 0, self._chips - 1)
        check("factor", factor, 0, 1.0)
        stale = self._unsettle()
        self._trims[chip] = factor
        self._apply(stale)

    @property
    def auto_refresh(self) -> bool:
        """True: a frame waits for the PWM period to end. False: it restarts the period."""
        return self._auto_refresh

    @auto_refresh.setter
    def auto_refresh(self, enabled: bool) -> None:
        stale = self._unsettle()
        self._auto_refresh = bool(enabled)
        self._apply(stale)
        if not enabled:
            self._command(_LATGS)  # a frame may be waiting for a refresh that will not come

    @property
    def gsclk_frequency(self) -> int:
        """The rate of GSCLK in Hz, as the board really makes it."""
        return self._gsclk_frequency

    def reset_timing(self) -> None:
        """Restart the PWM period of every chip at once (TMGRST)."""
        self._command(_TMGRST)

    def read_control(self) -> "list[int]":
        """Each chip's FC word, nearest first. The last SOUT must be wired to the link."""
        from .extras.control import read

        return read(self)

    def verify(self) -> "list[int]":
        """The chips whose FC word is not what was written, as after a brown-out. It needs SOUT."""
        from .extras.control import verify

        return verify(self)

    def _control(self, chip: int, brightness: float, auto_refresh: bool) -> int:
        bc = round(63 * brightness * self._trims.get(chip, 1))
        return _LATMODE | _TMRSTEN | (0 if auto_refresh else _XRFRESH) | bc << _BC_SHIFT

    def _write_control(self, brightness: float, auto_refresh: bool) -> None:
        for chip, at in enumerate(self._offsets):
            pack_into(">H", self._words, at, self._control(chip, brightness, auto_refresh))
        self._link.command(_FCWRTEN, None)
        self._link.command(_WRTFC, self._words)

    def _apply(self, stale: bool) -> None:
        self._write_control(self._brightness, self._auto_refresh)
        self._stale = stale

    def _command(self, edges: int) -> None:
        if self._stale:
            self.restore()
        self._stale = True
        self._reset_counter(edges)
        self._stale = False

    def _reset_counter(self, edges: int) -> None:
        """Send a command that resets the GS counter, with GSCLK held: it needs 30 ns (tH3)."""
        gsclk = self._gsclk
        self._link.wait()
        try:
            if gsclk:
                gsclk.duty(0)
            self._link.command(edges, None)
        finally:
            self._link.wait()  # PIO goes on sending through an exception
            if gsclk:
                gsclk.duty(0x8000)

    def _milliamps(self, rext: float) -> float:
        return 39.8 * 1200 / rext * round(63 * self._brightness) / 63  # Equations 1 and 2

    def _release(self) -> None:
        if self._gsclk:
            self._gsclk.deinit()
        if self._pin:
            self._pin.release()
        self._link.deinit()
