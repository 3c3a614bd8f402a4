"""Answers for someone who is finding their way: what `dir()` lists, and what to install."""

_PACKAGES = (  # by how the name of a module begins
    ("i2c", "package-i2c.json"),
    ("chain.tlc59482", "package-tlc59482.json"),
    ("chain.read_back", "package-tlc59281.json or package-tlc59482.json"),
    ("chain", "package-tlc59281.json"),
    ("links", "package-tlc59281.json or package-tlc59482.json"),
)


def attribute_names(thing: object) -> list[str]:
    """Return what `dir(thing)` should, for a class's `__dir__`.

    Left to itself, a board's `dir()` reads every property, and some of ours use the bus. An
    editor's inspector reads every name that is listed, so none of those may raise.
    """
    names = set(dir(type(thing))) | set(thing.__dict__)
    names -= {"__bases__", "__name__"}  # Only the class has these.
    try:
        getattr(thing, "current_ma", None)
    except ValueError:  # The driver was not given `rext`.
        names.remove("current_ma")
    return sorted(names)


def explain_missing(name: str, module: str, error: Exception) -> Exception:
    """Return the error to raise for a public name whose module could not be imported."""
    if "module named 'tlc59." in str(error):
        for start, package in _PACKAGES:
            if module.startswith(start):
                return ImportError("%s is not installed: mip install tlc59's %s" % (name, package))
    # A copy to a full flash leaves a file out, or leaves it empty.
    for words in ("module named 'tlc59.", "import name", "module' object has no", "module 'tlc59."):
        if words in str(error):
            return ImportError("tlc59 is incomplete, so install it again: %s" % error)
    return error
