/* cc call_from_c.c $(pkg-config --cflags --libs fortvec) && ./a.out kernels.f */
#include <fortvec.h>
#include <stdio.h>
#include <stdlib.h>

static void check(fortvec_error* error) {
  if (error == NULL) return;
  fprintf(stderr, "%s\n", error->message);
  exit(1);
}

static double square(const double* x) { return *x * *x; }

int main(int count, char** words) {
  fortvec_program* program = fortvec_program_new();
  fortvec_module* module = NULL;
  check(fortvec_add_file(program, count > 1 ? words[1] : "kernels.f"));
  check(fortvec_compile(program, &module));
  fortvec_program_free(program);

  double* weight = fortvec_common_address(module, fortvec_find_common(module, "filter"));
  *weight = 0.5;

  /* A checked call. */
  const fortvec_procedure* smooth = fortvec_find_procedure(module, "smooth");
  int32_t n = 5;
  double x[] = {0, 0, 8, 0, 0};
  double y[5];
  const fortvec_value arguments[] = {fortvec_ints(&n, 1), fortvec_doubles(x, 5), fortvec_doubles(y, 5)};
  check(fortvec_call(module, smooth, arguments, 3, NULL));
  printf("smoothed: %g %g %g %g %g\n", y[0], y[1], y[2], y[3], y[4]);

  /* A plain pointer, as to code from gfortran. */
  typedef double Area(double (*)(const double*), double*, double*, int32_t*);
  Area* area = (Area*)fortvec_function_pointer(module, fortvec_find_procedure(module, "area"));
  double from = 0;
  double to = 3;
  int32_t steps = 1000;
  printf("area: %.3f\n", area(square, &from, &to, &steps));
  check(fortvec_take_error(module));

  /* STOP ends the call, not the process. */
  n = 1;
  fortvec_error* error = fortvec_call(module, smooth, arguments, 3, NULL);
  if (error != NULL && error->status == FORTVEC_STOPPED) printf("stopped at line %d\n", error->line);
  fortvec_error_free(error);

  fortvec_module_free(module);
  return 0;
}
