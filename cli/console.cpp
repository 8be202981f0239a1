#include "cli/console.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>

namespace fortvec::cli {
namespace {

[[noreturn]] void refuse_to_write(const std::string& path, const std::string& cause) {
  throw api::Rejection("fortvec: error: cannot write " + printable(path) + ": " + cause + "\n");
}

bool write_all(std::FILE* file, std::string_view bytes) {
  return std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && std::fflush(file) == 0;
}

// Returns 0 or an errno value.
int write_and_close(std::FILE* file, std::string_view bytes) {
  if (file == nullptr) return errno;
  const int error = write_all(file, bytes) ? 0 : errno;
  return std::fclose(file) == 0 || error != 0 ? error : errno;
}

int replace_file(const std::string& path, std::string_view bytes, mode_t mode) {
  std::string scratch = path + ".XXXXXX";
  const int descriptor = mkstemp(scratch.data());
  if (descriptor < 0) return errno;
  fchmod(descriptor, mode);
  int error = write_and_close(fdopen(descriptor, "w"), bytes);
  if (error == 0 && std::rename(scratch.c_str(), path.c_str()) != 0) error = errno;
  if (error != 0) unlink(scratch.c_str());
  return error;
}

}  // namespace

void print_result(std::string_view text) {
  if (!write_all(stdout, text)) refuse_to_write("standard output", std::strerror(errno));
}

void write_file(const std::string& path, std::string_view bytes, const std::vector<std::string>& inputs) {
  struct stat existing = {};
  int error = 0;
  if (stat(path.c_str(), &existing) != 0) {
    const mode_t denied = umask(0);
    umask(denied);
    error = replace_file(path, bytes, 0666 & ~denied);
  } else if (!S_ISREG(existing.st_mode)) {
    error = write_and_close(std::fopen(path.c_str(), "w"), bytes);
  } else {
    for (const std::string& input : inputs) {
      struct stat read = {};
      if (stat(input.c_str(), &read) == 0 && read.st_dev == existing.st_dev &&
          read.st_ino == existing.st_ino) {
        refuse_to_write(path, "it is one of the input files");
      }
    }
    // Through a symbolic link, the file that it names is replaced.
    const std::unique_ptr<char, void (*)(void*)> real(realpath(path.c_str(), nullptr), std::free);
    error = replace_file(real ? real.get() : path, bytes, existing.st_mode & 07777);
  }
  if (error != 0) refuse_to_write(path, std::strerror(error));
}

void print_message(std::string_view text) { write_all(stderr, text); }

void print_warnings(const api::Compilation& compilation) {
  print_message(render(compilation.warnings(), compilation.sources()));
}

int report(const runtime::Outcome& outcome) {
  if (outcome.status == runtime::Outcome::Status::Failed) {
    const std::string place =
        outcome.file.empty() ? "fortvec" : outcome.file + ":" + std::to_string(outcome.line);
    print_message(printable(place + ": error: " + outcome.message) + "\n");
  } else if (!outcome.message.empty()) {
    print_message(printable(outcome.message) + "\n");
  }
  return outcome.code;
}

}  // namespace fortvec::cli
