"""Drivers for Texas Instruments' TLC59 LED sinks.

The names in `__all__` are the public interface, and the modules behind them are private. Each name
loads on first use, so a program pays only for the chip that it has.

`tlc59.basic` has one small file for each chip family, which needs none of this.
"""

__version__ = "0.2.0"

# A board keeps the folder as `sys.path` gave it, and after `os.chdir()` a relative one is lost.
if isinstance(__path__, str) and __path__[0] != "/" and not __path__.startswith(".frozen"):
    __path__ = __import__("os").getcwd().rstrip("/") + "/" + __path__

# The names are keywords, as a board's `dir()` and Tab know only names that have been in code.
_MODULES = dict(
    TLC59108="i2c.parts",
    TLC59116="i2c.parts",
    TLC59108F="i2c.open_drain",
    TLC59116F="i2c.open_drain",
    TLC59208F="i2c.open_drain",
    TLC5928="chain.tlc59281_kin",
    TLC59281="chain.tlc59281",
    TLC59282="chain.tlc59281_kin",
    TLC59283="chain.tlc59281_kin",
    TLC59281Matrix="chain.matrix",
    TLC59482="chain.tlc59482",
    BitBangLink="links.bitbang",
    SPILink="links.spi",
    SharedSPILink="links.shared",
    PIOLink="links.pio",
    open_i2c="i2c.bus",
    Bank="adapters.bank",
    Broadcast="i2c.broadcast",
    Pixels="adapters.pixels",
    Display="adapters.display",
    Fader="adapters.fader",
    gamma_table="adapters.gamma",
    count_chips="chain.read_back",
    scan="i2c.discovery",
)
__all__ = list(_MODULES)


def __getattr__(name: str) -> object:
    """Load a public name, the first time that it is used."""
    if name not in _MODULES:
        raise AttributeError(name)
    from .loader import import_name

    globals()[name] = import_name(name, _MODULES[name])
    return globals()[name]


if not isinstance(__path__, str):  # Only CPython calls this, so a board is spared it.

    def __dir__() -> list[str]:
        return __all__ + ["__version__"]
