"""The one-file drivers' times, beside their peers', and beside the package's on the same bus."""

from collections.abc import Iterator

from .measure import Run

PARTS = ("TLC59116", "TLC59281", "TLC59482")
WAYS = {
    "TLC59116": "TLC59116, 1 MHz",
    "TLC59281": "3 TLC59281s, 1 MHz",
    "TLC59482": "3 TLC59482s, 4 MHz",
    "GPIOs": "3 TLC59482s, GPIOs",
}
CALLS = {
    "store": "Store",
    "read": "Read",
    "store slice": "`d[:] = list`",
    "read slice": "`d[:]`",
    "fill": "`fill`",
    "frame": "`show()`",
    "switch": "A store, shown",
}


def _play(run: Run, scene: str) -> None:
    run.play(scene, module="basic_on_board")


def _microseconds(run: Run, call: str, who: str) -> float:
    """The time of one call. The shortest kinds were timed in a loop of 16."""
    time = run.times[f"{call} {who}"]
    return (time - run.times["loop"]) / 16 if call in ("store", "read", "switch") else time


def basic_peers(run: Run) -> Iterator[tuple[str, ...]]:
    """A table of the one-file drivers against Adafruit's."""
    for scene in ("peers()", "peer_on_i2c()", *(f"driver('one file', {p!r})" for p in PARTS)):
        _play(run, scene)
    yield "One file, against a peer", "Ratio", "µs"
    rows = [(call, part, "adafruit_tlc5947") for call in ("store", "read") for part in PARTS]
    rows += [("switch", "TLC59116", "adafruit_pca9685"), ("switch", "TLC59281", "adafruit_74hc595")]
    for call, part, peer in rows:
        ours, theirs = (_microseconds(run, call, who) for who in ("one file " + part, peer))
        what = f"{part}: {CALLS[call].lower()} / {peer}'s"
        yield what, f"{ours / theirs:.2f}", f"{ours:,.0f} / {theirs:,.0f}"


def basic(run: Run) -> Iterator[tuple[str, ...]]:
    """A table of the one-file drivers against the package's, on the user's own bus at one rate."""
    yield "One file / package, µs", *CALLS.values()
    for way, title in WAYS.items():
        both = "one file", "package"
        for who in both:
            _play(run, f"driver({who!r}, {way!r})")
        pairs = ([_microseconds(run, call, f"{who} {way}") for who in both] for call in CALLS)
        yield title, *(f"{small:,.0f} / {full:,.0f}" for small, full in pairs)
