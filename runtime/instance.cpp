#include "runtime/instance.hpp"

#include <utility>

#include "runtime/state.hpp"

namespace fortvec::runtime {

Instance::Instance(int64_t static_size, std::vector<std::string> file_names)
    : state_(std::make_unique<State>()) {
  state_->storage = Mapping(static_size, Mapping::Place::PreferLow);
  state_->file_names = std::move(file_names);
}

Instance::~Instance() { close_files(); }

std::byte* Instance::static_storage() const { return state_->storage.data(); }

const std::vector<std::string>& Instance::file_names() const { return state_->file_names; }

void Instance::set_input(Source source) {
  const std::scoped_lock lock(state_->mutex);
  state_->units.connect_input(std::move(source));
}

void Instance::set_output(Sink sink) {
  const std::scoped_lock lock(state_->mutex);
  state_->units.connect_output(std::move(sink));
}

void Instance::set_error_output(Sink sink) {
  const std::scoped_lock lock(state_->mutex);
  state_->units.connect_error_output(std::move(sink));
}

void Instance::set_arguments(std::vector<std::string> arguments) {
  const std::scoped_lock lock(state_->mutex);
  state_->arguments = std::move(arguments);
}

void Instance::write_error(std::string_view text) {
  const std::scoped_lock lock(state_->mutex);
  state_->units.say(text);
}

void Instance::set_clock(std::function<double()> seconds) {
  const std::scoped_lock lock(state_->mutex);
  state_->clock = std::move(seconds);
}

void Instance::stop_calendar(int64_t seconds) {
  const std::scoped_lock lock(state_->mutex);
  state_->calendar = seconds;
}

void Instance::set_paths(std::function<std::string(const std::string&, bool)> path_of) {
  const std::scoped_lock lock(state_->mutex);
  state_->units.paths = std::move(path_of);
}

}  // namespace fortvec::runtime
