"""What the links with a SIN and SCLK of their own share: they can clock those as plain GPIOs."""

from struct import pack_into

from ..ports import input_pin, pin
from .base import Link

if False:  # for type checkers: a board has no typing module
    from .base import Layout


class OwnPinsLink(Link):
    """A link that has SIN and SCLK to itself, or shares them only with other links.

    Its bus sends the rows. Whatever the bus cannot do is done here, one GPIO write at a time.
    """

    def __init__(self, baudrate: int, sin: object, sclk: object, lat: object, sout: object) -> None:
        self._sin, self._sclk = pin(sin), pin(sclk)
        self._sout = None if sout is None else input_pin(sout)
        super().__init__(baudrate, [pin(lat), self._sclk, self._sin], self._sout)
        self.bus_key = self._sclk.key

    def send_command(self, edges: int) -> None:
        """Send a command by GPIO."""
        self._use_gpio()
        self._pulse_with_lat_high(self._sclk, edges)

    def send_data_command(self, edges: int, data: bytearray) -> None:
        """Send a command and its data by GPIO."""
        self._use_gpio()
        # LAT rises within the last word. The port can shift the rest more quickly.
        self._bus.shift_by_gpio(self._all_but_last_word(data))
        self._shift_and_latch(data[-2] << 8 | data[-1], 16, edges)

    def check_readable(self) -> None:
        """Raise ValueError if the link was not given SOUT."""
        if not self._sout:
            raise ValueError("reading a chain needs the last chip's SOUT: wire it and pass sout=")

    def exchange(self, edges: int, data: bytearray) -> None:
        """Read the chain by GPIO."""
        sin, sclk, sout = self._sin, self._sclk, self._sout
        assert sout
        self._use_gpio()
        sout.listen()
        if edges:
            self._pulse_with_lat_high(sclk, edges)
        for at in range(len(data)):
            byte = data[at]
            for _ in range(8):
                sin.write(byte >> 7)
                byte = byte << 1 & 0xFF | sout.read()  # The next edge moves SOUT on.
                sclk.write(1)
                sclk.write(0)
            data[at] = byte

    def _lay_out(self, rows: int, size: int) -> "Layout":
        if self._final_command:
            self._leading_bytes = bytearray(size - 2)
            self._leading_format = "%ds" % (size - 2)
        return super()._lay_out(rows, size)

    def _all_but_last_word(self, data: bytearray) -> bytearray:
        """Return `data[:-2]` in a buffer that is used again, as a slice would take heap."""
        pack_into(self._leading_format, self._leading_bytes, 0, data)
        return self._leading_bytes

    def _use_gpio(self) -> None:
        """Make LAT, SCLK and SIN low GPIOs of this link's."""
        self._claim.take()
        self._lat.write(0)  # SCLK may float as the bus lets go of it, which LAT must not count.
        self._bus.switch_to_gpio()

    def _shift_and_latch(self, value: int, bits: int, edges: int) -> None:
        """Shift `bits` bits of `value`, highest first, with LAT high for the last `edges`."""
        sclk = self._sclk.write
        for bits_left in range(bits, 0, -1):
            if bits_left == edges:
                self._lat.write(1)
            self._sin.write(value >> (bits_left - 1) & 1)
            sclk(1)
            sclk(0)
        self._lat.write(0)
