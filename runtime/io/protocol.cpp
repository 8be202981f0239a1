#include "runtime/io/protocol.hpp"

#include <fmt/core.h>

#include "runtime/call.hpp"
#include "runtime/io/connection.hpp"
#include "runtime/io/statement.hpp"
#include "runtime/io/transfers.hpp"
#include "runtime/state.hpp"
#include "runtime/text.hpp"

namespace fortvec::runtime::io {
namespace {

Statement& current_statement() { return *current_call().statements.back(); }

bool handles(const Statement& statement, const Error& error) {
  if (statement.specifiers.has(Keyword::Iostat)) return true;
  if (error.code == kEndOfRecord) return false;
  return (statement.flags & (error.code == kEndOfFile ? kHasEndLabel : kHasErrorLabel)) != 0;
}

std::string describe_unit(const Statement& statement) {
  if (statement.specifiers.has(Keyword::InternalFile)) return "an internal file";
  return statement.unit ? statement.unit->description() : fmt::format("unit {}", statement.unit_number);
}

// Runs a step of the statement, unless an earlier one met a condition.
template <class Step>
void attempt(Statement& statement, Step step) {
  if (statement.error) return;
  try {
    step();
  } catch (const Error& error) {
    statement.error = error;
    if (statement.transfer) statement.transfer->abandon();
    if (handles(statement, error)) return;
    throw failure(fmt::format("{} ({})", error.message, describe_unit(statement)), statement.site);
  }
}

Transfer& started_transfer(Instance::State& state, Statement& statement) {
  if (!statement.transfer) statement.transfer = start_transfer(statement, state.units, state.formats);
  return *statement.transfer;
}

void complete(Instance::State& state, Statement& statement) {
  switch (statement.verb()) {
    case Verb::Read: return started_transfer(state, statement).finish();
    case Verb::Write:
      started_transfer(state, statement).finish();
      if (statement.unit) state.units.after_write(*statement.unit);
      return;
    case Verb::Open: return open_unit(statement, state.units);
    case Verb::Close: return close_unit(statement, state.units);
    case Verb::Inquire: return inquire(statement, state.units);
    case Verb::Rewind:
    case Verb::Backspace:
    case Verb::EndFile:
    case Verb::Flush: return position_unit(statement, state.units);
  }
}

}  // namespace

void begin(Instance* instance, Site site, int32_t flags, int64_t unit, const char* format, int64_t length) {
  Call& call = current_call();
  call.used_units = true;
  Statement& statement = *call.statements.emplace_back(std::make_unique_for_overwrite<Statement>());
  statement.lock = std::unique_lock(instance->state().mutex);
  statement.site = site;
  statement.flags = flags;
  statement.unit_number = unit;
  if (format != nullptr) statement.format = text_view(format, length);
}

void specify(Instance* /*instance*/, Keyword keyword, char* address, int64_t number) {
  current_statement().specifiers.set(keyword, address, number);
}

void add_to_namelist(Instance* /*instance*/, const NamelistVariable* variable) {
  current_statement().namelist.push_back(*variable);
}

int32_t transfer(Instance* instance, ItemType type, char* address, int64_t bytes, int64_t count) {
  Statement& statement = current_statement();
  attempt(statement, [&] {
    Transfer& started = started_transfer(instance->state(), statement);
    if (count > 0) started.move({type, address, bytes < 0 ? 0 : bytes}, count);
  });
  return statement.error ? 1 : 0;
}

int32_t end(Instance* instance) {
  Statement& statement = current_statement();
  attempt(statement, [&] { complete(instance->state(), statement); });
  const int32_t code = statement.error ? statement.error->code : 0;
  statement.specifiers.store_integer(Keyword::Iostat, code);
  if (statement.error) statement.specifiers.store_text(Keyword::Iomsg, statement.error->message);
  current_call().statements.pop_back();
  return code;
}

}  // namespace fortvec::runtime::io
