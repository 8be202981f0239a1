// What a program offers its host: the signatures of its procedures and the layouts of its COMMON blocks.
#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "api/library/call_sites.hpp"
#include "api/library/errors.hpp"
#include "api/library/formula.hpp"
#include "api/pipeline.hpp"

namespace fortvec::api {

class Catalogue;

struct Variable : fortvec_variable {
  std::vector<Formula> shape;
  std::vector<size_t> constant_extents;
  bool has_length = false;  // a hidden one follows the arguments

  // FORTVEC_UNKNOWN if any extent is.
  size_t element_count(const CallValues& values) const;
};

struct Signature : fortvec_procedure {
  const Catalogue* owner = nullptr;
  int procedure = -1;  // index into ir::Module::procedures; -1 for one that the host supplies
  std::vector<const fortvec_variable*> argument_list;

  const Variable& argument(size_t position) const {
    return *static_cast<const Variable*>(arguments[position]);
  }
  // Then its address and length come before the arguments.
  bool returns_text() const { return result != nullptr && result->type == FORTVEC_CHARACTER; }
  // Addresses and lengths, in gfortran's convention.
  size_t word_count() const;
};

struct Common : fortvec_common {
  const Storage* storage = nullptr;
  std::vector<const fortvec_variable*> member_list;
};

class Catalogue {
 public:
  // Needs the tree as it was parsed, and takes the compilation through to its module. `externals` are the
  // names that the host will supply.
  Catalogue(Compilation& compilation, const std::vector<std::string>& externals);
  Catalogue(const Catalogue&) = delete;

  // These end with null.
  const fortvec_procedure* const* procedures() const { return procedure_list_.data(); }
  const fortvec_common* const* commons() const { return common_list_.data(); }

  // Null if there is none.
  const Signature* find_procedure(const std::string& name) const;
  const Signature& external(const std::string& name) const { return *externals_.at(name); }

 private:
  // Known only once the program is translated.
  struct PendingWrite {
    Variable* argument;
    const Unit* unit;
    const Storage* storage;
  };

  Signature& new_signature(const std::string& name, Location location);
  Variable& new_variable(const std::string& name, Type type, std::optional<int64_t> length);
  Variable& declared_variable(const Symbol& symbol, std::span<const Symbol* const> passed);
  void add_entry(const Unit& unit, const Entry& entry);
  const Signature& called_signature(const std::string& name, const std::vector<CallSite>& sites);
  Variable& called_argument(const std::vector<CallSite>& sites, size_t position);
  void add_commons(const std::vector<Unit*>& units);

  std::vector<std::string> file_names_;
  TextPool texts_;
  std::deque<Variable> variables_;
  std::deque<Signature> signatures_;
  std::deque<Common> commons_;
  std::map<std::string, Signature*> defined_;
  std::map<std::string, const Signature*> externals_;
  std::vector<const fortvec_procedure*> procedure_list_;
  std::vector<const fortvec_common*> common_list_;
  std::vector<PendingWrite> pending_writes_;
};

// "real*8", "character*(*)"
std::string type_name(fortvec_type type, size_t size);

}  // namespace fortvec::api
