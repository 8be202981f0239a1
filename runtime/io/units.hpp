// Connections between unit numbers and files.
#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "runtime/io/protocol.hpp"
#include "runtime/io/stream.hpp"

namespace fortvec::runtime::io {

// The spellings follow the order of the enumerators.
enum class Access : uint8_t { Sequential, Direct, Stream };
enum class Form : uint8_t { Formatted, Unformatted };
enum class Action : uint8_t { ReadWrite, Read, Write };
enum class Blank : uint8_t { Null, Zero };
enum class Delimiter : uint8_t { None, Apostrophe, Quote };
enum class Answer : uint8_t { Yes, No };
enum class Position : uint8_t { AsIs, Rewind, Append };
constexpr std::string_view kAccessNames[] = {"SEQUENTIAL", "DIRECT", "STREAM"};
constexpr std::string_view kFormNames[] = {"FORMATTED", "UNFORMATTED"};
constexpr std::string_view kActionNames[] = {"READWRITE", "READ", "WRITE"};
constexpr std::string_view kBlankNames[] = {"NULL", "ZERO"};
constexpr std::string_view kDelimiterNames[] = {"NONE", "APOSTROPHE", "QUOTE"};
constexpr std::string_view kAnswerNames[] = {"YES", "NO"};
constexpr std::string_view kPositionNames[] = {"ASIS", "REWIND", "APPEND"};

// What OPEN may change on a connected unit.
struct Modes {
  Blank blank = Blank::Null;
  std::optional<Delimiter> delimiter;  // NAMELIST quotes unless it is given; list-directed output does not
  Answer pad = Answer::Yes;
};

// A record that a non-advancing READ has begun.
struct PartialRecord {
  std::string text;
  int64_t column = 0;
  int64_t start = 0;  // in the file
};

struct Unit {
  enum class Place : uint8_t { Inside, AtEnd, PastEndFile };

  int64_t number = 0;
  std::string name;  // empty for a scratch file
  bool preconnected = false;
  Access access = Access::Sequential;
  Form form = Form::Formatted;
  bool form_is_settled = true;  // without an OPEN, the first READ or WRITE decides
  Action action = Action::ReadWrite;
  Position opened_at = Position::AsIs;
  Modes modes;
  bool swap_bytes = false;
  int64_t record_length = kLongestRecord;
  Stream stream;

  Place place = Place::Inside;
  int64_t next_record = 1;  // of a direct file
  std::optional<PartialRecord> partly_read;
  bool partly_written = false;  // by a non-advancing WRITE

  // In bytes. The stream itself is already past a record that is partly read.
  int64_t position() const;
  // Cuts the file off where the stream is.
  void end_here();
  // Ends the record that a non-advancing statement left open.
  void finish_record();
  // Notes that a READ found nothing more, and throws.
  [[noreturn]] void meet_end_of_file();
  // Seeks to next_record and counts it.
  void seek_next_record(bool reading);
  // "unit 6, file 'stdout'"
  std::string description() const;
};

class Units {
 public:
  Units();

  // An empty function stands for the process's own stream.
  void connect_input(Source source);
  void connect_output(Sink sink);
  void connect_error_output(Sink sink);

  // See Instance::set_paths.
  std::function<std::string(const std::string& name, bool may_change)> paths;
  std::string path_of(const std::string& name, bool may_change = false) const {
    return paths ? paths(name, may_change) : name;
  }

  // A statement keeps its unit alive, since a function in its list might close it. Null if not connected.
  std::shared_ptr<Unit> find(int64_t number) const;
  std::shared_ptr<Unit> find_file(const std::string& path) const;
  int64_t unused_negative_number() const;
  void add(const std::shared_ptr<Unit>& unit);
  void close(int64_t number);

  // Keeps the standard streams in step with one another, and with the reader of a slow program.
  void before_transfer(const Unit& unit);
  void after_write(Unit& unit);
  void flush_output() const;
  // Writes to the error unit at once.
  void say(std::string_view text);

  // These two go through every unit, and then throw the first error.
  void flush_all();
  void close_files();

 private:
  void preconnect(int64_t number, std::string name, Source source, Sink sink);
  template <class Action>
  void for_each_unit(Action action);

  std::map<int64_t, std::shared_ptr<Unit>> units_;
  std::chrono::steady_clock::time_point burst_start_;
  int burst_writes_ = 0;
};

}  // namespace fortvec::runtime::io
