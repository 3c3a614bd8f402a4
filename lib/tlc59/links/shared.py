"""A chain on an SPI bus that other devices use too."""

from ..ports import load, pin
from ..repl import lists_inherited_members
from .base import Link

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..ports.contract import Buffer, Pin, SharedSPI
    from .base import Layout, Owner


@lists_inherited_members
class SharedSPILink(Link):
    """A link on an SPI bus of yours, which other devices may use too.

    It sets the bus's mode and rate before each transfer, and does not put the old ones back.
    It reads the last chip's SOUT through the bus's MISO.

    Args:
        spi: A `machine.SPI` or `SoftSPI`, or a `busio.SPI` or `bitbangio.SPI`. Its MOSI goes to the
            first chip's SIN, and its SCK to every chip's SCLK. It stays yours.
        lat: The pin wired to every chip's LAT.
        baudrate: The highest rate for SCLK in Hz, from 10,000 to 35,000,000.
        aux_sclk: For a TLC59482, whose commands are not whole bytes: a pin wired straight to SCLK.
            It overrides the bus's SCK, which must then be wired through a resistor.

    Raises:
        TypeError: `spi` is not like a bus, or another argument is of the wrong type.
        ValueError: `baudrate` is out of range, or a pin does not exist, cannot be used or is given
            twice.
    """

    def __init__(
        self, spi: "Any", *, lat: "Any", baudrate: int = 10_000_000, aux_sclk: "Any" = None
    ) -> None:
        self._aux_sclk = None if aux_sclk is None else pin(aux_sclk)
        super().__init__(baudrate, [pin(lat)], self._aux_sclk)
        self.bus_key = id(spi)
        self._bus: SharedSPI = load("shared_spi").Bus(spi, self._baudrate)
        self._bus.keep_off(self._lat)
        self.take_hardware()

    def take_hardware(self) -> None:
        """Take LAT and `aux_sclk`."""
        super().take_hardware()
        self._rest()

    def attach(
        self,
        owner: "Owner",
        rows: int,
        size: int,
        final_command: int,
        max_baudrate: int,
        driver_pin: "Pin | None",
    ) -> "Layout":
        """Serve a driver, as `Link.attach` says."""
        if final_command and not self._aux_sclk:
            raise ValueError(
                "this chip's commands are not whole SPI bytes: "
                "wire a second GPIO to SCLK and pass it as aux_sclk="
            )
        if driver_pin:
            self._bus.keep_off(driver_pin)
        layout = super().attach(owner, rows, size, final_command, max_baudrate, driver_pin)
        self._stream = memoryview(bytearray(size if final_command else 1))  # a command's data
        self._stream_head, self._stream_last_byte = self._stream[:-1], self._stream[-1:]
        return layout

    # Each transfer ends in `_rest()` whatever happens. Otherwise the bus's other traffic could
    # find LAT high, and be taken for a command.

    def send_frame(self) -> None:
        """Send the rows and the final command, with no other device's traffic between them."""
        self._send_rows_then(self._final_command)

    def send_rows(self) -> None:
        """Shift each row by SPI, and pulse LAT after it."""
        self._send_rows_then(0)

    def send_command(self, edges: int) -> None:
        """Send a command that has no data."""
        self._send_command_after(b"", edges)

    def send_data_command(self, edges: int, data: bytearray) -> None:
        """Send a command and its data. The last word must have no use for its lowest bits."""
        # `aux_sclk` gives the last few clocks, which shift in whatever is on SIN. So the stream
        # that goes by SPI is the data without that many of its last bits.
        stream, aux_clocks = self._stream, edges - 8
        bits = 0
        for at in range(len(data)):
            bits = bits << 8 & 0xFF00 | data[at]
            stream[at] = bits >> aux_clocks & 0xFF
        self._send_command_after(self._stream_head, edges)

    def exchange(self, edges: int, data: bytearray) -> None:
        """Read the chain through the bus's MISO."""
        self._rest()
        try:
            sck_rests_high = self._bus.begin_reading()
            if edges:
                if sck_rests_high:
                    self._pulse_aux_sclk_from_high(edges)
                else:
                    self._pulse_aux_sclk(edges)
                self._rest()
            self._bus.exchange(data)
        finally:
            self._bus.finish()
            self._rest()

    def _send_rows_then(self, command: int) -> None:
        self._rest()
        lat = self._lat.write
        try:
            write = self._bus.begin_writing()
            for row in self._rows:
                write(row)
                lat(1)
                lat(0)
            if command:
                self._pulse_aux_sclk(command)
        finally:
            self._bus.finish()
            self._rest()

    def _send_command_after(self, leading_bytes: "Buffer", edges: int) -> None:
        """Eight of a command's edges go as the stream's last byte, and the rest by `aux_sclk`."""
        self._rest()
        try:
            write = self._bus.begin_writing()
            if leading_bytes:
                write(leading_bytes)
            if edges >= 8:
                self._lat.write(1)
                write(self._stream_last_byte)
            self._pulse_aux_sclk(edges % 8)
        finally:
            self._bus.finish()
            self._rest()

    def _rest(self) -> None:
        """Leave the chain deaf to the bus's other traffic, and leave SCLK to the bus."""
        if not self._claim.held:
            self._claim.take()
        self._lat.write(0)
        if self._aux_sclk:
            self._aux_sclk.listen()

    def _pulse_aux_sclk(self, edges: int) -> None:
        aux_sclk: Any = self._aux_sclk
        aux_sclk.drive(0)
        self._pulse_with_lat_high(aux_sclk, edges)

    def _pulse_aux_sclk_from_high(self, edges: int) -> None:
        """Send a command that ends with SCLK high, so that handing SCLK back makes no edge."""
        aux_sclk: Any = self._aux_sclk
        aux_sclk.drive(1)
        self._lat.write(1)
        for _ in range(edges):
            aux_sclk.write(0)
            aux_sclk.write(1)
        self._lat.write(0)
