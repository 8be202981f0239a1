#include "api/measure/replay.hpp"

#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace fortvec::api {

double processor_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

Replay::Replay(Recording& recording, runtime::Instance& instance)
    : recording_(recording), last_real_reading_(processor_seconds()) {
  const auto appending_to = [](std::string& text) {
    return [&text](std::string_view bytes) {
      text += bytes;
      return 0;
    };
  };
  instance.set_arguments(recording.arguments);
  instance.set_input([this](char* buffer, size_t capacity) { return read(buffer, capacity); });
  instance.set_output(appending_to(output_));
  instance.set_error_output(appending_to(error_output_));
  instance.set_clock([this] { return read_clock(); });
  instance.stop_calendar(recording.calendar);
  instance.set_paths([this](const std::string& name, bool may_change) { return path_of(name, may_change); });
}

Replay::~Replay() {
  std::error_code ignored;
  if (!folder_.empty()) std::filesystem::remove_all(folder_, ignored);
}

int64_t Replay::read(char* buffer, size_t capacity) {
  if (input_position_ == recording_.input.size() && !recording_.input_ended && recording_.source) {
    const int64_t bytes = recording_.source(buffer, capacity);
    if (bytes < 0) return bytes;
    recording_.input.append(buffer, bytes);
    recording_.input_ended = bytes == 0;
  }
  const size_t bytes = recording_.input.copy(buffer, capacity, input_position_);
  input_position_ += bytes;
  return static_cast<int64_t>(bytes);
}

// A replayed reading takes as long as a real one.
double Replay::read_clock() {
  std::vector<double>& readings = recording_.clock_readings;
  const double now = processor_seconds();
  if (readings_ == readings.size())
    readings.push_back((readings.empty() ? 0 : readings.back()) + now - last_real_reading_);
  last_real_reading_ = now;
  return readings[readings_++];
}

// An empty path makes the program's OPEN fail, which is better than letting it at the real file.
std::string Replay::path_of(const std::string& name, bool may_change) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path real = fs::weakly_canonical(fs::absolute(name, error), error);
  const std::string key = error ? name : real.string();
  if (const auto copy = copies_.find(key); copy != copies_.end()) return copy->second;
  if (!may_change || key == "/dev/null" || fs::is_directory(name, error)) return name;
  if (!fs::exists(name, error) && !fs::is_directory(real.parent_path(), error)) return "";
  const double start = processor_seconds();
  if (folder_.empty()) {
    std::string pattern = (fs::temp_directory_path(error) / "fortvecXXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) return "";
    folder_ = pattern;
  }
  const std::string copy = folder_ + "/" + std::to_string(copies_.size());
  if (fs::is_regular_file(name, error)) {
    if (!fs::copy_file(name, copy, error)) return "";
  } else if (fs::exists(name, error)) {
    // A device or a pipe.
    std::ofstream{copy}.close();
  }
  overhead_seconds_ += processor_seconds() - start;
  return copies_[key] = copy;
}

std::map<std::string, std::string> Replay::written() const {
  std::map<std::string, std::string> texts{{"standard output", output_}, {"standard error", error_output_}};
  for (const auto& [name, copy] : copies_) {
    const std::ifstream file(copy, std::ios::binary);
    if (!file) continue;
    std::ostringstream bytes;
    bytes << file.rdbuf();
    texts[name] = std::move(bytes).str();
  }
  return texts;
}

}  // namespace fortvec::api
