#include "ir/lower/io.hpp"

#include <algorithm>
#include <cstddef>
#include <set>
#include <span>
#include <utility>

#include "frontend/build.hpp"
#include "frontend/diagnostics.hpp"
#include "frontend/walk.hpp"
#include "ir/lower/elements.hpp"
#include "ir/lower/expressions.hpp"
#include "ir/lower/homes.hpp"
#include "ir/lower/serial_loop.hpp"
#include "runtime/io/error.hpp"
#include "runtime/io/protocol.hpp"

namespace fortvec::ir {
namespace {

namespace protocol = runtime::io;
using protocol::Keyword;

static_assert(static_cast<int>(protocol::Verb::Flush) == static_cast<int>(Io::Verb::Flush));

int64_t item_type(TreeType type) {
  using protocol::ItemType;
  switch (type.category) {
    case Category::Real: return static_cast<int64_t>(ItemType::Real);
    case Category::Complex: return static_cast<int64_t>(ItemType::Complex);
    case Category::Logical: return static_cast<int64_t>(ItemType::Logical);
    case Category::Character: return static_cast<int64_t>(ItemType::Character);
    default: return static_cast<int64_t>(ItemType::Integer);
  }
}

std::set<LabelId> assigned_formats(const Unit& unit) {
  std::set<LabelId> labels;
  for_each_stmt(unit.body, [&](const Stmt& stmt) {
    const Assign* assign = stmt.as<Assign>();
    if (assign == nullptr || assign->value->op != TreeOp::Label) return;
    const auto label = static_cast<LabelId>(assign->value->integer);
    if (unit.formats.contains(label)) labels.insert(label);
  });
  return labels;
}

// (A(I, J), I = M, N), where reading into A cannot change J.
bool runs_down_column(const Expr& loop) {
  if (loop.operands.size() != 4 || integer_value(loop.operands[2]) != 1) return false;
  const Expr& item = *loop.operands[3];
  if (item.op != TreeOp::Element) return false;
  const auto is_fixed = [&](const ExprRef& subscript) {
    return subscript->op == TreeOp::Constant ||
           (subscript->op == TreeOp::Variable && subscript->symbol != loop.symbol &&
            subscript->symbol->storage != item.symbol->storage);
  };
  return item.operands[0]->op == TreeOp::Variable && item.operands[0]->symbol == loop.symbol &&
         std::all_of(item.operands.begin() + 1, item.operands.end(), is_fixed);
}

class IoLowering {
 public:
  IoLowering(Context& cx, const Io& io) : cx_(cx), b_(cx.b), io_(io) {}

  void lower() {
    begin();
    for (const IoSpecifier& specifier : io_.specifiers) specify(specifier);
    if (io_.namelist != nullptr) describe_namelist(*io_.namelist);
    if (goes_on_after_conditions_) after_items_ = b_.new_block();
    transfer_all(io_.items);
    if (after_items_) {
      b_.jump(*after_items_);
      b_.move_to(*after_items_);
    }
    const Value status = call_service(cx_, Service::IoEnd, {});
    for (const Reference& result : results_) take_back(cx_, result);
    release_temporaries(cx_);
    branch_if(io_.on_error, Relation::Greater, status, 0);
    branch_if(io_.on_end, Relation::Equal, status, protocol::kEndOfFile);
  }

 private:
  void begin() {
    int64_t flags = static_cast<int64_t>(io_.verb);
    if (io_.list_directed) flags |= protocol::kListDirected;
    if (io_.on_error != 0) flags |= protocol::kHasErrorLabel;
    if (io_.on_end != 0) flags |= protocol::kHasEndLabel;
    const bool internal = io_.unit && io_.unit->type.is(Category::Character);
    Value unit = b_.i64(io_.verb == Io::Verb::Read ? protocol::kInputUnit : protocol::kOutputUnit);
    if (io_.unit && !internal) unit = lower_value(cx_, io_.unit);
    const Text format = io_.format ? format_text(io_.format) : Text{b_.i64(0), b_.i64(0)};
    call_service(cx_, Service::IoBegin, {b_.i64(flags), unit, format.address, format.length});
    if (!internal) return;
    const Elements records = lower_elements(cx_, io_.unit);
    specify(Keyword::InternalFile, records.reference.address, records.bytes);
    if (io_.unit->rank > 0) specify(Keyword::InternalRecords, b_.i64(0), records.count);
  }

  Text format_text(const ExprRef& format) {
    if (format->op == TreeOp::Label) {
      return static_text(cx_, cx_.unit.formats.at(static_cast<LabelId>(format->integer)));
    }
    if (format->rank == 0 && !format->type.is(Category::Character)) return assigned_format(format);
    const Elements text = lower_elements(cx_, format);
    return {text.reference.address, b_.mul(text.bytes, text.count)};
  }

  Text assigned_format(const ExprRef& variable) {
    const Value label = b_.convert(lower_value(cx_, variable), Element::I64);
    Text chosen{b_.i64(0), b_.i64(0)};
    for (const LabelId candidate : assigned_formats(cx_.unit)) {
      const Text text = static_text(cx_, cx_.unit.formats.at(candidate));
      const Value matches = b_.compare(Relation::Equal, label, b_.i64(candidate));
      chosen = {b_.select(matches, text.address, chosen.address),
                b_.select(matches, text.length, chosen.length)};
    }
    when(cx_, b_.compare(Relation::Equal, chosen.length, b_.i64(0)), [&] {
      const Text message = static_text(cx_, "the variable that names the format holds no label of a FORMAT");
      call_service(cx_, Service::Fail, {message.address, message.length});
    });
    return chosen;
  }

  void specify(Keyword keyword, Value address, Value number) {
    call_service(cx_, Service::IoSpecify, {b_.i64(static_cast<int64_t>(keyword)), address, number});
  }

  void specify(const IoSpecifier& specifier) {
    const std::optional<Keyword> keyword = protocol::find_keyword(specifier.keyword);
    if (!keyword) {
      throw SourceError(b_.location, "the I/O specifier '" + specifier.keyword + "' is not supported");
    }
    if (*keyword == Keyword::Iostat) goes_on_after_conditions_ = true;
    if (!specifier.value->type.is(Category::Character) &&
        !protocol::is_result(static_cast<protocol::Verb>(io_.verb), *keyword)) {
      return specify(*keyword, b_.i64(0), lower_value(cx_, specifier.value));
    }
    const Elements value = lower_elements(cx_, specifier.value);
    results_.push_back(value.reference);
    specify(*keyword, value.reference.address, value.bytes);
  }

  // Fills in a runtime::io::NamelistVariable for each member.
  void describe_namelist(const Symbol& group) {
    constexpr int64_t kFirstBound = offsetof(protocol::NamelistVariable, bounds) / 8;
    const Text group_name = static_text(cx_, group.name);
    specify(Keyword::Group, group_name.address, group_name.length);
    const Text record = frame_buffer(cx_, sizeof(protocol::NamelistVariable));
    for (const Symbol* member : group.members) {
      const Text name = static_text(cx_, member->name);
      const Elements elements = lower_elements(cx_, variable(member));
      store_words(cx_, record, 0,
                  {name.address, name.length, elements.reference.address, b_.i64(item_type(member->type)),
                   elements.bytes, b_.i64(member->rank())});
      for (int dimension = 0; dimension < member->rank(); ++dimension) {
        const Value lower = lower_bound(cx_, member, dimension);
        const Value extent = b_.add(b_.sub(upper_bound(cx_, member, dimension), lower), b_.i64(1));
        store_words(cx_, record, kFirstBound + 2 * dimension, {lower, b_.binary(Op::Max, extent, b_.i64(0))});
      }
      call_service(cx_, Service::IoNamelist, {record.address});
    }
  }

  // Gives whether the statement has met a condition, or nothing if that has been acted on.
  Value transfer(const ExprRef& item) {
    if (item->op == TreeOp::ImpliedDo) {
      implied_do(*item);
      return kNoValue;
    }
    const Elements elements = lower_elements(cx_, item);
    const Value failed = transfer(item->type, elements);
    if (io_.verb == Io::Verb::Read) take_back(cx_, elements.reference);
    return failed;
  }

  Value transfer(TreeType type, const Elements& elements) {
    return call_service(
        cx_, Service::IoTransfer,
        {b_.i64(item_type(type)), elements.reference.address, elements.bytes, elements.count});
  }

  // A loop that runs down a column, in one transfer.
  void transfer_column(const Expr& loop) {
    const LoopBounds bounds = lower_bounds(cx_, loop.operands[0], loop.operands[1], loop.operands[2]);
    set_index(cx_, loop.symbol, bounds.first);
    Elements elements = lower_elements(cx_, loop.operands[3]);
    elements.count = b_.binary(Op::Max, signed_trip_count(cx_, bounds), b_.i64(0));
    transfer(loop.operands[3]->type, elements);
    set_index(cx_, loop.symbol, b_.add(bounds.first, elements.count));
  }

  // A condition leaves the index where it was, which old programs use to count what they have read.
  void implied_do(const Expr& loop) {
    if (!after_items_ && !cx_.options.check_bounds && runs_down_column(loop)) return transfer_column(loop);
    const std::vector<ExprRef>& operands = loop.operands;
    lower_do(cx_, loop.symbol, operands[0], operands[1], operands[2], [&] {
      const Value failed = transfer_all(std::span(operands).subspan(3));
      if (after_items_ && failed != kNoValue) jump_if(*after_items_, Relation::NotEqual, failed, 0);
    });
  }

  // Each item releases its own temporaries, since a loop may repeat it and a condition may pass it over.
  Value transfer_all(std::span<const ExprRef> items) {
    const Value statement_mark = std::exchange(cx_.statement_mark, kNoValue);
    Value failed = kNoValue;
    for (const ExprRef& item : items) {
      failed = transfer(item);
      release_temporaries(cx_);
    }
    cx_.statement_mark = statement_mark;
    return failed;
  }

  void jump_if(BlockId target, Relation relation, Value status, int value) {
    const BlockId otherwise = b_.new_block();
    b_.branch(b_.compare(relation, status, b_.integer(kI32, value)), target, otherwise);
    b_.move_to(otherwise);
  }

  void branch_if(LabelId label, Relation relation, Value status, int value) {
    if (label != 0) jump_if(label_block(cx_, label), relation, status, value);
  }

  Context& cx_;
  Builder& b_;
  const Io& io_;
  bool goes_on_after_conditions_ = io_.on_error != 0 || io_.on_end != 0;
  std::optional<BlockId> after_items_;
  std::vector<Reference> results_;
};

}  // namespace

void lower_io(Context& cx, const Io& io) { IoLowering(cx, io).lower(); }

}  // namespace fortvec::ir
