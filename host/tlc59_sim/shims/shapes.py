"""Which pixels make up a shape. Each rounds as MicroPython's `framebuf` does."""

from collections.abc import Iterator

Point = tuple[int, int]


def line(start: Point, end: Point) -> Iterator[Point]:
    """A pixel for each step along the longer axis. A tie goes towards the end."""
    steps = max(abs(end[0] - start[0]), abs(end[1] - start[1]), 1)

    def travelled(distance: int, step: int) -> int:
        nearest = (2 * abs(distance) * step + steps) // (2 * steps)
        return nearest if distance > 0 else -nearest

    for step in range(steps + 1):
        yield (
            start[0] + travelled(end[0] - start[0], step),
            start[1] + travelled(end[1] - start[1], step),
        )


def quarter_ellipse(x_radius: int, y_radius: int) -> list[Point]:
    """The outline's distances from the centre, in one quadrant."""
    if x_radius == y_radius == 0:
        return [(0, 0)]
    return [*_steep_arc(x_radius, y_radius), *((x, y) for y, x in _steep_arc(y_radius, x_radius))]


def _steep_arc(a: int, b: int) -> Iterator[Point]:
    """The ellipse with radii `a` and `b`, from (a, 0) to where it slopes at 45 degrees."""

    def outside(x: int, y: int) -> int:
        return (b * x) ** 2 + (a * y) ** 2 - (a * b) ** 2

    x, y = a, 0
    while b * b * x >= a * a * y:
        yield x, y
        y += 1
        if outside(x, y) + outside(x - 1, y) > 0:
            x -= 1


def polygon(corners: list[Point]) -> Iterator[Point]:
    for start, end in _edges(corners):
        yield from line(start, end)


def filled_polygon(corners: list[Point]) -> Iterator[Point]:
    """What lies between pairs of edges on each row, and the lowest end of every edge."""
    crossings: dict[int, list[int]] = {}
    for start, end in _edges(corners):
        (x, y), (end_x, end_y) = start, end
        if y == end_y:
            yield from line(start, end)
        else:
            yield start if y > end_y else end
        for row in range(min(y, end_y), max(y, end_y)):
            # The firmware counts in 32nds of a pixel, and its divisions round towards zero.
            place = 32 * x + int(32 * (end_x - x) * (row - y) / (end_y - y))
            crossings.setdefault(row, []).append(int((place + 16) / 32))
    for row, columns in crossings.items():
        columns.sort()
        for left, right in zip(columns[::2], columns[1::2], strict=True):
            yield from ((column, row) for column in range(left, right + 1))


def _edges(corners: list[Point]) -> list[tuple[Point, Point]]:
    """Each corner and the one before it. The direction decides a line's ties."""
    return [(corner, corners[number - 1]) for number, corner in enumerate(corners)]
