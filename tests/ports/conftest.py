"""Boards that the shims do not play, as far as the ports can tell them apart."""

import sys
from collections import defaultdict
from types import SimpleNamespace

import pytest


@pytest.fixture
def play(bench):
    """Give the board another microcontroller's name, until the bench ends."""

    def rename(mcu):
        sys.implementation._machine = "Some board with " + mcu
        if "machine" in sys.modules:
            sys.modules["machine"].mem32 = defaultdict(int)  # its registers are elsewhere

    return rename


@pytest.fixture
def linux(bench, monkeypatch):
    """The ports see a Linux board, while Blinka itself still runs on the shim.

    It gives a list of the functions that would run at exit, the last one first.
    """
    at_exit = []
    monkeypatch.setattr("atexit.register", at_exit.append)
    busio = SimpleNamespace(**vars(sys.modules["busio"]))
    busio.detector = SimpleNamespace(board=SimpleNamespace(any_embedded_linux=True))
    sys.modules["busio"] = busio
    return at_exit
