"""Which channels `Pixels` uses, if it is given `channels` or its driver has rows."""

from array import array

from .checks import check_index

if False:  # for type checkers: a board has no typing module
    from collections.abc import Iterable, Sequence
    from typing import SupportsIndex


def pixel_outputs(
    channels: "Iterable[SupportsIndex] | None", count: int, parts: int, row_starts: "Sequence[int]"
) -> "Sequence[int]":
    """Return `channels`, checked. For None, return those in order whose pixel spans no two rows.

    Args:
        channels: What the user gave.
        count: The driver's number of channels.
        parts: The number of channels in a pixel.
        row_starts: The channels at which the driver's rows begin and end.
    """
    if channels is not None:
        outputs = array("I", [check_index(channel, count) for channel in channels])
        if len(set(outputs)) < len(outputs) or len(outputs) % parts:
            raise ValueError(f"channels must list {parts} different outputs for each pixel")
        return outputs
    edges = [0] + list(row_starts) + [count]
    if all(edge % parts == 0 for edge in edges if edge < count):
        return range(count - count % parts)  # No channel is skipped, which is quicker to store.
    outputs = array("I")
    for start, end in zip(edges, edges[1:]):
        spare = (end - start) % parts
        outputs.extend(array("I", range(start, end - spare)))
    return outputs
