"""A scanned board's usual wiring, and what its light says about the levels."""

LINK = dict(sin=3, sclk=2, lat=5)
BLANK, FIRST_ROW = 4, 6


def board_of(chips=2, rows=8, row_on=0):
    """The keywords that the model and the driver share."""
    return dict(blank=BLANK, rows=range(FIRST_ROW, FIRST_ROW + rows), chips=chips, row_on=row_on)


def decoded_board(height, chips=1):
    """The same for a board whose rows are behind a decoder."""
    lines = range(FIRST_ROW, FIRST_ROW + max(1, (height - 1).bit_length()))
    return dict(blank=BLANK, row_address=lines, height=height, chips=chips)


def error_in(light, levels):
    """The furthest that any LED is from its level, in levels, by the scale of the brightest."""
    if any(bool(lit) != bool(level) for lit, level in zip(light, levels, strict=True)):
        return float("inf")
    scale = max(levels) / max(light) if any(levels) else 0
    return max(abs(lit * scale - level) for lit, level in zip(light, levels, strict=True))
