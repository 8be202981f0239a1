// The conditions under which two accesses touch the same byte.
#pragma once

#include <optional>
#include <vector>

#include "analysis/dependence/addresses.hpp"
#include "analysis/dependence/iteration_model.hpp"

namespace fortvec::analysis::dependence {

class EquationBuilder {
 public:
  // What is assumed goes into `assumptions`. With none, only the declarations are trusted.
  EquationBuilder(const LoopBody& body, const Surroundings& around, Symbolic& symbolic, IterationModel& model,
                  std::vector<Assumption>* assumptions);

  // Necessary conditions, with `first` at the first moment and `second` at the second. Loop bounds are not
  // among them. Nothing if the two never meet.
  std::optional<LinearSystem> equate(int first, int second);

 private:
  // What has been worked out about one access.
  struct Shape {
    std::vector<std::optional<Form>> subscripts;
    std::vector<std::optional<ColumnFit>> fits;
    std::optional<bool> leaves_array;
  };

  IterationSpace space_of(int access) const;
  const std::vector<std::optional<Form>>& subscripts_of(int access);
  const ColumnFit& fit_of(int access, int dimension);
  bool moves_after(int access, int dimension) const;
  bool strays(int access);
  void assume(const Assumption& assumption);

  bool equate_subscripts(LinearSystem& system);
  void equate_addresses(LinearSystem& system);
  void add_equation(Form equation, LinearSystem& system);
  bool is_below_stride(const Form& rest, const Form& stride);
  bool assume_below_stride(const Form& rest, const Form& stride);

  const LoopBody& body_;
  const Surroundings& around_;
  Symbolic& symbolic_;
  IterationModel& model_;
  std::vector<Assumption>* assumptions_;
  std::vector<Shape> shapes_;
  int first_ = 0;
  int second_ = 0;
};

}  // namespace fortvec::analysis::dependence
