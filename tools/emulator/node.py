"""An RP2350 or RP2040, emulated by rp2350js in a Node process that takes turns with this one.

The process sends a line of events and waits. We play them on the bench, and answer the last.
"""

import json
import os
import subprocess
import sys
from base64 import b64decode, b64encode
from pathlib import Path
from typing import Any

from tlc59_sim.emulator.pins import Pins

RUNNER = Path(__file__).parent / "rp2350js/run.js"
MODULES = Path(sys.prefix, "node/node_modules")


class NodeBoard:
    def __init__(self, chip: str, pins: Pins) -> None:
        if not (MODULES / "rp2350js").exists():
            raise RuntimeError("rp2350js is missing: `make test-firmware` installs it, with npm")
        self.unsent, self.received = bytearray(), bytearray()
        self.connected = False
        self.faults: list[str] = []
        self.nanos = 0.0
        self._pins = pins
        self._flash: list[tuple[int, str]] = []
        self._node = subprocess.Popen(
            ["node", RUNNER, chip],
            env=os.environ | {"NODE_PATH": str(MODULES)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )

    def write_flash(self, offset: int, data: bytes) -> None:
        self._flash.append((offset, b64encode(data).decode()))

    def boot(self) -> None:
        """It boots when it is first run."""

    def run(self, until: float) -> None:
        """Run to that time, or less far."""
        message: dict[str, object]
        message = {"until": until, "typed": b64encode(self.unsent).decode(), "flash": self._flash}
        self.unsent.clear()
        self._flash = []
        while True:
            for kind, now, *details in self._exchange(message):
                self.nanos = now
                answer = None
                if kind == "paused":
                    self.connected, printed = details
                    self.received += b64decode(printed)
                    return
                if kind == "fault":
                    self.faults += details
                else:
                    answer = getattr(self._pins, kind)(now, *details)
            message = {"answer": answer}

    def follow_wires(self) -> None:
        """Every message carries the wires' levels."""

    def close(self) -> None:
        self._node.kill()
        self._node.communicate()

    def _exchange(self, message: dict[str, object]) -> list[list[Any]]:
        assert self._node.stdin and self._node.stdout
        levels = sum(wire.level << gpio for gpio, wire in self._pins.wires.items())
        self._node.stdin.write(json.dumps(message | {"levels": levels}).encode() + b"\n")
        self._node.stdin.flush()
        if line := self._node.stdout.readline():
            return json.loads(line)
        raise RuntimeError(f"the firmware crashed; it last said {bytes(self.received)!r}")
