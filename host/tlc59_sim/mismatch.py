"""Compares the chips that a script drives with those that are wired, and says how they differ."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from .bench import Bench
from .constructors import Constructors
from .models import PARTS, TLC59482, I2CModel, I2CPart, Model, TLC59281Matrix
from .probe import Probe
from .wiring import SPANS, Entry, as_option, model_keys

SCAN = 8  # A script that tries more absent addresses than this is only looking.


def unfed_adcs(bench: Bench) -> Iterator[str]:
    """A remark on each ADC that was read, and had been given no signal."""
    for gpio in sorted(bench._circuit.unfed):
        yield f"GPIO {gpio}'s ADC reads 0. Give it --adc {gpio}=0.5 or --adc {gpio}=sine"


class Comparison:
    """`entries` are what the bench's chips were made from. `command` starts the suggestion."""

    def __init__(self, bench: Bench, entries: list[Entry], command: str) -> None:
        self._bench, self._entries, self._command = bench, entries, command
        self._constructors = Constructors()
        self._probe = Probe(bench)
        self._said: set[str] = set()
        self.chain_differs = False  # An I2C chip that is absent raises OSError in the script.

    @contextmanager
    def watching(self) -> Iterator[None]:
        with self._constructors.watched():
            yield

    def report(self) -> None:
        """Print whatever differs, unless it has been said."""
        for note in self._notes():
            if note not in self._said:
                self._said.add(note)
                sys.stdout.flush()
                print("tlc59-sim:", note, file=sys.stderr)

    def _notes(self) -> Iterator[str]:
        yield from unfed_adcs(self._bench)
        wired = list(map(_describe, self._bench.chips, self._entries))
        lines, options, kinds = [], [], set()
        self.chain_differs = False
        for driven in [*self._i2c_chips(), *self._chains(wired), *self._counted(wired)]:
            match = next((chip for chip in wired if _fits(driven, chip)), None)
            options.append("--chip " + as_option(match or driven))
            if match:
                continue
            self.chain_differs |= "lat" in driven
            kinds.add("lat" in driven)
            lines.append(f"  driven: {self._name(driven)}")
            lines += self._reasons(driven, wired)
        if lines:
            alike = [chip for chip in wired if ("lat" in chip) in kinds] or wired
            lines += [f"  wired:  {as_option(chip)}" for chip in alike]
            lines.append(
                f"  To match the script: {self._command} {' '.join(dict.fromkeys(options))}"
            )
            yield "\n".join(["the script and the simulated wiring differ.", *dict.fromkeys(lines)])

    def _name(self, driven: Entry) -> str:
        bus = self._bench._board._buses.get((driven.get("scl", -1), driven.get("sda", -1)))
        if bus and not bus.addressed:
            return f"an I2C bus with nothing on it, scl={driven['scl']},sda={driven['sda']}"
        return as_option(driven)

    def _counted(self, wired: list[Entry]) -> Iterator[Entry]:
        """The chains that were only read. Nothing says what they are, so the wired one will do."""
        for pins in self._constructors.readers():
            usual = {"part": "TLC59281", "chips": 1, "blank": None}
            yield next((chip for chip in wired if chip.get("lat") == pins["lat"]), usual) | pins

    def _reasons(self, driven: Entry, wired: list[Entry]) -> Iterator[str]:
        """What the difference does to a chain that is otherwise on the script's pins."""
        for chip in wired:
            if "lat" not in driven or any(chip.get(k) != driven.get(k) for k in ("lat", "sclk")):
                continue
            if chip["chips"] != driven["chips"]:
                count = "1 chip" if driven["chips"] == 1 else f"{driven['chips']} chips"
                yield f"    It sends to {count}, and the chain has {chip['chips']}."
            if chip.get("gsclk") is not None and driven.get("gsclk", 0) is None:
                named = any(chain["lat"] == chip["lat"] for chain in self._constructors.chains)
                remedy = "Pass gsclk=" if named else "Start a PWM on GPIO "
                yield "    The TLC59482 was sent light, but has no GSCLK, so it stays dark."
                yield f"    {remedy}{chip['gsclk']}, unless an oscillator clocks your chips."
            if chip.get("blank") is not None and driven.get("blank", 0) is None:
                yield f"    Nothing takes BLANK low, so it stays dark. Pass blank={chip['blank']}."

    def _i2c_chips(self) -> Iterator[Entry]:
        """Those that were addressed, or named to a driver."""
        models = [chip for chip in self._bench.chips if isinstance(chip, I2CPart)]
        for (scl, sda), bus in self._bench._board._buses.items():
            pins = {"scl": scl, "sda": sda}
            own = {m.address: m for m in models if pins.items() <= m.pins.items()}
            absent = bus.addressed - bus.answered
            for address in sorted(bus.addressed):
                named = self._constructors.i2c.get(address)
                part = type(own[address]).__name__ if address in own else _part_at(address)
                if address in own or (
                    address in absent and (named or len(absent) <= SCAN and part)
                ):
                    yield {"part": part, "address": address, **pins} | (named or {})
            if (
                not (own or bus.addressed or bus.transactions)
                and self._bench.board == "circuitpython"
            ):
                # busio refuses a bus with nothing on it, before any address is sent.
                for model in models:
                    yield {"part": type(model).__name__, "address": model.address, **pins}

    def _chains(self, wired: list[Entry]) -> Iterator[Entry]:
        """Those that were named to a driver or seen on the wires, with BLANK or GSCLK."""
        named = self._constructors.chains
        known = {gpio for chain in named for gpio in _pins_of(chain)}
        known |= {gpio for pins in self._bench._board._buses for gpio in pins}
        # Clocks from two pins would pass for a chain of their own.
        known |= {gpio for chip in wired if chip.get("aux_sclk") for gpio in _pins_of(chip)}
        chains = [*named, *self._probe.chains(known)]
        known |= {gpio for chain in chains for gpio in _pins_of(chain)}
        for chain in chains:
            key = "gsclk" if chain["part"] == "TLC59482" else "blank"
            place = next((n for n, c in enumerate(wired) if c.get("lat") == chain["lat"]), None)
            model = None if place is None or key not in wired[place] else self._bench.chips[place]
            if key in chain:
                yield chain
            elif model and self._is_served(model, key, _pins_of(chain)):
                yield chain | {key: model.pins.get(key)}
            elif chain in named:
                yield chain | {key: None}
            elif key == "gsclk":
                yield chain | {key: min(self._probe.modulated - known, default=None)}
            else:
                yield chain | {key: self._probe.blank_for(chain, known)}

    def _is_served(self, model: Model, key: str, others: set[int]) -> bool:
        """Whether a wired chain's BLANK or GSCLK needs nothing, or gets it from the script."""
        gpio = model.pins.get(key)
        if gpio is None or gpio in others:
            return gpio is None
        if isinstance(model, TLC59482):
            return self._probe.has_clocked(gpio) or not model.was_sent_light
        return gpio in self._bench._board.touched


def _describe(model: Model, entry: Entry) -> Entry:
    """A wired chip, with nothing left to a default."""
    described = {"part": entry["part"]} | model_keys(entry)
    described |= {key: gpio for key, gpio in model.pins.items() if key in described}
    if isinstance(model, I2CPart):
        return described | {"address": model.address}
    described.setdefault("gsclk" if isinstance(model, TLC59482) else "blank", None)
    described.setdefault("chips", 1)
    if isinstance(model, TLC59281Matrix):
        described |= {key: list(entry.get(key, ())) for key in SPANS}
        described.setdefault("row_on", 0)
        described |= {"height": model.height} if described["row_address"] else {}
    return described


def _fits(driven: Entry, wired: Entry) -> bool:
    """Whether they agree on all that is known of `driven`. A script may scan a matrix itself."""
    if (driven["part"] == "TLC59482") != (wired["part"] == "TLC59482"):
        return False
    return all(wired.get(key) == value for key, value in driven.items() if key != "part")


def _pins_of(chain: Entry) -> set[int]:
    keys = "sin", "sclk", "lat", "sout", "aux_sclk", "blank", "gsclk"
    rows = [gpio for key in SPANS for gpio in chain.get(key, ())]
    return {*rows, *(chain[key] for key in keys if key in chain)}


def _part_at(address: int) -> str | None:
    """The usual part that can be strapped to an address."""
    for name in ("TLC59116", "TLC59108"):
        model = PARTS[name]
        if issubclass(model, I2CModel) and address in model._ADDRESSES and address != model._SWRST:
            return name
    return None
