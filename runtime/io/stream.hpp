// Buffered bytes to and from a file, a pipe or the host. Every function throws Error when the system refuses.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/instance.hpp"

namespace fortvec::runtime::io {

// The longest record, and the RECL of a file opened without one.
constexpr int64_t kLongestRecord = INT32_MAX;

class Stream {
 public:
  Stream() = default;
  ~Stream();
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;

  // Takes over the descriptor.
  void attach(int descriptor);
  void attach(Source source, Sink sink);
  // Reads and seeks in a regular file that belongs to the process.
  void borrow(int descriptor);
  void close();

  int descriptor() const { return descriptor_; }
  bool seekable() const { return seekable_; }
  int64_t position() const { return position_; }
  int64_t size();
  bool at_end() { return available().empty(); }
  // A pipe can go back only over what is still buffered; a device such as /dev/null decides for itself.
  void seek(int64_t position);
  // Cuts the file off at the position.
  void truncate();

  // Gives fewer only at the end of the file.
  int64_t read(char* to, int64_t bytes);
  // Without its LF or CR-LF, or the byte-order mark of a first line. False at the end of the file.
  bool read_line(std::string& line);
  void skip(int64_t bytes);
  void write(std::string_view bytes);
  void fill(char byte, int64_t count);
  void flush();

 private:
  // What is buffered at the position, after reading more if that is nothing.
  std::string_view available();
  int64_t read_some(char* to, int64_t bytes);
  void write_all(std::string_view bytes, int64_t offset);

  int descriptor_ = -1;
  bool owned_ = false;
  bool seekable_ = false;
  Source source_;
  Sink sink_;
  int64_t position_ = 0;
  // At most one of these holds anything.
  std::string input_;
  int64_t input_offset_ = 0;
  std::string output_;
  int64_t output_offset_ = 0;
};

}  // namespace fortvec::runtime::io
