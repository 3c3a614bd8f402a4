"""The I2C parts, with the misbehaviour that their users have reported to TI."""

from collections.abc import Sequence
from math import inf

from ..circuit import SECOND, Circuit
from .base import I2CPart
from .registers import FLAGS, Register, register_map

OSC = FLAGS["MODE1"]["OSC"]
EFCLR, DMBLNK, OCH = FLAGS["MODE2"].values()
CALLS = {"SUBADR1": 0x08, "SUBADR2": 0x04, "SUBADR3": 0x02, "ALLCALLADR": 0x01}  # MODE1's bits
OFF, ON, PWM, GROUP = range(4)
BLINK_STEP = SECOND / 24
HELD_UNTIL_STOP = ("PWM", "GRP", "LEDOUT")  # the others act at once, whatever OCH is
MAX_MILLIAMPS = 120


class I2CModel(I2CPart):
    """`cc_reversed` is the order of IREF's CC bits. True is the datasheet's formula."""

    _MAP: list[Register]
    _ADDRESSES: Sequence[int]
    _DEFAULT_ADDRESS: int
    _SWRST: int

    def __init__(
        self,
        circuit: Circuit,
        *,
        scl: int,
        sda: int,
        address: int | None = None,
        reset: int | None = None,
        rext: float | None = None,
        cc_reversed: bool | None = True,
    ) -> None:
        self.address = self._DEFAULT_ADDRESS if address is None else address
        if self.address not in self._ADDRESSES or self.address == self._SWRST:
            raise ValueError(f"a {type(self).__name__} cannot be strapped to {self.address:#x}")
        self._names = [register.name for register in self._MAP]
        channels = self._names.index("GRPPWM") - 2
        pins = {"scl": scl, "sda": sda, "reset": reset}
        super().__init__(circuit, channels, f"{self.address:#04x}", pins)
        self.misreads_iref = False
        self._rext = rext
        self._cc_reversed = cc_reversed is not False
        self._sinks = "IREF" in self._names
        self._deaf_until = -inf
        self._hot: set[int] = set()
        self._state = "idle"
        self._said: list[str] = []
        self._looked_at = circuit.now
        self._in_hindsight = False
        self._reset_wire = None if reset is None else circuit.wires[reset]
        self._reset()
        # Each chip's oscillator starts when it will, so chips blink out of step.
        self._blink_start = -self._garbage.random() * SECOND
        if self._reset_wire:
            self._reset_wire.bias(1)
            self._reset_wire.listeners.append(self._on_reset)

    @property
    def registers(self) -> dict[str, int]:
        """What each register would read, by name."""
        return {name: self._read(name) for name in self._names}

    @property
    def current_ma(self) -> float:
        """The current of a lit output, from `rext` and IREF."""
        if not (self._rext and self._sinks):
            raise ValueError("current_ma needs a constant-current part, with rext=")
        return 1260 * 15 * self._gain(self._registers["IREF"]) / self._rext

    def brown_out(self) -> None:
        self._trace("brown-out")
        self._look()
        self._reset()

    def overheat(self, channel: int) -> None:
        """Overheat one output. It is off until `repair()`, and flagged until EFCLR after that."""
        self._look()
        self._hot.add(self._check(channel))
        self._flagged.add(channel)

    def nack(self, seconds: float = inf) -> None:
        """Answer nothing for a while, or until `repair()`."""
        self._deaf_until = self._circuit.now + seconds * SECOND

    def repair(self) -> None:
        super().repair()
        self._hot.clear()
        self._deaf_until = -inf

    # The bus

    def select(self, address: int, reading: bool, frequency: float) -> bool:
        self._state = "idle"
        if self._circuit.now < self._deaf_until or (
            self._reset_wire and not self._reset_wire.level
        ):
            return False
        if address == self._SWRST:
            self._state = "idle" if reading else "swrst"
        elif address == self.address or address in self._calls():
            self._state = "read" if reading else "control"
            if address != self.address:
                self._said.append(f"called at {address:#04x}:")
        if self._state != "idle" and frequency > 1e6:
            self._violate(f"SCL is {frequency / 1e3:.0f} kHz; the datasheet allows 1000 kHz")
        return self._state != "idle"

    def write(self, byte: int) -> bool:
        if self._state == "data":
            self._write(self._MAP[self._pointer], byte)
            self._increment()
        elif self._state == "control":
            self._state = "data" if self._set_control(byte) else "idle"
        else:
            sequence = {("swrst", 0xA5): "swrst a5", ("swrst a5", 0x5A): "swrst done"}
            self._state = sequence.get((self._state, byte), "idle")
        return self._state != "idle"

    def read(self) -> int:
        register = self._MAP[self._pointer]
        value = self._read(register.name)
        self._said.append("read " + register.describe(value))
        self._increment()
        return value

    def stop(self) -> None:
        if self._state == "swrst done":
            self._said.append("SWRST")
            self._look()
            self._reset()
        if self._said:
            self._trace(" ".join(self._said))
        self._said = []
        self._state = "idle"
        self._commit()
        if self._SWRST in self._calls():
            self._violate(f"the software reset address {self._SWRST:#04x} cannot be a call address")

    def _calls(self) -> list[int]:
        registers = self._registers
        return [registers[name] >> 1 for name, bit in CALLS.items() if registers["MODE1"] & bit]

    def _set_control(self, byte: int) -> bool:
        if byte >> 5 in (1, 2, 3):
            self._violate(f"control byte {byte:#04x} has a reserved auto-increment option")
        if byte & 0x1F >= len(self._MAP):
            self._violate(f"there is no register {byte & 0x1F:#04x}")
            return False
        self._auto_increment, self._pointer = byte >> 5, byte & 0x1F
        return True

    def _increment(self) -> None:
        if self._auto_increment < 4:
            return
        at = self._names.index
        first, last = {
            4: (0, at("ALLCALLADR")),
            5: (at("PWM0"), at("GRPPWM") - 1),
            6: (at("GRPPWM"), at("GRPFREQ")),
            7: (at("PWM0"), at("GRPFREQ")),
        }[self._auto_increment]
        if self._pointer == last:
            self._pointer = first
        else:
            self._pointer = 0 if self._pointer >= at("ALLCALLADR") else self._pointer + 1

    # The registers

    def _reset(self) -> None:
        self._registers = {register.name: register.default for register in self._MAP}
        self._acting = dict(self._registers)  # as the outputs see them
        self._blinking = False  # as of the last commit
        self._auto_increment = self._pointer = 0
        self._woke_at = -inf
        self._blink_start = self._circuit.now
        self._flagged = set(range(self._channels))  # the flags mean nothing before an EFCLR

    def _on_reset(self, level: int) -> None:
        if not level:
            self._trace("RESET")
            self._look()
            self._reset()

    def _write(self, register: Register, value: int) -> None:
        name, registers = register.name, self._registers
        self._said.append(register.describe(value))
        asleep = registers["MODE1"] & OSC
        if not register.writable:
            self._violate(f"{name} is read-only")
        elif self._circuit.now - self._woke_at < 500_000 and name.startswith(("PWM", "GRP")):
            self._violate("PWM registers were written within 500 us of starting the oscillator")
        if asleep and not self._sinks and name != "MODE1":
            self._said.append("(ignored while asleep)")
            return
        registers[name] = value & register.writable | register.default & ~register.writable & 0xE0
        if asleep and not registers["MODE1"] & OSC:
            self._woke_at = self._circuit.now
        if registers["MODE2"] & EFCLR:
            self._flagged = set(self._hot)
        if registers["MODE2"] & OCH:
            self._commit()
        elif not name.startswith(HELD_UNTIL_STOP):
            self._act(self._acting | {name: registers[name]})

    def _read(self, name: str) -> int:
        if name.startswith("EFLAG"):
            first = 8 if name == "EFLAG2" else 0
            return sum(self._sound(first + bit) << bit for bit in range(8))
        if name == "MODE1":
            return self._auto_increment << 5 | self._registers[name]
        return self._registers[name] ^ (0x3F if name == "IREF" and self.misreads_iref else 0)

    def _sound(self, channel: int) -> bool:
        """A flag is 1 only for an output that is fully on and draws its current."""
        modes_allow = not (self._acting["MODE1"] & OSC or self._acting["MODE2"] & EFCLR)
        faulty = channel in self._open or channel in self._flagged
        return modes_allow and self._ldr(channel) == ON and not faulty

    # The outputs

    def _commit(self) -> None:
        old, new = self._acting, dict(self._registers)
        was_blinking, self._blinking = self._blinking, bool(new["MODE2"] & DMBLNK)
        if was_blinking and self._blinking and new["GRPFREQ"] != old["GRPFREQ"]:
            self._look()
            elapsed = self._blink_time()
            self._blink_start = self._circuit.now - elapsed
            if elapsed > (new["GRPFREQ"] + 1) * BLINK_STEP:
                # The counter is past its new end, and must run all the way round.
                self._blink_start += 256 * BLINK_STEP
        if new["GRPPWM"] < old["GRPPWM"] and not self._blinking:
            self._act(new | {"GRPPWM": 0xFF})  # lowering it flashes for one cycle
        self._act(new)

    def _act(self, registers: dict[str, int]) -> None:
        if registers == self._acting:
            return
        self._look()
        self._acting = registers
        self._look()
        if self._rext and self._sinks and self.current_ma > MAX_MILLIAMPS and any(self.outputs):
            self._violate(
                f"an output sinks {self.current_ma:.0f} mA; the datasheet allows {MAX_MILLIAMPS}"
            )

    def _look(self) -> None:
        """A blink may have come and gone since the last look."""
        now, last = self._circuit.now, self._looked_at
        self._in_hindsight = now >= self._blink_start and self._blink_time() < now - last
        super()._look()
        self._in_hindsight, self._looked_at = False, now

    def _ldr(self, channel: int) -> int:
        return self._acting[f"LEDOUT{channel // 4}"] >> 2 * (channel % 4) & 3

    def _blink_time(self) -> float:
        return (self._circuit.now - self._blink_start) % (
            (self._acting["GRPFREQ"] + 1) * BLINK_STEP
        )

    def _group(self) -> float:
        grppwm, grpfreq = self._acting["GRPPWM"], self._acting["GRPFREQ"]
        if not grppwm:
            return 1.0  # reported on real chips, though the datasheet says dark
        if self._acting["MODE2"] & DMBLNK:
            stalled = self._circuit.now < self._blink_start
            lit_for = (grpfreq + 1) * BLINK_STEP * grppwm / 256
            return float(not stalled and (self._in_hindsight or self._blink_time() < lit_for))
        if grpfreq and self._channels == 16:
            return 1.0  # a TLC59116 ignores group dimming unless GRPFREQ is 0
        return grppwm / 256

    def _gain(self, iref: int) -> float:
        bits = f"{iref & 0x3F:06b}"
        d = int(bits[::-1] if self._cc_reversed else bits, 2)
        cm, hc = iref >> 7, iref >> 6 & 1
        return float((1 + hc) * (1 + d / 64) / 4 * 3.0 ** (cm - 1))

    def _light(self) -> list[float]:
        acting, group = self._acting, self._group()
        if acting["MODE1"] & OSC:
            return [0.0] * self._channels
        gain = self._gain(acting["IREF"]) / self._gain(0xFF) if self._sinks else 1
        light = []
        for channel in range(self._channels):
            duty = acting[f"PWM{channel}"] / 256
            by_ldr = {OFF: 0.0, ON: 1.0, PWM: duty, GROUP: duty * group}
            light.append(0.0 if channel in self._hot else gain * by_ldr[self._ldr(channel)])
        return light


class TLC59116(I2CModel):
    _MAP = register_map(16, Register("MODE2", 0, 0xA8), (0xD2, 0xD4, 0xD8, 0xD0), 0xFE, True)
    _ADDRESSES = range(0x60, 0x70)
    _DEFAULT_ADDRESS = 0x60
    _SWRST = 0x6B


class TLC59116F(TLC59116):
    _MAP = register_map(16, Register("MODE2", 0, 0x28), (0xD2, 0xD4, 0xD8, 0xD0), 0xFE, False)


class TLC59108(I2CModel):
    _MAP = register_map(8, Register("MODE2", 0, 0xA8), (0x92, 0x94, 0x98, 0x90), 0x1E, True)
    _ADDRESSES: Sequence[int] = range(0x40, 0x50)
    _DEFAULT_ADDRESS = 0x40
    _SWRST = 0x4B


class TLC59108F(TLC59108):
    _MAP = register_map(8, Register("MODE2", 0, 0x28), (0x92, 0x94, 0x98, 0x90), 0x1E, False)


class TLC59208F(TLC59108):
    _MAP = register_map(8, Register("MODE2", 0x03, 0x2F), (0x92, 0x94, 0x98, 0x90), 0xFE, False)
    _ADDRESSES = (*range(0x10, 0x30), *range(0x50, 0x68), *range(0x70, 0x78))
    _DEFAULT_ADDRESS = 0x20
