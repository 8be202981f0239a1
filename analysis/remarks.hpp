// What the translator decided, and why, in terms of the user's source.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "frontend/location.hpp"

namespace fortvec::analysis {

enum class DependenceKind : uint8_t { True, Anti, Output };

struct DependenceRemark {
  Location from;
  Location to;
  std::string variable;
  std::string from_reference;  // as Fortran text
  std::string to_reference;
  DependenceKind kind = DependenceKind::True;
  int level = 0;                     // depth of the carrier among the source's loops; 0 if loop-independent
  std::optional<int64_t> threshold;  // its distance at that level, where constant
};

enum class LoopStatus : uint8_t { Scalar, Partial, Vector };

struct LoopRemark {
  Location end;  // of the last statement inside
  std::string index;
  int depth = 1;
  LoopStatus status = LoopStatus::Scalar;
  std::vector<std::string> transforms;
  std::string reason;  // what kept all or part of it scalar
  std::string advice;  // what would help
  std::vector<DependenceRemark> cycle;
  std::vector<std::vector<Location>> pi_blocks;
};

struct StatementRemark {
  int depth = 0;
  int vector_dims = 0;
};

struct UnitRemarks {
  std::string name;
  std::map<Location, LoopRemark> loops;  // by the location of the DO, which every loop made from it keeps
  std::map<Location, StatementRemark> statements;
  std::vector<DependenceRemark> dependences;
};

}  // namespace fortvec::analysis
