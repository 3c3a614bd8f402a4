"""The TLC59482: six commands, three GS latches, and a counter of GSCLK edges."""

from dataclasses import dataclass
from math import inf

from ..circuit import SECOND, Circuit
from .chain import ChainModel, Timing

# Table 6: a command for each pair of edge counts.
COMMANDS = {0: "WRTGS", 1: "LATGS", 2: "READFC", 5: "WRTFC", 6: "TMGRST", 7: "FCWRTEN"}
PERIOD = 65536  # GSCLKs
FIRST_LIGHT = 513  # the GSCLK, counted from the first LATGS, at which outputs turn on
MAX_GSCLK = 33e6


@dataclass
class Chip:
    first: list[int]
    second: list[int]
    third: list[int] | None = None  # the outputs are off until it is written
    fc: int = 0x0200
    fc_enabled: bool = False
    rows: int = 0  # written since the last LATGS; the address counter starts at OUT15
    count: float = 0  # the GS counter
    wait: float = 0  # GSCLKs to go until outputs that were forced off can turn on
    browned_out: bool = False  # and its FC not written since, which the program cannot know

    # Table 5
    @property
    def bc(self) -> int:
        return self.fc >> 4 & 63

    @property
    def xrfresh(self) -> int:
        return self.fc >> 10 & 1

    @property
    def tmrsten(self) -> int:
        return self.fc >> 11 & 1

    @property
    def latmode(self) -> int:
        return self.fc >> 15

    def light(self) -> list[float]:
        """Tables 2 and 3."""
        bc = self.bc
        return [gs / 65535 * bc / 63 for gs in self.third] if self.third else [0.0] * 16

    def restart(self) -> None:
        """Reset the GS counter, which forces the outputs off until the next GSCLK."""
        self.count, self.wait = 0, 1


class TLC59482(ChainModel):
    """With `gsclk=None`, a clock of `gsclk_frequency` comes from elsewhere. `vcc` limits SCLK."""

    _lat_pulled_down = True

    def __init__(
        self,
        circuit: Circuit,
        *,
        sin: int,
        sclk: int,
        lat: int,
        gsclk: int | None = None,
        sout: int | None = None,
        aux_sclk: int | None = None,
        chips: int = 1,
        gsclk_frequency: float = 10e6,
        vcc: float = 5.0,
    ) -> None:
        self._timing = Timing(
            sclk_period=1000 / (30 if vcc > 3.6 else 25),
            sclk_pulse=10,
            lat_pulse=10,
            sin_to_sclk=4,
            sclk_to_sin=4,
            lat_rise_to_sclk=2,
            lat_fall_to_sclk=5,
            sclk_to_lat_rise=7,
            sclk_to_lat_fall=14,
        )
        pins = dict(sin=sin, sclk=sclk, lat=lat, gsclk=gsclk, sout=sout, aux_sclk=aux_sclk)
        super().__init__(circuit, chips, pins)
        self._gsclk = self._wires.get("gsclk")
        self._rate = 0.0 if self._gsclk else gsclk_frequency
        self._counted_to = circuit.now
        self._gsclk_rise_at = self._gsclk_fall_at = self._reset_at = self._read_at = -inf
        self._edges = self._interruptions = 0
        self.was_sent_light = False
        self._devices = [self._power_up() for _ in range(chips)]
        if self._gsclk:
            self._gsclk.listeners.append(self._on_gsclk)
            if self._gsclk.pwm:
                self._on_gsclk(0)
        else:
            self._check_gsclk((gsclk_frequency, 0.5))

    @property
    def control(self) -> list[int]:
        """Each chip's FC latch, nearest first."""
        return [chip.fc for chip in self._devices]

    @property
    def gs_count(self) -> list[int]:
        """Each chip's GS counter."""
        self._run()
        return [max(0, int(chip.count)) for chip in self._devices]

    @property
    def gsclk_frequency(self) -> float:
        """The rate of GSCLK, or 0 if it has stopped."""
        return self._rate

    def brown_out(self, chip: int | None = None) -> None:
        """Lose power for a moment: one chip, or all."""
        if chip is not None and chip not in range(self._chips):
            raise ValueError(f"{self} has chips 0 to {self._chips - 1}, not {chip!r}")
        self._look()
        for index in range(self._chips) if chip is None else [chip]:
            self._devices[index] = self._power_up()
            self._devices[index].browned_out = True
            self._load(self._shift & ~(0xFFFF << 16 * index))

    def _power_up(self) -> Chip:
        garbage = [self._garbage.randrange(1, PERIOD) for _ in range(32)]
        return Chip(garbage[:16], garbage[16:])

    def _run(self, edges: float = 0) -> None:
        """Bring the GS counters up to date."""
        edges += (self._circuit.now - self._counted_to) * self._rate / SECOND
        self._counted_to = self._circuit.now
        for index, chip in enumerate(self._devices):
            if chip.third:
                chip.count += edges
                chip.wait -= edges
                if chip.count >= PERIOD:
                    chip.count %= PERIOD
                    if not chip.xrfresh and chip.third is not chip.second:
                        self._note(chip.light(), 16 * index)  # nobody may have looked meanwhile
                        chip.third = chip.second

    def _light(self) -> list[float]:
        self._run()
        clocked = self._rate or self._circuit.now - self._gsclk_rise_at < SECOND / 100
        imminent = 1 if self._rate else 0  # a running clock's next edge is as good as here
        light: list[float] = []
        for chip in self._devices:
            light += chip.light() if clocked and chip.wait <= imminent else [0.0] * 16
        return light

    def _check_gsclk(self, pwm: tuple[float, float]) -> None:
        if pwm[0] > MAX_GSCLK:
            self._violate(f"GSCLK is {pwm[0] / 1e6:g} MHz; the datasheet allows 33 MHz")
        elif pwm[0]:
            self._check_pwm("GSCLK", pwm, 10, 10)

    def _on_gsclk(self, level: int) -> None:
        assert self._gsclk
        pwm = self._gsclk.pwm
        if pwm or level:
            self._violate_if_sooner(self._reset_at, 30, "LAT falling to GSCLK")
        if pwm or self._rate:
            self._look()
            self._rate = pwm[0] if pwm else 0
            self._trace(f"GSCLK at {self._rate / 1e6:g} MHz" if pwm else "GSCLK stopped")
            self._look()
            if pwm:
                self._check_gsclk(pwm)
        elif level:
            self._violate_if_sooner(self._gsclk_fall_at, 10, "GSCLK's low time")
            self._violate_if_sooner(self._gsclk_rise_at, SECOND / MAX_GSCLK, "GSCLK's period")
            self._gsclk_rise_at = self._circuit.now
            self._run(1)
        else:
            self._violate_if_sooner(self._gsclk_rise_at, 10, "GSCLK's high time")
            self._gsclk_fall_at = self._circuit.now

    def _clocked_soon_after_lat(self) -> None:
        super()._clocked_soon_after_lat()
        self._violate_if_sooner(self._read_at, 42, "READFC to SCLK")  # tD1: SOUT is not yet valid

    def _lat_rose(self) -> None:
        self._edges = 0
        self._interruptions = self._circuit.interruptions

    def _clocked_under_lat(self) -> None:
        self._edges += 1

    def _object(self, text: str) -> None:
        """No program can help a command that an exception cut short, but it runs all the same."""
        if self._interruptions == self._circuit.interruptions:
            self._violate(text)

    def _lat_fell(self) -> None:
        name = COMMANDS.get(self._edges // 2)
        if not name:
            self._object(f"{self._edges} SCLK edges with LAT high is not a command")
            return
        self._use_clocks(self._edges)
        if name in ("WRTGS", "READFC", "FCWRTEN"):
            getattr(self, "_" + name.lower())()
        else:
            self._look()
            getattr(self, "_" + name.lower())()
            self._look()

    def _words(self) -> list[int]:
        self._use_clocks(self._channels)
        data = self._shift.to_bytes(2 * self._chips, "little")
        return [data[at] | data[at + 1] << 8 for at in range(0, len(data), 2)]

    def _write_row(self, chip: Chip, word: int) -> None:
        chip.first[15 - chip.rows % 16] = word
        chip.rows += 1

    def _wrtgs(self) -> None:
        words = self._words()
        if self._circuit.tracers:
            output = 15 - self._devices[0].rows % 16
            self._trace(f"WRTGS: OUT{output} = " + " ".join(map(str, words)))
        for chip, word in zip(self._devices, words, strict=True):
            self._write_row(chip, word)

    def _latgs(self) -> None:
        self._trace("LATGS: " + ("shown now" if self._devices[0].xrfresh else "awaiting refresh"))
        if not all(chip.latmode for chip in self._devices):
            for chip, word in zip(self._devices, self._words(), strict=True):
                if not chip.latmode:
                    self._write_row(chip, word)
        for chip in self._devices:
            if chip.bc and chip.rows not in (0, 16) and not chip.browned_out:
                self._object(f"LATGS came after {chip.rows} rows, and a frame is 16")
            chip.rows = 0
            chip.second = list(chip.first)
            self.was_sent_light |= bool(chip.bc and any(chip.second))
            if not chip.third:
                chip.third, chip.count, chip.wait = chip.second, 1 - FIRST_LIGHT, FIRST_LIGHT
            elif chip.xrfresh:
                chip.third = chip.second
                chip.restart()
        if any(chip.xrfresh for chip in self._devices):
            self._counter_was_reset()

    def _counter_was_reset(self) -> None:
        self._reset_at = self._circuit.now
        if self._gsclk and self._rate:
            self._object(
                "the GS counter was reset with GSCLK running, which cannot keep tH3, 30 ns"
            )

    def _readfc(self) -> None:
        self._trace("READFC")
        self._read_at = self._circuit.now
        self._load(sum(chip.fc << 16 * index for index, chip in enumerate(self._devices)))

    def _fcwrten(self) -> None:
        self._trace("FCWRTEN")
        for chip in self._devices:
            chip.fc_enabled = True

    def _wrtfc(self) -> None:
        for index, (chip, word) in enumerate(zip(self._devices, self._words(), strict=True)):
            if not chip.fc_enabled:
                if not chip.browned_out:
                    self._object("WRTFC came without an FCWRTEN of its own, and was ignored")
                continue
            chip.fc, chip.fc_enabled, chip.browned_out = word, False, False
            self._trace(
                f"WRTFC: chip {index} BC={chip.bc} XRFRESH={chip.xrfresh} "
                f"TMRSTEN={chip.tmrsten} LATMODE={chip.latmode}"
            )

    def _tmgrst(self) -> None:
        self._trace("TMGRST")
        for chip in self._devices:
            if chip.tmrsten:
                chip.restart()
                self._counter_was_reset()
