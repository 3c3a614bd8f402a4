"""A logic analyser on every GPIO, which works out what chains a script takes to be there."""

import itertools
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import partial
from statistics import median, mode
from typing import NamedTuple

from .bench import Bench
from .shims.board import Pad
from .wiring import Entry

MEMORY = 40_000  # the rising edges that are kept of each pin
PULSES = 200  # the pulses of LAT that are looked at
NEARBY = 4  # Two edges belong together if no more than so many others come between.
WRITES, LATGS, FC_COMMANDS = {0, 1}, {2, 3}, {4, 5, *range(10, 16)}  # a TLC59482's, in clocks


class Pulse(NamedTuple):
    """One pulse of what may be LAT, measured against what may be SCLK."""

    clocks: int  # all that came before its end
    under: int  # those that came while it was high
    delay: int  # the edges, of any pin, from the last clock to its end
    width: int  # those from its start to its end


class Probe:
    """Time is kept by counting edges, as only their order matters."""

    def __init__(self, bench: Bench) -> None:
        self.modulated: set[int] = set()  # the pins that have carried PWM
        self._rises: defaultdict[int, list[int]] = defaultdict(list)
        self._falls: defaultdict[int, list[int]] = defaultdict(list)
        self._edges = itertools.count()
        self._pads = bench._board.pads.values()
        # A listener would make an I2C bus play out every edge, which is slow.
        buses = {gpio for pins in bench._board._buses for gpio in pins}
        for pad in self._pads:
            if pad.gpio not in buses:
                pad.wire.listeners.append(partial(self._record, pad))

    def _record(self, pad: Pad, level: int) -> None:
        if pad.wire.pwm:
            self.modulated.add(pad.gpio)
        elif pad.owner and len(self._rises[pad.gpio]) < MEMORY:
            (self._rises if level else self._falls)[pad.gpio].append(next(self._edges))

    def has_clocked(self, gpio: int) -> bool:
        return gpio in self.modulated or len(self._rises[gpio]) > 1

    def chains(self, known: Collection[int]) -> list[Entry]:
        """The part, SIN, SCLK, LAT and length of each chain, but on the pins that are `known`."""
        active = [gpio for gpio, rises in self._rises.items() if rises and gpio not in known]
        chains: list[Entry] = []
        # A data pin can pass for a clock, so the busiest pins are tried first.
        for sclk in sorted(active, key=lambda gpio: -len(self._rises[gpio])):
            taken = {chain.get(key) for chain in chains for key in ("sin", "sclk", "lat")}
            if sclk not in taken:
                chains += self._chains_on(sclk, [gpio for gpio in active if gpio not in taken])
        return chains

    def blank_for(self, chain: Entry, known: Collection[object]) -> int | None:
        """A pin that was high only until the first frame was in, or else the one held low."""
        latched = self._rises[chain["lat"]][:1]
        for gpio, rises in self._rises.items():
            lit = gpio in self.modulated or self._falls[gpio][:1] > latched
            if gpio not in known and rises and rises[:1] < latched and lit:
                return gpio
        outputs = (pad.gpio for pad in self._pads if pad.owner is pad and pad.gpio not in known)
        low = [gpio for gpio in outputs if not self._rises.get(gpio)]
        return low[0] if len(low) == 1 else None

    def _chains_on(self, sclk: int, others: list[int]) -> list[Entry]:
        pulses = {gpio: self._pulses(gpio, sclk) for gpio in others if gpio != sclk}
        parts = {gpio: part for gpio in pulses if (part := _part_for(pulses[gpio]))}
        if "TLC59281" in parts.values():  # whose data can pass for a TLC59482's commands
            parts = {gpio: part for gpio, part in parts.items() if part == "TLC59281"}
        # Of two pins that pulse after the same clock, the longer is BLANK, around LAT.
        lats: dict[int, int] = {}
        for gpio in sorted(parts, key=lambda gpio: median(pulse.width for pulse in pulses[gpio])):
            lats.setdefault(pulses[gpio][-1].clocks, gpio)
        # Chains that share SCLK each keep only what was sent since the other's LAT.
        ends = sorted({0, *(pulse.clocks for gpio in lats.values() for pulse in pulses[gpio])})
        lengths = {end: end - start for start, end in itertools.pairwise(ends)}
        sin = self._data_for(sclk, [gpio for gpio in pulses if gpio not in parts])
        chains = []
        for lat in lats.values():
            bits = mode(lengths[pulse.clocks] for pulse in pulses[lat])
            pins = {"sclk": sclk, "lat": lat} if sin is None else dict(sin=sin, sclk=sclk, lat=lat)
            if bits % 16 == 0:
                chains.append({"part": parts[lat], **pins, "chips": bits // 16})
        return chains

    def _pulses(self, lat: int, sclk: int) -> list[Pulse]:
        """LAT's pulses that end some clocks. There are none if it rests high, as a chip select."""
        clocks, rises, falls = self._rises[sclk], self._rises[lat], self._falls[lat]
        if not falls or (rises[-1] > falls[-1] and len(rises) < MEMORY):
            return []
        pulses: list[Pulse] = []
        for rise in rises[:PULSES]:
            fall = falls[bisect(falls, rise)]
            count = bisect(clocks, fall)
            if (pulses[-1].clocks if pulses else 0) < count < MEMORY:
                under = count - bisect(clocks, rise)
                pulses.append(Pulse(count, under, fall - clocks[count - 1], fall - rise))
        return pulses

    def _data_for(self, sclk: int, others: list[int]) -> int | None:
        """The pin that most often changes just before a clock. BLANK may too, but starts sooner."""
        clocks = self._rises[sclk]

        def score(gpio: int) -> tuple[int, int]:
            edges = (edge for edge in self._rises[gpio] + self._falls[gpio] if edge < clocks[-1])
            return sum(clocks[bisect(clocks, e)] - e <= 2 for e in edges), self._rises[gpio][0]

        best = max(others, key=score, default=None)
        return best if best is not None and score(best)[0] else None


def _part_for(pulses: list[Pulse]) -> str | None:
    """The kind of chip that takes such pulses on LAT, after whole words, if either does."""
    ends = [0, *(pulse.clocks for pulse in pulses)]
    whole = [(end - start) % 16 == 0 for start, end in itertools.pairwise(ends)]
    if 2 * sum(whole) <= len(whole) or median(pulse.delay for pulse in pulses) > NEARBY + 1:
        return None
    under = Counter(pulse.under for pulse in pulses)
    if set(under) == {0}:
        return "TLC59281"
    rows = sum(under[clocks] for clocks in WRITES)
    commands = set(under) <= WRITES | LATGS | FC_COMMANDS and set(under) & LATGS
    return "TLC59482" if commands and rows >= 15 else None
