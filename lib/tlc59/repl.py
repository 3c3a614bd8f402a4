"""Making `dir()` useful on a board."""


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
