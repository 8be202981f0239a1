#include "runtime/io/stream.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "runtime/io/error.hpp"

namespace fortvec::runtime::io {
namespace {

constexpr int64_t kInputBuffer = 16 << 10;
constexpr int64_t kOutputBuffer = 64 << 10;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

// Repeats a system call that a signal interrupted.
template <class SystemCall>
int64_t checked(SystemCall system_call) {
  while (true) {
    const int64_t result = system_call();
    if (result >= 0) return result;
    if (errno != EINTR) throw system_error(errno);
  }
}

}  // namespace

Error system_error(int number, std::string_view context) {
  return {number, std::string(context) + std::generic_category().message(number)};
}

Stream::~Stream() {
  if (owned_) ::close(descriptor_);
}

void Stream::attach(int descriptor) {
  descriptor_ = descriptor;
  owned_ = true;
  struct stat status{};
  checked([&] { return fstat(descriptor, &status); });
  if (S_ISDIR(status.st_mode)) throw system_error(EISDIR);
  seekable_ = S_ISREG(status.st_mode);
}

void Stream::attach(Source source, Sink sink) {
  source_ = std::move(source);
  sink_ = std::move(sink);
}

void Stream::borrow(int descriptor) {
  descriptor_ = descriptor;
  seekable_ = true;
  source_ = nullptr;
}

void Stream::close() {
  flush();
  const int descriptor = std::exchange(descriptor_, -1);
  if (std::exchange(owned_, false) && ::close(descriptor) != 0) throw system_error(errno);
}

int64_t Stream::size() {
  if (!seekable_) return position_;
  struct stat status{};
  checked([&] { return fstat(descriptor_, &status); });
  return std::max<int64_t>(status.st_size, output_.empty() ? 0 : output_offset_ + std::ssize(output_));
}

void Stream::seek(int64_t position) {
  const auto holds = [&](const std::string& buffer, int64_t offset) {
    return !buffer.empty() && position >= offset && position <= offset + std::ssize(buffer);
  };
  if (!seekable_ && position != position_ && !holds(input_, input_offset_) &&
      !holds(output_, output_offset_)) {
    flush();
    if (lseek(descriptor_, position, SEEK_SET) < 0) throw system_error(ESPIPE);
  }
  position_ = position;
}

void Stream::truncate() {
  if (!seekable_) return;
  flush();
  input_.clear();
  checked([&] { return ftruncate(descriptor_, position_); });
}

int64_t Stream::read_some(char* to, int64_t bytes) {
  flush();
  if (source_) {
    const int64_t result = source_(to, bytes);
    if (result < 0) throw system_error(static_cast<int>(-result));
    return std::min(result, bytes);
  }
  return checked(
      [&] { return seekable_ ? pread(descriptor_, to, bytes, position_) : ::read(descriptor_, to, bytes); });
}

std::string_view Stream::available() {
  if (position_ < input_offset_ || position_ >= input_offset_ + std::ssize(input_)) {
    char buffer[kInputBuffer];
    input_.assign(buffer, read_some(buffer, kInputBuffer));
    input_offset_ = position_;
  }
  return std::string_view(input_).substr(position_ - input_offset_);
}

int64_t Stream::read(char* to, int64_t bytes) {
  int64_t done = 0;
  while (done < bytes) {
    int64_t more = 0;
    if (seekable_ && bytes - done >= kInputBuffer) {
      more = read_some(to + done, bytes - done);
    } else {
      more = static_cast<int64_t>(available().copy(to + done, bytes - done));
    }
    if (more == 0) break;
    done += more;
    position_ += more;
  }
  return done;
}

bool Stream::read_line(std::string& line) {
  const int64_t start = position_;
  line.clear();
  for (std::string_view bytes = available(); !bytes.empty(); bytes = available()) {
    const size_t length = std::min(bytes.find('\n'), bytes.size());
    if (std::ssize(line) + static_cast<int64_t>(length) > kLongestRecord) throw end_of_record();
    line.append(bytes.substr(0, length));
    position_ += static_cast<int64_t>(std::min(length + 1, bytes.size()));
    if (length < bytes.size()) break;
  }
  if (line.ends_with('\r')) line.pop_back();
  if (start == 0 && line.starts_with(kByteOrderMark)) line.erase(0, kByteOrderMark.size());
  return position_ != start;
}

void Stream::skip(int64_t bytes) {
  const int64_t target = position_ + bytes;
  while (!seekable_ && position_ < target && !at_end()) {
    position_ = std::min(target, position_ + std::ssize(available()));
  }
  position_ = target;
}

void Stream::write_all(std::string_view bytes, int64_t offset) {
  if (sink_) {
    if (const int error = sink_(bytes)) throw system_error(error);
    return;
  }
  while (!bytes.empty()) {
    const int64_t done = checked([&] {
      return seekable_ ? pwrite(descriptor_, bytes.data(), bytes.size(), offset)
                       : ::write(descriptor_, bytes.data(), bytes.size());
    });
    bytes.remove_prefix(done);
    offset += done;
  }
}

void Stream::write(std::string_view bytes) {
  input_.clear();
  const int64_t at = position_ - output_offset_;
  const int64_t length = std::ssize(bytes);
  if (at == std::ssize(output_) && at + length <= kOutputBuffer) {
    output_.append(bytes);
  } else if (at >= 0 && at + length <= std::ssize(output_)) {
    output_.replace(at, length, bytes);
  } else {
    flush();
    output_offset_ = position_;
    if (length > kOutputBuffer) {
      write_all(bytes, position_);
    } else {
      output_.assign(bytes);
    }
  }
  position_ += length;
}

void Stream::fill(char byte, int64_t count) {
  for (; count > 0; count -= kOutputBuffer) write(std::string(std::min(count, kOutputBuffer), byte));
}

void Stream::flush() {
  if (output_.empty()) return;
  // What cannot be written is dropped, so that its error is reported once.
  std::string bytes;
  bytes.swap(output_);
  write_all(bytes, output_offset_);
  bytes.clear();
  if (output_.empty()) output_.swap(bytes);
}

}  // namespace fortvec::runtime::io
