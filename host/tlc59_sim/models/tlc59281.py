"""The TLC59281, and the TLC59282 with its transparent latch."""

from math import inf

from ..circuit import Circuit
from .chain import ChainModel, Timing


class TLC59281(ChainModel):
    """BLANK has a pull-up, as a board must give it. With `blank=None` it is tied low."""

    _timing = Timing(
        sclk_period=1000 / 35,
        sclk_pulse=10,
        lat_pulse=20,
        sin_to_sclk=4,
        sclk_to_sin=3,
        lat_rise_to_sclk=100,
        lat_fall_to_sclk=0,
        sclk_to_lat_rise=10,
        sclk_to_lat_fall=0,
    )
    _blank_high, _blank_low = 20, 20  # the shortest pulses, in nanoseconds
    _lat_overwrites = True  # the shift register

    def __init__(
        self,
        circuit: Circuit,
        *,
        sin: int,
        sclk: int,
        lat: int,
        blank: int | None = None,
        sout: int | None = None,
        aux_sclk: int | None = None,
        chips: int = 1,
    ) -> None:
        pins = dict(sin=sin, sclk=sclk, lat=lat, blank=blank, sout=sout, aux_sclk=aux_sclk)
        super().__init__(circuit, chips, pins)
        self._latched_at = 0
        self._blank_at = -inf
        self._blank = self._wires.get("blank")
        if self._blank:
            self._blank.bias(1)
            self._blank.listeners.append(self._on_blank)
        self.brown_out()

    def brown_out(self) -> None:
        self._latch = self._garbage.getrandbits(self._channels) | 1
        self._load(self._garbage.getrandbits(self._channels))
        self._look()

    def _lit_share(self) -> float:
        if not self._blank:
            return 1.0
        return 1.0 - (self._blank.pwm[1] if self._blank.pwm else self._blank.level)

    def _light(self) -> list[float]:
        share = self._lit_share()
        return [share * (self._latch >> channel & 1) for channel in range(self._channels)]

    def _on_blank(self, level: int) -> None:
        assert self._blank
        if self._blank.pwm:
            self._check_pwm("BLANK", self._blank.pwm, self._blank_high, self._blank_low)
        elif self._circuit.now > self._blank_at:  # a pin changing hands can make a pulse of no time
            name, least = ("low", self._blank_low) if level else ("high", self._blank_high)
            self._violate_if_sooner(self._blank_at, least, f"BLANK's {name} time")
        self._blank_at = -inf if self._blank.pwm else self._circuit.now
        self._trace(f"BLANK: outputs enabled {self._lit_share():.0%} of the time")
        self._look()

    def _lat_rose(self) -> None:
        shifted = self._clocks - self._latched_at
        if shifted < self._channels and (shifted or self._lat_overwrites):
            self._violate(f"LAT rose after {shifted} of the chain's {self._channels} bits")
        self._use_clocks(self._channels)
        self._latch = self._shift
        self._latched_at = self._clocks
        if self._circuit.tracers:
            words = (f"{self._latch >> 16 * chip & 0xFFFF:#06x}" for chip in range(self._chips))
            self._trace("LAT: on/off data " + " ".join(words))
        self._look()
        if self._lat_overwrites:
            self._load(self._garbage.getrandbits(self._channels))

    def _lat_fell(self) -> None:
        pass


class TLC59282(TLC59281):
    """Its outputs follow the shift register for as long as LAT is high."""

    _timing = TLC59281._timing._replace(
        sclk_to_sin=4,
        lat_rise_to_sclk=0,
        lat_fall_to_sclk=10,
        sclk_to_lat_rise=0,
        sclk_to_lat_fall=10,
    )
    _blank_high, _blank_low = 60, 30
    _lat_overwrites = False
    _lat_pulled_down = True

    def _clocked_under_lat(self) -> None:
        self._violate("SCLK ran while LAT was high, so the outputs showed the data going past")
        self._latch = self._shift
        self._look()


class TLC59283(TLC59281):
    """The TLC59281's model stands in, as it takes the same writes. Its own timing is not known."""


class TLC5928(TLC59281):
    """The TLC59281's model stands in, with the TLC59281's timing and no error detection."""
