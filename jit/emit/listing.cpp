#include "jit/emit/listing.hpp"

#include <fmt/core.h>

namespace fortvec::jit {
namespace {

std::string text_of(const Instruction& instruction, Encoder& encoder, const ListingNotes& notes) {
  if (instruction.mnemonic == Mnemonic::skip) {
    const int64_t count = instruction.bits;
    return fmt::format("j{} {} {}", suffix_of(instruction.condition), count < 0 ? "back" : "over",
                       count < 0 ? -count - 1 : count);
  }
  if (instruction.place.area == Area::Anywhere) return encoder.text(instruction);
  const std::string name = notes.place(instruction.place);
  if (instruction.mnemonic == Mnemonic::call) return "call " + name;
  std::string text = encoder.text(instruction);
  return text.replace(text.find("rip"), 3, name);
}

std::vector<bool> find_targets(const Function& function, const std::vector<PlacedBlock>& layout) {
  std::vector<bool> is_target(function.blocks.size());
  for (const PlacedBlock& placed : layout) {
    for (const Jump& jump : placed.jumps) is_target[jump.target] = true;
    const Block& block = function.blocks[placed.id];
    if (block.jump_table < 0) continue;
    for (BlockId successor : block.successors) is_target[successor] = true;
  }
  return is_target;
}

}  // namespace

std::string list_function(const Function& function, const std::vector<PlacedBlock>& layout, Encoder& encoder,
                          const ListingNotes& notes) {
  const std::vector<bool> is_target = find_targets(function, layout);
  std::string text;
  Location shown;
  for (const PlacedBlock& placed : layout) {
    const Block& block = function.blocks[placed.id];
    if (is_target[placed.id]) text += fmt::format(".L{}:{}\n", placed.id, block.cold ? "  ; cold" : "");
    for (const Instruction& instruction : block.code) {
      const Mnemonic mnemonic = instruction.mnemonic;
      if (mnemonic == Mnemonic::arrive || mnemonic == Mnemonic::jump || mnemonic == Mnemonic::branch)
        continue;
      const Location here = instruction.location;
      if (here.line != 0 && (here.line != shown.line || here.file != shown.file)) {
        text += fmt::format("  ; {}\n", notes.line(shown = here));
      }
      text += fmt::format("    {}\n", text_of(instruction, encoder, notes));
    }
    for (const Jump& jump : placed.jumps) {
      text += fmt::format("    j{} .L{}\n", jump.condition ? suffix_of(*jump.condition) : "mp", jump.target);
    }
  }
  return text;
}

}  // namespace fortvec::jit
