// The same world for every run of a program, and no trace of any run left in the real one.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "runtime/instance.hpp"

namespace fortvec::api {

// What the first run to ask was given. So a program that prints its timings prints the same ones every time,
// and one that works until a timer says so does the same work.
struct Recording {
  std::vector<std::string> arguments;
  runtime::Source source;  // of standard input; none for no input
  std::string input;
  bool input_ended = false;
  std::vector<double> clock_readings;
  int64_t calendar = 0;
};

// Stands between one instance and the world. A file that the program may change is first copied to a
// temporary folder, which goes with this object.
class Replay {
 public:
  // The instance must not run, or close files, after this is gone.
  Replay(Recording& recording, runtime::Instance& instance);
  ~Replay();
  Replay(const Replay&) = delete;
  Replay& operator=(const Replay&) = delete;

  // All that was written, by the name of the stream or file.
  std::map<std::string, std::string> written() const;
  // Processor time that went on copying files.
  double overhead_seconds() const { return overhead_seconds_; }

 private:
  int64_t read(char* buffer, size_t capacity);
  double read_clock();
  std::string path_of(const std::string& name, bool may_change);

  Recording& recording_;
  size_t input_position_ = 0;
  size_t readings_ = 0;
  double last_real_reading_;
  std::string output_;
  std::string error_output_;
  std::string folder_;
  std::map<std::string, std::string> copies_;  // by the real file's full path
  double overhead_seconds_ = 0;
};

// Of this thread.
double processor_seconds();

}  // namespace fortvec::api
