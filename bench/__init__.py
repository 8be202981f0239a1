"""The benchmarks. scripts/bench runs them, and docs/benchmarks.md gives the method."""
