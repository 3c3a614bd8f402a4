"""Where `Pixels` puts its levels if the driver offers no frame, as a `Bank` does not."""

from .canvas import new_levels

if False:  # for type checkers: a board has no typing module
    from collections.abc import Sequence

    from .canvas import Canvas


class Draft:
    """A level for each of `outputs`, on its way to the driver. A pixel has `parts` of them."""

    def __init__(self, canvas: "Canvas", outputs: "Sequence[int]", parts: int) -> None:
        self.levels = new_levels(len(outputs), canvas.wide)
        self._canvas = canvas
        self._outputs = outputs
        self._parts = parts
        self._in_order = isinstance(outputs, range)

    def check_open(self, first: int, count: int) -> None:
        """Raise ValueError if the driver of any of `count` pixels from `first` is closed."""
        try:
            self._canvas.check_open()
        except ValueError:
            # Perhaps only one member of a bank is closed. Reading one of its channels raises.
            for i in range(first * self._parts, (first + count) * self._parts):
                self._canvas.leds[self._outputs[i]]

    def put(self, first: int, count: int) -> None:
        """Pass the levels of `count` pixels from `first` on to the driver."""
        first *= self._parts
        count *= self._parts
        if self._in_order and count > self._parts:  # For one pixel, stores are quicker.
            self._canvas.put(first, self.levels, first, count)
        else:
            for i in range(first, first + count):
                self._canvas.store(self._outputs[i], self.levels[i])
