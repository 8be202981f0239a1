// c++ -std=c++20 call_from_cpp.cpp $(pkg-config --cflags --libs fortvec) && ./a.out kernels.f
#include <cstdio>
#include <fortvec.hpp>
#include <vector>

int main(int count, char** words) try {
  const fortvec::Module kernels = fortvec::load({count > 1 ? words[1] : "kernels.f"});
  kernels.common<double>("filter", "weight")[0] = 0.5;

  const std::vector<double> x{0, 0, 8, 0, 0};
  std::vector<double> y(x.size());
  kernels["smooth"](5, x, y);
  std::printf("smoothed: %g %g %g %g %g\n", y[0], y[1], y[2], y[3], y[4]);

  std::printf("area: %.3f\n", kernels["area"].call<double>([](double t) { return t * t; }, 0.0, 3.0, 1000));

  try {
    kernels["smooth"](1, x, y);
  } catch (const fortvec::Error& error) {
    std::printf("stopped at line %d\n", error.line);
  }
} catch (const fortvec::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
