"""Runs the fortvec commands that the README and the tutorial show.

In a `console` block, a command follows `$ `, and each line after it must be in what the command prints.
A line `...` stands for what is left out. Where the block is marked `console varies`, numbers may differ.
"""

import re
import shlex
import unittest

from support import ROOT, CommandTest

BLOCK = re.compile(r"^```(sh|console)( varies)?\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"(?:\$ )?(?:scripts/|build/)?fortvec (.*)")


def examples(page):
    """Each command's words, the lines shown after it, and whether their numbers vary."""
    for language, varies, block in BLOCK.findall((ROOT / page).read_text()):
        found = []
        for line in block.replace("\\\n", "").splitlines():
            if command := COMMAND.fullmatch(line):
                found.append((shlex.split(command[1], comments=True), [], bool(varies)))
            elif found and language == "console" and line.strip() != "...":
                found[-1][1].append(line)
        yield from found


def plain(text, varies):
    """Without the layout and, if they vary, without numbers, units of time and the instruction set."""
    if varies:
        text = re.sub(r"avx512|avx2|sse2|\d[\d,.]*( [num]?s\b)?", "#", text)
    return " ".join(text.split())


class Manual(CommandTest):
    def check(self, page):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        found = list(examples(page))
        self.assertTrue(found)
        for words, shown, varies in found:
            with self.subTest(command=shlex.join(words)):
                result = self.fortvec(*words)
                for line in shown:
                    self.assertIn(plain(line, varies), plain(result.stdout + result.stderr, varies))

    def test_readme(self):
        self.check("README.md")

    def test_tutorial(self):
        self.check("docs/tutorial.md")


if __name__ == "__main__":
    unittest.main()
