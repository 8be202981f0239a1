// What the commands print, as data.
#include <cstring>
#include <memory>

#include "api/explanation.hpp"
#include "api/library/errors.hpp"
#include "api/library/program.hpp"
#include "api/measure/json.hpp"

namespace fortvec::api {
namespace {

using OwnedText = std::unique_ptr<char, void (*)(char*)>;

OwnedText copy_of(const std::string& text) {
  OwnedText copy(new char[text.size() + 1], fortvec_text_free);
  std::memcpy(copy.get(), text.c_str(), text.size() + 1);
  return copy;
}

}  // namespace
}  // namespace fortvec::api

using namespace fortvec::api;

void fortvec_text_free(char* text) { delete[] text; }

fortvec_error* fortvec_translate(const fortvec_program* program, char** text) {
  return catching([&] {
    required(text, "the place for the text") = nullptr;
    Options options = required(program, "the program").options;
    options.source.keep_comments = true;
    *text = copy_of(Compilation(program->files, options).translated_text(program->dialect)).release();
  });
}

fortvec_error* fortvec_explain(const fortvec_program* program, char** json) {
  return catching([&] {
    required(json, "the place for the text") = nullptr;
    const fortvec_program& source = required(program, "the program");
    *json = copy_of(to_json(explain(source.files, source.options))).release();
  });
}

fortvec_error* fortvec_simulate(const fortvec_program* program, char** json, char** output) {
  return catching([&]() -> fortvec_error* {
    required(json, "the place for the text") = nullptr;
    if (output != nullptr) *output = nullptr;
    Options options = required(program, "the program").options;
    options.callers = Callers::MainProgram;
    Compilation compilation(program->files, for_simulation(options));
    std::string printed;
    Simulation simulation(compilation, {.link = program->link});
    simulation.instance().set_output([&](std::string_view bytes) {
      if (output != nullptr) printed += bytes;
      return 0;
    });
    const fortvec::runtime::Outcome outcome = simulation.run({program->entry_values, program->entry_sizes});
    if (outcome.code != 0) return error_of(outcome);
    OwnedText report = copy_of(to_json(simulation.report()));
    if (output != nullptr) *output = copy_of(printed).release();
    *json = report.release();
    return nullptr;
  });
}
