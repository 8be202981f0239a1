#include "runtime/io/units.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <utility>

#include "runtime/io/error.hpp"

namespace fortvec::runtime::io {
namespace {

// So many WRITEs a second go to standard output at once. A program that writes more is not being read line by
// line, and fills the buffer.
constexpr int kPromptWrites = 200;
constexpr int64_t kFirstNewUnit = -10;

// Going through stdio keeps our lines in order with the host's.
int write_to(std::FILE* file, std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && std::fflush(file) == 0) return 0;
  return errno != 0 ? errno : EIO;
}

int64_t read_standard_input(char* buffer, size_t capacity) {
  while (true) {
    const int64_t bytes = read(STDIN_FILENO, buffer, capacity);
    if (bytes >= 0) return bytes;
    if (errno != EINTR) return -errno;
  }
}

// Standard input that comes from a file can be rewound.
bool standard_input_is_whole_file() {
  struct stat status{};
  return fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode) &&
         lseek(STDIN_FILENO, 0, SEEK_CUR) == 0;
}

}  // namespace

int64_t Unit::position() const {
  if (!partly_read) return stream.position();
  return partly_read->start + std::min<int64_t>(partly_read->column, std::ssize(partly_read->text));
}

void Unit::end_here() {
  if (place != Place::AtEnd) stream.truncate();
  place = Place::AtEnd;
}

void Unit::finish_record() {
  partly_read.reset();
  if (std::exchange(partly_written, false)) stream.write("\n");
}

void Unit::meet_end_of_file() {
  if (access != Access::Sequential) throw end_of_file();
  if (std::exchange(place, Place::PastEndFile) == Place::PastEndFile) {
    throw Error{kPastEndFile, "Read past ENDFILE record"};
  }
  throw end_of_file();
}

void Unit::seek_next_record(bool reading) {
  int64_t end = 0;
  if (__builtin_mul_overflow(next_record, record_length, &end)) throw system_error(EOVERFLOW);
  stream.seek(end - record_length);
  if (reading && stream.at_end()) throw Error{kBadOption, "Non-existing record number"};
  ++next_record;
}

std::string Unit::description() const {
  return name.empty() ? fmt::format("unit {}, a scratch file", number)
                      : fmt::format("unit {}, file '{}'", number, name);
}

Units::Units() {
  connect_input(nullptr);
  connect_output(nullptr);
  connect_error_output(nullptr);
}

void Units::preconnect(int64_t number, std::string name, Source source, Sink sink) {
  auto unit = std::make_shared<Unit>();
  unit->number = number;
  unit->name = std::move(name);
  unit->preconnected = true;
  unit->action = sink ? Action::Write : Action::Read;
  unit->stream.attach(std::move(source), std::move(sink));
  add(unit);
}

void Units::connect_input(Source source) {
  const bool own = !source;
  preconnect(kInputUnit, "stdin", own ? read_standard_input : std::move(source), nullptr);
  if (own && standard_input_is_whole_file()) find(kInputUnit)->stream.borrow(STDIN_FILENO);
}

void Units::connect_output(Sink sink) {
  if (!sink) sink = [](std::string_view bytes) { return write_to(stdout, bytes); };
  preconnect(kOutputUnit, "stdout", nullptr, std::move(sink));
}

void Units::connect_error_output(Sink sink) {
  if (!sink) sink = [](std::string_view bytes) { return write_to(stderr, bytes); };
  preconnect(kErrorUnit, "stderr", nullptr, std::move(sink));
}

std::shared_ptr<Unit> Units::find(int64_t number) const {
  const auto found = units_.find(number);
  return found == units_.end() ? nullptr : found->second;
}

std::shared_ptr<Unit> Units::find_file(const std::string& path) const {
  struct stat wanted{};
  if (stat(path_of(path).c_str(), &wanted) != 0) return nullptr;
  for (const auto& [number, unit] : units_) {
    struct stat status{};
    if (fstat(unit->stream.descriptor(), &status) != 0) continue;
    if (status.st_dev == wanted.st_dev && status.st_ino == wanted.st_ino) return unit;
  }
  return nullptr;
}

int64_t Units::unused_negative_number() const {
  int64_t number = kFirstNewUnit;
  while (units_.contains(number)) --number;
  return number;
}

void Units::add(const std::shared_ptr<Unit>& unit) { units_[unit->number] = unit; }

void Units::close(int64_t number) {
  const std::shared_ptr<Unit> unit = find(number);
  units_.erase(number);
  if (!unit->preconnected) unit->finish_record();
  unit->stream.close();
}

void Units::flush_output() const {
  if (const auto output = find(kOutputUnit)) output->stream.flush();
}

void Units::before_transfer(const Unit& unit) {
  if (unit.number != kOutputUnit && (unit.preconnected || !unit.stream.seekable())) flush_output();
}

void Units::after_write(Unit& unit) {
  if (unit.stream.seekable()) return;
  const auto now = std::chrono::steady_clock::now();
  if (now - burst_start_ > std::chrono::seconds(1)) {
    burst_start_ = now;
    burst_writes_ = 0;
  }
  if (unit.number == kErrorUnit || ++burst_writes_ <= kPromptWrites) unit.stream.flush();
}

void Units::say(std::string_view text) {
  flush_output();
  if (const auto unit = find(kErrorUnit)) {
    unit->stream.write(text);
    unit->stream.flush();
  }
}

template <class Action>
void Units::for_each_unit(Action action) {
  std::optional<Error> first;
  for (const auto& [number, unit] : std::map(units_)) {
    try {
      action(*unit);
    } catch (const Error& error) {
      if (!first) first = Error{error.code, fmt::format("{} ({})", error.message, unit->description())};
    }
  }
  if (first) throw Error(*first);
}

void Units::flush_all() {
  for_each_unit([](Unit& unit) { unit.stream.flush(); });
}

void Units::close_files() {
  for_each_unit([&](Unit& unit) { unit.preconnected ? unit.stream.flush() : close(unit.number); });
}

}  // namespace fortvec::runtime::io
