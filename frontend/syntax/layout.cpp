#include "frontend/syntax/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "frontend/build.hpp"
#include "frontend/fold.hpp"
#include "frontend/limits.hpp"
#include "frontend/shape.hpp"
#include "frontend/syntax/expression.hpp"
#include "frontend/walk.hpp"

namespace fortvec::frontend {
namespace {

// `other` starts `distance` bytes after the variable that holds the link.
struct Link {
  Name* other = nullptr;
  int64_t distance = 0;
  Location location;
};

struct EquivalenceItem {
  Name* name = nullptr;
  int64_t offset = 0;
  ExprRef designator;
};

void check_size(int64_t bytes, const Symbol& symbol) {
  if (bytes > limits::kStorageBytes) {
    fail_name(symbol.location, symbol.name,
              fmt::format("makes an array or COMMON block of more than {} GiB", limits::kStorageBytes >> 30));
  }
}

// For a variable that shares its storage with others.
int64_t fixed_bytes(const Name& name, std::string_view sharing) {
  const Symbol& symbol = *name.symbol;
  const Extent bytes = total_bytes(symbol);
  if (name.dummy || !bytes) {
    fail_name(symbol.location, symbol.name,
              fmt::format("{}, so it cannot be in {}", name.dummy ? "is an argument" : "has no constant size",
                          sharing));
  }
  check_size(*bytes, symbol);
  return *bytes;
}

class Layout {
 public:
  explicit Layout(Scope& scope) : scope_(scope), unit_(scope.unit) {}

  void run() {
    ProgramContext& context = scope_.context;
    for (const Cursor& set : scope_.equivalences) context.attempt([&] { link_set(set); });
    // Settling a name may declare more, so the count is not fixed.
    for (size_t i = 0; i < scope_.names.size(); ++i) {
      Name& name = scope_.names[i];
      const bool is_typed_function = name.external && !name.declared.type.is(Category::None);
      if (name.is(SymbolKind::Variable) || is_typed_function) context.attempt([&] { scope_.settle(name); });
    }
    for (const Initializer& initializer : unit_.initializers) initialized_.insert(initializer.symbol);
    for (const CommonList& list : unit_.common_lists) context.attempt([&] { place_common(list); });
    for (Name& name : scope_.names) {
      if (name.is_result) context.attempt([&] { place_result(name); });
    }
    for (Name& name : scope_.names) context.attempt([&] { place(name); });
    // Backwards, so that a value that was given first is stored last.
    for (size_t i = unit_.initializers.size(); i-- > 0;) {
      const Initializer& initializer = unit_.initializers[i];
      if (Storage* storage = initializer.symbol->storage) {
        storage->initial.push_back({initializer.symbol->offset + initializer.offset,
                                    constant_bytes(*initializer.value), initializer.repeat});
      }
    }
  }

 private:
  // One subscript may count through all the dimensions, as in FORTRAN 66.
  int64_t parse_position(const Symbol& array, Cursor list) {
    const Cursor start = list;
    __int128 position = 0;
    int64_t stride = 1;
    int given = 0;
    do {
      if (given == array.rank()) list.fail("there are too many subscripts");
      const Dimension& dimension = array.dimensions[given++];
      position += (__int128{parse_constant_integer(scope_, list)} - dimension.lower->integer) * stride;
      stride *= std::max<int64_t>(*constant_extent(dimension), 1);
    } while (list.accept(','));
    list.expect_end();
    if (given != 1 && given != array.rank()) start.fail("there are too few subscripts");
    if (position < -*element_count(array) || position > limits::kStorageBytes / *element_bytes(array))
      start.fail("this is far outside the array");
    return static_cast<int64_t>(position);
  }

  // item: name [ ( subscripts ) ] [ ( first : last ) ]
  EquivalenceItem parse_item(Cursor& cursor) {
    const Location location = cursor.location();
    Name& name = scope_.declare(cursor);
    const Symbol& symbol = *name.symbol;
    if (!name.is(SymbolKind::Variable) || name.read_only)
      fail_name(location, symbol.name, "is not a variable");
    scope_.settle(name);
    if (fixed_bytes(name, "EQUIVALENCE") == 0)
      fail_name(location, symbol.name, "is empty, so it cannot be in EQUIVALENCE");
    EquivalenceItem item{&name, 0, variable(&symbol, location)};
    if (symbol.is_array() && cursor.peek() == '(') {
      const int64_t position = parse_position(symbol, cursor.group());
      item.offset = position * *element_bytes(symbol);
      item.designator = element(&symbol, subscripts_at(symbol, position), location);
    }
    if (symbol.type.is(Category::Character) && cursor.peek() == '(') {
      Cursor range = cursor.group();
      const int64_t first = range.peek() == ':' ? 1 : parse_constant_integer(scope_, range);
      range.expect(':');
      if (first < 1 || first > *element_bytes(symbol))
        fail_name(location, symbol.name, "has no such substring");
      item.offset += first - 1;
      item.designator =
          operation(Op::Substring, kCharacter, {item.designator, integer_constant(first), nullptr});
    }
    return item;
  }

  void link_set(Cursor set) {
    const EquivalenceItem first = parse_item(set);
    std::vector<ExprRef> designators{first.designator};
    while (set.accept(',')) {
      const EquivalenceItem item = parse_item(set);
      const Location location = item.designator->location;
      links_[first.name].push_back({item.name, first.offset - item.offset, location});
      links_[item.name].push_back({first.name, item.offset - first.offset, location});
      designators.push_back(item.designator);
    }
    set.expect_end();
    if (designators.size() > 1) unit_.equivalences.push_back(std::move(designators));
  }

  // Puts all that is equivalenced to a placed variable into its storage, and returns them with it.
  std::vector<Name*> spread_from(Name& first) {
    std::vector<Name*> group{&first};
    for (size_t i = 0; i < group.size(); ++i) {
      const Symbol& placed = *group[i]->symbol;
      const auto found = links_.find(group[i]);
      if (found == links_.end()) continue;
      placed.storage->shared = true;
      for (const Link& link : found->second) {
        Symbol& other = *link.other->symbol;
        const int64_t offset = placed.offset + link.distance;
        check_size(std::abs(offset), other);
        if (other.storage == nullptr) {
          other.storage = placed.storage;
          other.offset = offset;
          group.push_back(link.other);
        } else if (other.storage != placed.storage || other.offset != offset) {
          throw SourceError(link.location, fmt::format("this EQUIVALENCE of '{}' and '{}' contradicts where "
                                                       "COMMON or another EQUIVALENCE puts them",
                                                       placed.name, other.name));
        }
      }
    }
    return group;
  }

  static void cover(const Symbol& symbol) {
    const int64_t end = symbol.offset + total_bytes(symbol).value_or(0);
    check_size(end, symbol);
    symbol.storage->size = std::max(symbol.storage->size, end);
  }

  void place_common(const CommonList& list) {
    Storage* block = scope_.context.commons[list.block->name];
    int64_t end = 0;
    for (const Symbol* member : list.members) {
      Name& name = *scope_.find(member->name);
      if (name.is_result || member->storage != nullptr)
        fail_name(member->location, member->name, "cannot be in this COMMON block");
      const int64_t alignment = std::max<int>(member->type.kind, 1);
      name.symbol->storage = block;
      name.symbol->offset = (end + alignment - 1) / alignment * alignment;
      end = member->offset + fixed_bytes(name, "COMMON");
      check_size(end, *member);
    }
    for (const Symbol* member : list.members) {
      for (const Name* name : spread_from(*scope_.find(member->name))) {
        const Symbol& symbol = *name->symbol;
        if (name->in_common && &symbol != member)
          fail_name(symbol.location, symbol.name,
                    "is in COMMON, so EQUIVALENCE cannot join it to another block");
        if (symbol.offset < 0)
          fail_name(symbol.location, symbol.name, "would start before its COMMON block does");
        cover(symbol);
      }
    }
  }

  // The results of all entries are one variable.
  void place_result(Name& name) {
    Symbol& symbol = *name.symbol;
    if (name.allocatable) throw Refusal(symbol.location, "ALLOCATABLE results");
    if (initialized_.contains(&symbol) || name.saved || symbol.storage != nullptr) {
      fail_name(symbol.location, symbol.name,
                "is a function's result, so it cannot be saved or given an initial value");
    }
    if (results_ != nullptr) results_->shared = true;
    if (results_ == nullptr) results_ = &unit_.storages.emplace_back();
    symbol.storage = results_;
    if (!total_bytes(symbol) && (symbol.is_array() || symbol.length)) make_automatic(name);
    for (const Name* member : spread_from(name)) {
      if (member->symbol->offset < 0)
        fail_name(member->symbol->location, member->symbol->name,
                  "would start before the function's result does");
      check_size(total_bytes(*member->symbol).value_or(0), symbol);
      cover(*member->symbol);
    }
  }

  // Bounds and lengths are evaluated on entry, when only arguments and COMMON have values.
  void check_known_on_entry(const Symbol& symbol) {
    const auto check = [&](const ExprRef& node) {
      if (node->op == Op::StatementCall)
        fail_name(node->location, node->symbol->name, "is a statement function, so it cannot give a size");
      if (node->op != Op::Variable && node->op != Op::Element) return;
      const Name* used = scope_.find(node->symbol->name);
      if (used == nullptr || used->symbol != node->symbol || used->dummy || used->read_only ||
          node->rank > 0 || node->symbol->lives_in(Residence::Common)) {
        return;
      }
      fail_name(node->location, node->symbol->name,
                fmt::format("sizes '{}', so it must be a PARAMETER, an argument or in COMMON", symbol.name));
    };
    for_each_node(symbol.length, check);
    for (const Dimension& dimension : symbol.dimensions) {
      for_each_node(dimension.lower, check);
      for_each_node(dimension.upper, check);
    }
  }

  void make_automatic(const Name& name) {
    const Symbol& symbol = *name.symbol;
    const bool assumed = (symbol.is_array() && !symbol.dimensions.back().upper) ||
                         (symbol.type.is(Category::Character) && !symbol.length);
    if (assumed)
      fail_name(symbol.location, symbol.name, "is not an argument, so its size or length cannot be '*'");
    check_known_on_entry(symbol);
    if (unit_.kind == UnitKind::Main || name.saved)
      fail_name(symbol.location, symbol.name, "needs a constant size");
    symbol.storage->residence = Residence::Automatic;
  }

  void make_allocatable(const Name& name) {
    const Symbol& symbol = *name.symbol;
    if (!symbol.is_array()) throw Refusal(symbol.location, "ALLOCATABLE scalars");
    if (name.dummy) throw Refusal(symbol.location, "ALLOCATABLE arguments");
    if ((name.saved || scope_.save_all) && unit_.kind != UnitKind::Main)
      throw Refusal(symbol.location, "ALLOCATABLE arrays that are saved");
    if (!element_bytes(symbol)) fail_name(symbol.location, symbol.name, "needs a constant length");
    symbol.storage->residence = Residence::Allocatable;
  }

  void place_local(Name& name) {
    check_size(*total_bytes(*name.symbol), *name.symbol);
    const std::vector<Name*> group = spread_from(name);
    bool saved = scope_.save_all || (scope_.context.options.save_locals && !unit_.recursive);
    int64_t start = 0;
    for (const Name* member : group) {
      start = std::min(start, member->symbol->offset);
      saved = saved || member->saved || initialized_.contains(member->symbol);
    }
    for (Name* member : group) {
      member->symbol->offset -= start;
      cover(*member->symbol);
    }
    if (saved) name.symbol->storage->residence = Residence::Saved;
  }

  void place(Name& name) {
    Symbol& symbol = *name.symbol;
    if (symbol.storage != nullptr || (!name.dummy && !name.is(SymbolKind::Variable))) return;
    symbol.storage = &unit_.storages.emplace_back();
    if (name.allocatable) return make_allocatable(name);
    if (!name.dummy) return total_bytes(symbol) ? place_local(name) : make_automatic(name);
    symbol.storage->residence = Residence::Dummy;
    if (name.saved || initialized_.contains(&symbol)) {
      fail_name(symbol.location, symbol.name,
                "is an argument, so it cannot be saved or given an initial value");
    }
    if (!name.is(SymbolKind::Variable)) return;
    check_known_on_entry(symbol);
    check_size(total_bytes(symbol).value_or(0), symbol);
  }

  Scope& scope_;
  Unit& unit_;
  std::unordered_map<const Name*, std::vector<Link>> links_;
  std::unordered_set<const Symbol*> initialized_;
  Storage* results_ = nullptr;
};

}  // namespace

// equivalence: ( item, item, ... ), ...
void parse_equivalence(Scope& scope, Cursor& cursor) {
  do {
    scope.equivalences.push_back(cursor.group());
  } while (cursor.accept(','));
}

void lay_out_storage(Scope& scope) { Layout(scope).run(); }

}  // namespace fortvec::frontend
