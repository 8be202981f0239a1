"""seeds.py TARGET FOLDER: writes a fuzz target's first inputs, which come from the test programs."""
import re
import sys
from pathlib import Path

PROGRAMS = sorted((Path(__file__).parents[1] / "programs").rglob("*.f*"))
ITEMS = [bytes([0, 1, 3, 4, 5]), bytes([1, 2, 6]), bytes([0, 7, 8, 9]), bytes([3, 10])]


def quoted(text):
    return [single or double for single, double in re.findall(rb"'([^'\n]+)'|\"([^\"\n]+)\"", text)]


def seeds(target):
    if target == "source":
        return [path.read_bytes() for path in PROGRAMS]
    texts = [path.read_bytes() for path in PROGRAMS if path.parent.name == "io"]
    data = [b"\n".join(quoted(line)) for text in texts for line in text.replace(b"&\n", b"").splitlines()]
    if target == "list_input":
        return [items + b"\n" + records for records in data if records for items in ITEMS]
    formats = [form for text in texts for form in quoted(text) + re.findall(rb"FORMAT (.*)", text)
               if form[:1] == b"("]
    return [form + b"\n" + items + b"\n 1 2 -3.5E+1 .TRUE.\n12345" for form in formats for items in ITEMS]


if __name__ == "__main__":
    folder = Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(sys.argv[1])):
        (folder / f"seed{number}").write_bytes(seed)
