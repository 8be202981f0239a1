#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstring>

#include "cli/commands.hpp"

namespace fortvec::cli {
namespace {

template <class Value>
void add_choice(CLI::App& command, const std::string& name, Value& value,
                const std::vector<std::pair<std::string, Value>>& choices, const std::string& help) {
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const auto& choice : choices) names.push_back(choice.first);
  const auto choose = [&value, choices](const std::string& word) {
    value = std::find_if(choices.begin(), choices.end(), [&](const auto& choice) {
              return choice.first == word;
            })->second;
  };
  command.add_option_function<std::string>(name, choose, help)->check(CLI::IsMember(names))->type_name("");
}

CLI::Option* add_list(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                      const std::string& help) {
  return command.add_option(name, values, help)->allow_extra_args(false)->take_all();
}

void add_source_options(CLI::App& command, Invocation& invocation) {
  ParseOptions& source = invocation.options.source;
  command.add_option("files", invocation.files, "Fortran source files")
      ->required()
      ->type_name("FILE")
      ->take_all();
  add_choice(command, "--form", source.form, {{"fixed", SourceForm::Fixed}, {"free", SourceForm::Free}},
             "Source form (default: by suffix)");
  command
      .add_option("--line-length", source.line_length,
                  "Last column of fixed form; 0 for no limit (default: 72)")
      ->check(CLI::NonNegativeNumber.description(""));
  add_list(command, "-I", source.include_directories, "Look for INCLUDE files here too")->type_name("DIR");
  command.add_flag("--real8", source.real8, "Make REAL 64 bits wide");
  command.add_flag("--save-locals", source.save_locals, "Make all local variables static and zero");
  command.add_flag("--one-trip", source.one_trip, "Run every DO loop at least once, as FORTRAN 66 did");
  add_list(command, "--library", invocation.libraries, "Resolve externals in this shared library")
      ->each([&source](const std::string&) { source.has_libraries = true; })
      ->type_name("FILE");
}

void add_code_options(CLI::App& command, api::Options& options) {
  command.add_flag("--scalar", options.scalar, "Do not vectorize");
  add_choice(command, "--fp", options.fast_math, {{"strict", false}, {"fast", true}},
             "Keep the source's rounding (default), or allow fusing, reordered sums and vector math");
  add_choice(command, "--isa", options.isa,
             {{"avx512", jit::Isa::Avx512}, {"avx2", jit::Isa::Avx2}, {"sse2", jit::Isa::Sse2}},
             "Instruction set (default: the best that this processor has)");
  command.add_option("--theta", options.theta, "The shortest vector worth making (default: as measured)")
      ->check(CLI::PositiveNumber.description(""));
  command.add_flag("--assume-no-alias", options.assume_no_alias, "Take array arguments never to overlap");
  command.add_flag("--check-bounds", options.check_bounds, "Stop at a subscript that is out of range");
}

void add_html_option(CLI::App& command, Invocation& invocation) {
  command.add_option("--html", invocation.html, "Also write a report here, as one self-contained page")
      ->type_name("FILE");
}

CLI::Option* add_entry_options(CLI::App& command, Invocation& invocation) {
  CLI::Option* entry =
      command.add_option("--entry", invocation.options.entry, "Call this procedure, on generated data")
          ->transform(lower_case)
          ->type_name("NAME");
  add_list(command, "--arg", invocation.arguments, "Set a scalar argument, or every element of an array")
      ->type_name("NAME=VALUE")
      ->needs(entry);
  add_list(command, "--size", invocation.sizes, "The number of elements of an array argument")
      ->type_name("NAME=EXPR")
      ->needs(entry);
  return entry;
}

void add_cray_options(CLI::App& command, Invocation& invocation) {
  command.add_flag_callback(
      "--no-chaining", [&invocation] { invocation.hardware.chaining = false; },
      "What if the Cray-1 could not chain?");
  command.add_option("--banks", invocation.hardware.banks,
                     "What if it had this many memory banks? (default: 16)");
  command
      .add_option("--max-cycles", invocation.max_cycles, "Stop a Cray-1 run after this many clock periods")
      ->check(CLI::PositiveNumber.description(""));
}

void add_sweep_options(CLI::App& command, Invocation& invocation) {
  add_choice(command, "--target", invocation.target,
             {{"cray1", api::Machine::Cray1}, {"host", api::Machine::Host}},
             "Count Cray-1 clock periods (default), or time this machine");
  command.add_flag("--json", invocation.json, "Print the results as JSON");
  add_html_option(command, invocation);
  add_cray_options(command, invocation);
}

class CommandLine {
 public:
  explicit CommandLine(Invocation& invocation) : invocation_(invocation) {
    app_.require_subcommand(1);
    app_.option_defaults()->take_last();
    app_.set_version_flag("--version", std::string("fortvec " FORTVEC_VERSION " (") +
                                           std::string(jit::name_of(jit::best_host_isa())) + ")");
    app_.footer(
        "Example: fortvec run examples/heat.f\nSee fortvec COMMAND --help for each command's options.");

    add("run", run, "Vectorize, compile and run the main program",
        "run --isa avx2 main.f solver.f -- its arguments");

    CLI::App& compiling =
        add("compile", compile, "Compile every procedure and run nothing", "compile --dump asm daxpy.f");
    compiling.add_option("--dump", invocation.dump, "Print the program at this stage")
        ->check(CLI::IsMember({"parsed", "tree", "ir", "asm"}))
        ->type_name("");

    CLI::App& translating = add("translate", translate, "Print the program with array statements",
                                "translate -o solver.f90 solver.f");
    add_choice(translating, "--dialect", invocation.dialect,
               {{"f90", Dialect::Fortran90}, {"8x", Dialect::Fortran8x}},
               "Standard Fortran (default), or the Fortran 8x of Allen and Kennedy");
    translating.add_option("-o,--output", invocation.output, "Write here, not to standard output")
        ->type_name("FILE");

    CLI::App& explaining =
        add("explain", explain, "Say what became of each loop, and why", "explain solver.f");
    CLI::Option* as_json = explaining.add_flag("--json", invocation.json, "Print JSON");
    explaining.add_flag("--dot", invocation.dot, "Print the dependence graph for Graphviz")
        ->excludes(as_json);
    add_html_option(explaining, invocation);
    add_measuring_commands();
  }

  std::optional<int> read(int count, const char* const* words) {
    try {
      app_.parse(count, words);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) return app_.exit(error);
      const bool no_command = app_.get_subcommands().empty();
      const std::string cause = !no_command ? error.what()
                                : count > 1 ? "'" + std::string(words[1]) + "' is not a command"
                                            : "a command is needed";
      std::fprintf(stderr, "fortvec: error: %s\nSee fortvec --help.\n", printable(cause).c_str());
      return kBadInput;
    }
    return std::nullopt;
  }

 private:
  void add_measuring_commands() {
    CLI::App& comparing =
        add("compare", compare, "Time scalar against vector code, and check that they agree",
            "compare --cray1 main.f solver.f");
    add_entry_options(comparing, invocation_);
    add_html_option(comparing, invocation_);
    comparing.add_flag("--json", invocation_.json, "Print the results as JSON");
    comparing
        .add_option("--repeat", invocation_.repeat,
                    "Time each so many times (default: as many as a second allows, or three)")
        ->check(CLI::PositiveNumber.description(""));
    comparing.add_flag("--cray1", invocation_.with_cray,
                       "Add the speedups on the Cray-1, which takes far longer");
    add_cray_options(comparing, invocation_);

    CLI::App& simulating = add("simulate", simulate, "Run on a simulated Cray-1, and count its clock periods",
                               "simulate --entry saxpy --arg n=64 --size x=n --size y=n --trace saxpy.f");
    add_entry_options(simulating, invocation_);
    simulating.add_option("--report", invocation_.report, "Write the counts here as JSON")->type_name("FILE");
    simulating.add_flag("--listing", invocation_.listing,
                        "Show the code in CAL, with what each instruction cost");
    simulating.add_flag("--trace", invocation_.trace, "Show when each instruction issued, and why it waited");
    simulating.add_option("--trace-limit", invocation_.trace_limit, "Trace only this many instructions")
        ->check(CLI::PositiveNumber.description(""));
    add_html_option(simulating, invocation_);
    add_cray_options(simulating, invocation_);

    CLI::App& sweeping =
        add("crossover", crossover, "Find the length from which vector code beats scalar code",
            "crossover --entry saxpy --vary n=1:128 --size x=n --size y=n saxpy.f");
    add_entry_options(sweeping, invocation_)->required();
    sweeping.add_option("--vary", invocation_.vary, "The integer argument to vary, and its values")
        ->type_name("NAME=LOW:HIGH[:STEP]")
        ->required();
    add_sweep_options(sweeping, invocation_);

    CLI::App& choosing =
        add("theta", theta, "Measure the shortest vector worth making", "theta --target host", false);
    add_sweep_options(choosing, invocation_);
    choosing.get_option("--isa")->each([this](const std::string&) { invocation_.every_isa = false; });
  }

  CLI::App& add(const std::string& name, int (*action)(const Invocation&), const std::string& summary,
                const std::string& example, bool reads_source = true) {
    CLI::App& command = *app_.add_subcommand(name, summary);
    command.footer("Example: fortvec " + example);
    command.callback([this, action] { invocation_.command = action; });
    if (reads_source) add_source_options(command, invocation_);
    add_code_options(command, invocation_.options);
    return command;
  }

  Invocation& invocation_;
  CLI::App app_{"Vectorizes legacy FORTRAN, and runs it on this machine or on a Cray-1.", "fortvec"};
};

}  // namespace

std::optional<int> read_command_line(int count, const char* const* words, Invocation& invocation) {
  const char* const* end =
      std::find_if(words, words + count, [](const char* word) { return std::strcmp(word, "--") == 0; });
  if (end != words + count) invocation.program_arguments.assign(end + 1, words + count);
  const std::optional<int> status = CommandLine(invocation).read(static_cast<int>(end - words), words);
  if (!invocation.files.empty())
    invocation.program_arguments.insert(invocation.program_arguments.begin(), invocation.files.front());
  return status;
}

}  // namespace fortvec::cli
