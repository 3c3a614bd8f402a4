"""Drivers for Texas Instruments' TLC59 LED sinks.

The names in `__all__` are the public interface, and the modules behind them are private. Each name
loads on first use, so a program pays only for the chip that it has.

`tlc59.basic` has one small file for each chip family, which needs none of this.
"""

__version__ = "0.1.0"

# What each name needs, with every module after all those that it imports, and the name's own last.
# They are imported one after another, so that no import runs inside another. That would take more
# stack than a thread has on an ESP32.
_PORTS = "ports.boards "
_BASICS = _PORTS + "ports.interpreter ports.buffers repl turn "
_DRIVER = _BASICS + "channel driver "
_LOOPS = _DRIVER + "loops "
_LINK = _BASICS + "links.claim links.base "
_OWN_PINS = _LINK + "links.own_pins "
_CHAIN = _LOOPS + _LINK + "chain.base "
_MATRIX = "links.pio chain.matrix_programs chain.matrix_rows chain.matrix_timing "
_SENDER = _PORTS + "i2c.registers i2c.sender "
_I2C = _DRIVER + _SENDER + "each i2c.settings i2c.compose i2c.chip i2c.driver "
_I2C_PARTS = _I2C + "i2c.parts"
_ON_OFF_PARTS = _CHAIN + "chain.tlc59281"

# The names are keywords, as a board's `dir()` and Tab know only names that have been in code.
_MODULES = dict(
    TLC59108=_I2C_PARTS,
    TLC59116=_I2C_PARTS,
    TLC59108F=_I2C_PARTS,
    TLC59116F=_I2C_PARTS,
    TLC59208F=_I2C_PARTS,
    TLC5928=_ON_OFF_PARTS,
    TLC59281=_ON_OFF_PARTS,
    TLC59282=_ON_OFF_PARTS,
    TLC59283=_ON_OFF_PARTS,
    TLC59281Matrix=_CHAIN + _OWN_PINS + _MATRIX + "chain.matrix",
    TLC59482=_CHAIN + "chain.tlc59482",
    BitBangLink=_OWN_PINS + "links.bitbang",
    SPILink=_OWN_PINS + "links.spi",
    SharedSPILink=_LINK + "links.shared",
    PIOLink=_OWN_PINS + "links.pio",
    open_i2c=_PORTS + "ports",
    Bank=_DRIVER + "canvas each group bank",
    Broadcast=_I2C + "canvas group i2c.broadcast",
    Pixels=_LOOPS + "canvas gamma pixels",
    Display=_LOOPS + "canvas gamma display",
    gamma_table="gamma",
    count_chips=_CHAIN + "chain.count",
    scan=_SENDER + "i2c.discovery",
)
__all__ = list(_MODULES)

_last_name_asked = ""
_names_that_dir_will_ask: "list[str]" = []


def __getattr__(name: str) -> object:
    """Load a public name, the first time that it is used."""
    if _dir_is_asking(name):
        return None
    if name not in _MODULES:
        raise AttributeError(name)
    __import__("tlc59.checks")  # The next import needs it.
    from .ports import tidy_heap_before_importing

    for path in _MODULES[name].split():
        tidy_heap_before_importing("tlc59." + path)
        module = __import__("tlc59." + path, None, None, (name,))
    globals()[name] = getattr(module, name)
    return globals()[name]


def __dir__() -> "list[str]":
    """Only CPython calls this."""
    return __all__ + ["__version__"]


def _dir_is_asking(name: str) -> bool:
    """Whether a board's `dir(tlc59)` is asking for this public name, and needs no real answer.

    A board makes `dir()` by asking once for every name that it knows, which would load the whole
    package. Near the start it asks for "<module>" and then "_", as no program does.
    """
    global _last_name_asked
    try:
        name_before, _last_name_asked = _last_name_asked, name
        if name_before == "<module>" and name == "_":
            _names_that_dir_will_ask[:] = [each for each in __all__ if each not in globals()]
        if name in _names_that_dir_will_ask:
            _names_that_dir_will_ask.remove(name)
            return True
        return False
    except KeyboardInterrupt:
        _names_that_dir_will_ask.clear()
        raise
