"""Units 5, 6 and 0 are Python's own streams, so that notebooks and contextlib.redirect_stdout see them."""
import sys

_LONGEST_CHARACTER = 4  # bytes in UTF-8


def write(stream_name: str, data: bytes) -> None:
    stream = getattr(sys, stream_name)
    if stream is not None:
        stream.write(data.decode("utf-8", "replace"))
        stream.flush()


def read(capacity: int) -> str:
    return sys.stdin.readline(capacity // _LONGEST_CHARACTER) if sys.stdin is not None else ""
