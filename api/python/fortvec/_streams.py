"""Units 5, 6 and 0 are Python's own streams, so that notebooks and contextlib.redirect_stdout see them."""
import codecs
import sys

_LONGEST_CHARACTER = 4  # bytes in UTF-8
# A character may be cut between two writes.
_DECODERS = {name: codecs.getincrementaldecoder("utf-8")("replace") for name in ("stdout", "stderr")}


def write(stream_name: str, data: bytes) -> None:
    stream = getattr(sys, stream_name)
    if stream is not None:
        stream.write(_DECODERS[stream_name].decode(data))
        stream.flush()


def read(capacity: int) -> str:
    return sys.stdin.readline(capacity // _LONGEST_CHARACTER) if sys.stdin is not None else ""
