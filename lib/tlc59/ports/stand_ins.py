"""Checking an object that only acts like a pin or a bus, such as a port expander's pin."""


def check_methods(thing: object, methods: str, rule: str) -> None:
    """Raise TypeError, starting with `rule`, if a stand-in for a pin or a bus lacks a method."""
    for method in methods.split():
        if not hasattr(thing, method):
            raise TypeError("%s, not %r: it has no %s()" % (rule, thing, method))
