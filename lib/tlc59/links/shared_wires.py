"""What `SharedSPILink` sends on the user's bus, on either runtime."""

from micropython import const

from ..ports import is_espressif, port_module
from .byte_wires import ByteWires

if False:  # for type checkers: a board has no typing module
    from typing import Any

    from ..ports.contract import Pin
    from . import Layout

_READING_BAUDRATE = const(1_000_000)  # SOUT lags SCLK by up to 35 ns.


class SharedWires(ByteWires):
    """What is sent on the user's bus. Each runtime's subclass locks that and sets it up.

    The extra pin is `aux_sclk`. Each transfer ends in `take_pins()` whatever happens. Otherwise the
    bus's other traffic could find LAT high, and be taken for a command.
    """

    # In mode 0, both runtimes' software buses read MISO after the rising edge, when SOUT has moved
    # on. So those read in mode 3, where they read before it, and where SCK rests high.
    _reads_from_high = 0

    if False:  # A subclass supplies these.

        def keep_off(self, pin: "Pin") -> None:
            """Stop the bus from using one of our pins as its default MISO."""

        def _begin(self, baudrate: int, high: int) -> None:
            """Lock the bus, and set it to mode 3 if `high` or else 0. `close()` unlocks it."""

    def __init__(self, spi: "Any", baudrate: int, lat: object, aux_sclk: object) -> None:
        output = None if aux_sclk is None else port_module("gpio").pin(aux_sclk)
        super().__init__(baudrate, [lat], output)
        self.spi_baudrate = self.baudrate
        if is_espressif():
            from ..ports.espressif import spi_baudrate

            self.spi_baudrate = spi_baudrate(self.baudrate)
        self.bus_key = id(spi)
        self._spi = spi

    def lay_out(self, rows: int, size: int, final_command: int) -> "Layout":
        """Make the frame, and a stream for a command's data."""
        self._stream = memoryview(bytearray(size if final_command else 1))
        self._stream_head, self._stream_last_byte = self._stream[:-1], self._stream[-1:]
        return super().lay_out(rows, size, final_command)

    def take_pins(self) -> None:
        """Leave the chain deaf to the bus's other traffic, and leave SCLK to the bus."""
        if self.held:
            self.lat.write(0)
        else:
            super().take_pins()
        if self.extra_pin:
            self.extra_pin.listen()

    def switch_to_gpio(self) -> None:
        """Unlock the bus, as none of its pins is ours."""
        self.close()

    def send_frame(self, with_command: bool = True) -> None:
        """Send the rows and any final command, with no other device's traffic between them."""
        self.take_pins()
        lat = self.lat.write
        try:
            self._begin(self.spi_baudrate, 0)
            for row in self.rows:
                self._spi.write(row)
                lat(1)
                lat(0)
            if with_command and self.final_command:
                self._pulse_aux_sclk(self.final_command)
        finally:
            self.close()
            self.take_pins()

    send_only_row = send_frame

    def send_rows(self) -> None:
        """Shift each row by SPI, and pulse LAT after it."""
        self.send_frame(False)

    def send_command(self, edges: int) -> None:
        """Send a command that has no data."""
        self.take_pins()
        try:
            self._begin(self.spi_baudrate, 0)
            self._pulse_aux_sclk(self._first_eight(edges))
        finally:
            self.close()
            self.take_pins()

    def send_data_command(self, edges: int) -> None:
        """Send a command and its data. The last word must have no use for its lowest bits."""
        # `aux_sclk` gives the last few clocks, which shift in whatever is on SIN. So the stream
        # that goes by SPI is the data without that many of its last bits.
        bits = 0
        for at in range(len(self._stream)):
            bits = bits << 8 & 0xFF00 | self.command_data[at]
            self._stream[at] = bits >> (edges - 8) & 0xFF
        self.take_pins()
        try:
            self._begin(self.spi_baudrate, 0)
            self._spi.write(self._stream_head)
            self._pulse_aux_sclk(self._first_eight(edges))
        finally:
            self.close()
            self.take_pins()

    def exchange(self, edges: int, data: bytearray) -> None:
        """Send a command unless `edges` is 0. Then swap `data` for what MISO gives."""
        from ..ports.pause import sleep_us

        self.take_pins()
        try:
            half_period = 500_000 // self.baudrate + 1  # To begin in mode 3 makes an edge.
            sleep_us(half_period)
            self._begin(min(self.spi_baudrate, _READING_BAUDRATE), self._reads_from_high)
            sleep_us(half_period)
            if edges:
                self._pulse_aux_sclk(edges, self._reads_from_high)
                self.take_pins()
            self._spi.write_readinto(bytes(data), data)
        finally:
            self.close()
            self.take_pins()

    def _first_eight(self, edges: int) -> int:
        """Send eight of a command's edges as the stream's last byte, and return the rest."""
        if edges >= 8:
            self.lat.write(1)
            self._spi.write(self._stream_last_byte)
        return edges % 8

    def _pulse_aux_sclk(self, edges: int, rest: int = 0) -> None:
        """Clock with LAT high. SCLK ends where SCK rests, so that handing it back makes no edge."""
        aux_sclk: Any = self.extra_pin
        aux_sclk.drive(rest)
        write = self.clock.write
        self.lat.write(1)
        for _ in range(edges):
            write(1 - rest)
            write(rest)
        self.lat.write(0)
