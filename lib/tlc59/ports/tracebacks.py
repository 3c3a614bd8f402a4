"""Where an exception happened, which each runtime tells only as text."""

import sys


def line_number(error: BaseException) -> int:
    """The last line of code given to `exec` that `error` passed through, or 0 if there is none."""
    if sys.implementation.name == "micropython":
        from io import StringIO

        printed = StringIO()
        sys.print_exception(error, printed)  # type: ignore[attr-defined]
        text = printed.getvalue()
    else:
        from traceback import format_exception

        text = "".join(format_exception(error))
    places = text.split('"<string>", line ')[1:]
    return int(places[-1].split()[0].rstrip(",")) if places else 0
