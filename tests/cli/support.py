"""What the tests of the commands share."""

import os
import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path

FORTVEC = str(Path(os.environ["FORTVEC"]).resolve())
ROOT = Path(__file__).resolve().parents[2]


class CommandTest(unittest.TestCase):
    """Runs fortvec in a folder of its own."""

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, text):
        (self.folder / name).write_text(textwrap.dedent(text).lstrip("\n"))
        return name

    def fortvec(self, *words, status=0, **options):
        result = subprocess.run([FORTVEC, *map(str, words)], cwd=self.folder, capture_output=True, text=True,
                                timeout=600, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result
