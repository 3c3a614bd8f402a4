"""Where an exception happened, which each runtime tells only as text."""

import sys


def line_number(error: BaseException, path: "str | None") -> int:
    """The last line that `error` passed through in that file or in `exec`'s code, or else 0."""
    if sys.implementation.name == "micropython":
        from io import StringIO

        printed = StringIO()
        sys.print_exception(error, printed)  # type: ignore[attr-defined]
        text = printed.getvalue()
    else:
        from traceback import format_exception

        text = "".join(format_exception(error))
    places = text.replace('"%s"' % path, '"<string>"').split('"<string>", line ')[1:]
    return int(places[-1].split()[0].rstrip(",")) if places else 0
