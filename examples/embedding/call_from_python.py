"""python3 call_from_python.py"""
from pathlib import Path

import numpy

import fortvec

kernels = fortvec.load(Path(__file__).with_name("kernels.f"))
fortvec.common(kernels, "filter").weight = 0.5

x = numpy.array([0.0, 0, 8, 0, 0])
y = numpy.empty_like(x)
kernels.smooth(len(x), x, y)
print("smoothed:", *(f"{value:g}" for value in y))

print(f"area: {kernels.area(lambda t: t * t, 0, 3, 1000):.3f}")

try:
    kernels.smooth(1, x, y)
except fortvec.Stop as stop:
    print("stopped at line", stop.line)
