"""An object that only acts like a pin or a bus, such as a port expander's pin."""


def check_methods(thing: object, methods: str, rule: str) -> None:
    """Raise TypeError, starting with `rule`, if a stand-in for a pin or a bus lacks a method."""
    for method in methods.split():
        if not hasattr(thing, method):
            raise TypeError("%s, not %r: it has no %s()" % (rule, thing, method))


class Key:
    """A stand-in as a dict's key. Two are equal if the stand-ins are, which may have no hash."""

    def __init__(self, thing: object) -> None:
        self.thing = thing

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and self.thing == other.thing

    def __hash__(self) -> int:
        return 0
