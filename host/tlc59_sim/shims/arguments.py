"""How the firmware's built-in functions and objects treat what a program gives them."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from operator import index
from typing import Annotated, Any, TypeVar, cast

__tracebackhide__ = True  # The mistake is the caller's. Both pytest and errors.py heed this.

Function = TypeVar("Function", bound=Callable[..., Any])


def _word(value: Any) -> int:
    if not hasattr(value, "__index__"):
        raise TypeError(f"can't convert {type(value).__name__} to int")
    if not -(1 << 31) <= index(value) < 1 << 31:
        raise OverflowError("overflow converting long int to machine word")
    return index(value)


def readable(value: Any) -> bytes:
    return value.encode() if isinstance(value, str) else _view(value).tobytes()


def _writable(value: Any) -> memoryview:
    if _view(value).readonly:
        raise TypeError("object with buffer protocol required, and one that can be written to")
    return _view(value).cast("B")


def _view(value: Any) -> memoryview:
    try:
        return memoryview(value)
    except TypeError:
        raise TypeError("object with buffer protocol required") from None


Readable = Annotated[Any, readable]  # A list is none, a str is, and an array counts in bytes.
Writable = Annotated[Any, _writable]


def _converter(annotation: Any) -> Callable[[Any], Any] | None:
    if annotation is int:
        return _word
    if annotation == int | None:
        return lambda value: None if value is None else _word(value)
    return getattr(annotation, "__metadata__", [None])[0]


def checked(function: Function) -> Function:
    """Convert a function's arguments as its annotations say, or refuse them as a board would.

    An `int` must be whole and fit 32 bits. `Annotated[Any, convert]` goes through `convert`.
    Other arguments pass as they are, and the signature says which can be keywords.
    """
    converters: dict[int | str, Callable[[Any], Any]] = {}  # by position, and by name
    for position, (name, parameter) in enumerate(signature(function).parameters.items()):
        if convert := _converter(parameter.annotation):
            converters[name] = convert
            if parameter.kind != parameter.KEYWORD_ONLY:
                converters[position] = convert

    def converted(key: int | str, value: Any) -> Any:
        return converters[key](value) if key in converters else value

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        keywords = {name: converted(name, value) for name, value in keywords.items()}
        return function(*map(converted, range(len(arguments)), arguments), **keywords)

    return cast(Function, call)


class BuiltIn:
    """It takes no new attributes, so that `pin.value = 1` fails where `pin.value(1)` was meant.

    A program's own subclass takes any, as on a board. A test may still patch a method.
    """

    def __setattr__(self, name: str, value: Any) -> None:
        cls = type(self)
        allowed = name[0] == "_" or callable(value) or type(getattr(cls, name, None)) is property
        if not allowed and cls.__module__.startswith(__package__):
            raise AttributeError(f"can't set attribute '{name}'")
        super().__setattr__(name, value)
