"""The Python package beside the real Dask and IPython, which scripts/test does not install."""
import os
import tempfile
import unittest

import distributed
import numpy
from IPython.core.interactiveshell import InteractiveShell

import fortvec

SOURCE = """
double precision function weighted(n, x)
  double precision x(n), weight
  common /setup/ weight
  weighted = weight * sum(x)
  if (n == 0) stop 5
end
"""


class Neighbours(unittest.TestCase):
    def test_a_kernel_is_mapped_over_two_workers(self):
        module = fortvec.compile(SOURCE)
        fortvec.common(module, "setup").weight = 2
        sizes = range(1, 9)
        with tempfile.TemporaryDirectory() as folder, distributed.LocalCluster(
                n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0",
                local_directory=folder) as cluster, distributed.Client(cluster) as client:
            results = client.map(module.weighted, sizes, [numpy.ones(n) for n in sizes])
            self.assertEqual(client.gather(results), [2 * n for n in sizes])
            with self.assertRaises(fortvec.Stop) as caught:
                client.submit(module.weighted, 0, numpy.ones(1)).result()
            self.assertEqual(caught.exception.code, 5)

    def test_the_cell_magic(self):
        with tempfile.TemporaryDirectory() as folder:
            os.environ["IPYTHONDIR"] = folder
            shell = InteractiveShell.instance()
            shell.run_cell("%load_ext fortvec")
            shell.run_cell("%%fortvec --check-bounds\nfunction twice(x)\n  twice = 2 * x\nend")
            self.assertEqual(shell.run_cell("twice(21)").result, 42)
            shell.history_manager.enabled = False
            shell.atexit_operations()


if __name__ == "__main__":
    unittest.main()
