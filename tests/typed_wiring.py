"""wiring.py as people type it, and what every runtime must make of it."""

PANEL = dict(part="TLC59116", scl=7, sda=6)
LAMPS = dict(part="TLC59281", sin=3, sclk=2, lat=5, blank=8)
SIGN = dict(LAMPS, part="TLC59281Matrix")
PLAIN = f"CHIPS = [{LAMPS}]\n".encode()


def listing(entry, without="", **changes):
    entry = {key: value for key, value in (entry | changes).items() if key != without}
    return f"CHIPS = [{entry}]\n".encode()


# Each file, and the one entry that it means.
UNDERSTOOD = [
    (f"import sys\nsys.modules[__name__].CHIPS = [{PANEL}]\n".encode(), PANEL),
    (listing(PANEL, part="tlc59116"), PANEL),
    (listing(PANEL, part=" TLC 59116-Q1"), PANEL),
    (listing(PANEL, part=59116), PANEL),
    (listing(LAMPS, part="tlc5928"), dict(LAMPS, part="TLC5928")),
    (listing(LAMPS, link="spi"), dict(LAMPS, link="SPILink")),
    (listing(LAMPS, link="bit-bang"), dict(LAMPS, link="BitBangLink")),
    (listing(PANEL, scl="7", sda="GP6", address="0x61"), dict(PANEL, address=0x61)),
    (listing(PANEL, "scl", SCL="gpio07", addr="97"), dict(PANEL, address=0x61)),
    (listing(PANEL, keep="False", brightness="0.5"), dict(PANEL, keep=False, brightness=0.5)),
    (listing(LAMPS, "sin", mosi=3, baudrate=1e6, chips="2"), dict(LAMPS, baudrate=10**6, chips=2)),
    (listing(LAMPS, blank="None"), dict(LAMPS, blank=None)),
    (listing(LAMPS, blank=False, sout="no"), dict(LAMPS, blank=None, sout=None)),
    (listing(PANEL, reset="False"), dict(PANEL, reset=None)),
    (listing(LAMPS, lat=0, blank="1"), dict(LAMPS, lat=0, blank=1)),
    (listing(SIGN, rows=False), dict(SIGN, rows=[])),
    (listing(SIGN, rows="15-16", row_on="1"), dict(SIGN, rows=[15, 16], row_on=1)),
    (
        listing(SIGN, row_address=("15", 16, 17), height=7, row_delay_us=5),
        dict(SIGN, row_address=[15, 16, 17], height=7, row_delay_us=5),
    ),
    (f"CHIPS = [{LAMPS}],".encode(), LAMPS),
    (f"CHIPS = {LAMPS}".encode(), LAMPS),
    (f"CHIPS = dict(lamps={LAMPS}).values()".encode(), LAMPS),
    (listing(LAMPS, link=None), LAMPS),
    (listing(PANEL, keep="yes"), dict(PANEL, keep=True)),
    (f"CHIPS = [dict({SIGN}, rows=reversed(range(15, 17)))]".encode(), dict(SIGN, rows=[16, 15])),
    (PLAIN.replace(b"CHIPS", b"chips"), LAMPS),
    (b"\xef\xbb\xbf" + PLAIN, LAMPS),
    (b"\xef\xbb\xbf# mine\r\n" + PLAIN.replace(b"\n", b"\r\n"), LAMPS),
    (b"# 470 \xb5F, saved by an old Notepad\n" + PLAIN, LAMPS),
]

# Each file whose entry cannot be used, and how its line goes on after "wiring.py".
REPORTED = [
    (listing(PANEL, "scl", slc=7), ", entry 1 (TLC59116): there is no key slc: did you mean scl?"),
    (listing(PANEL, "sda"), ", entry 1 (TLC59116): sda is missing"),
    (listing(PANEL, "part"), ", entry 1: part is missing: it must be one of TLC59108, "),
    (listing(PANEL, part="TLC5940"), ", entry 1: part must be one of TLC59108, "),
    (listing(PANEL, address=0xC0), ", entry 1 (TLC59116): address must be 0x60 to 0x6f, not 0xc0,"),
    (listing(PANEL, address="60"), ", entry 1 (TLC59116): address must be 0x60 to 0x6f, not 0x3c"),
    (listing(PANEL, address="6A"), ", entry 1 (TLC59116): address must be a number"),
    (listing(LAMPS, link="uart"), ", entry 1 (TLC59281): link must be one of BitBangLink, "),
    (listing(LAMPS, blank=99), ", entry 1 (TLC59281): blank: this board has no pin 99"),
    (listing(LAMPS, blank=5), ", entry 1 (TLC59281): lat and blank are both on pin 5"),
    (listing(LAMPS, lat=False), ", entry 1 (TLC59281): lat is missing"),
    (listing(PANEL, scl=True), ", entry 1 (TLC59116): scl must be a pin, not True"),
    (listing(SIGN, blank="yes"), ", entry 1 (TLC59281Matrix): blank must be a pin, not 'yes'"),
    (listing(SIGN, rows=True), ", entry 1 (TLC59281Matrix): rows must be their pins"),
    (listing(SIGN, rows=[False, 1]), ", entry 1 (TLC59281Matrix): rows must be a pin, not False"),
    (listing(SIGN, rows=[15, "None"]), ", entry 1 (TLC59281Matrix): rows must be their pins"),
    (listing(SIGN, row_address=(0, True)), ", entry 1 (TLC59281Matrix): row_address must be a pin"),
    (listing(LAMPS, chips=0), ", entry 1 (TLC59281): chips must be a whole number from 1, not 0"),
    (listing(SIGN, rows=8), ", entry 1 (TLC59281Matrix): rows must be their pins"),
    (listing(SIGN, rows=[15], row_on=2), ", entry 1 (TLC59281Matrix): row_on must be 0 or 1"),
    (listing(SIGN, rows=[15], rows_on=1), ", entry 1 (TLC59281Matrix): there is no key rows_on"),
    (listing(SIGN, rows=[15], row_address=[16]), ", entry 1 (TLC59281Matrix): give rows or row_"),
    *(
        (listing(SIGN, **keys), ", entry 1 (TLC59281Matrix): a TLC59281Matrix takes no ")
        for keys in (
            dict(row_addr=(15, 16)),
            dict(row_pins=(15, 16)),
            dict(address=(15, 16)),
            dict(rows=(15, 16), active_high=True),
        )
    ),
    (listing(SIGN, link="spi"), ", entry 1 (TLC59281Matrix): link must be PIOLink"),
    (b"CHIPS = ['TLC59116']", ", entry 1: it must be a dict"),
    (b"", ": it must set CHIPS"),
    (b"\nCHIPS = [dict(part=TLC59116)]", ", near line 2: name 'TLC59116' is not defined"),
    (b"\n\nCHIPS = [dict(scl=7 sda=6)]\n", ", near line 3: check its commas"),
    (b"\xef\xbb\xbf\nCHIPS = [lamps]", ", near line 2: name 'lamps' is not defined"),
    (PLAIN.decode().encode("utf-16"), ": it is not UTF-8 text"),
]
# Each file, the rest of its line, and the entry that is used in spite of it.
IGNORED = [
    (
        listing(LAMPS, link="BitBangLink", baudrate=100_000),
        ", entry 1 (TLC59281): a BitBangLink takes no baudrate (the key is ignored)",
        dict(LAMPS, link="BitBangLink"),
    ),
    (
        listing(PANEL, adress=0x61),
        ", entry 1 (TLC59116): there is no key adress: did you mean address? (the key is ignored)",
        PANEL,
    ),
    (listing(PANEL, keep="sure"), ", entry 1 (TLC59116): keep must be ", dict(PANEL, keep=True)),
    (
        listing(PANEL, reset=True),
        ", entry 1 (TLC59116): reset must be a pin, not True (the key is ignored)",
        PANEL,
    ),
    (listing(LAMPS, gsclk=14), ", entry 1 (TLC59281): a TLC59281 takes no gsclk", LAMPS),
]
# Each file, the start of what is printed, and the entries.
CASES = [
    *((source, "", [entry]) for source, entry in UNDERSTOOD),
    *((source, "wiring.py" + line, []) for source, line in REPORTED),
    *((source, "wiring.py" + line, [entry]) for source, line, entry in IGNORED),
]


def assert_read_as_expected(case, printed, entries):
    source, line, expected = case
    assert printed.startswith(line) and printed.count("\n") == bool(line), (source, printed)
    assert [sorted(map(repr, entry.items())) for entry in entries] == [
        sorted(map(repr, entry.items())) for entry in expected
    ], source
