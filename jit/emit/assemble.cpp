// asmjit makes every forward jump long. So blocks are encoded without their jumps, which are sized here.
#include "jit/emit/assemble.hpp"

#include <algorithm>
#include <cstring>

namespace fortvec::jit {
namespace {

constexpr uint32_t kFunctionAlignment = 16;
constexpr uint32_t kCacheLine = 64;
// A longer loop gains too little from starting a line.
constexpr uint32_t kLongestAlignedLoop = 4 * kCacheLine;
constexpr int kMostRounds = 12;

constexpr uint8_t kShortJump = 0xeb, kLongJump = 0xe9, kShortBranch = 0x70, kLongBranch = 0x80,
                  kEscape = 0x0f;
constexpr uint8_t kCall = 0xe8, kBreakpoint = 0xcc;

void append_padding(std::vector<uint8_t>& code, uint32_t bytes) {
  // The forms of nop that Intel and AMD both recommend, by length.
  static constexpr std::string_view kNops[] = {
      {"\x90", 1},
      {"\x66\x90", 2},
      {"\x0f\x1f\x00", 3},
      {"\x0f\x1f\x40\x00", 4},
      {"\x0f\x1f\x44\x00\x00", 5},
      {"\x66\x0f\x1f\x44\x00\x00", 6},
      {"\x0f\x1f\x80\x00\x00\x00\x00", 7},
      {"\x0f\x1f\x84\x00\x00\x00\x00\x00", 8},
      {"\x66\x0f\x1f\x84\x00\x00\x00\x00\x00", 9},
      {"\x66\x66\x0f\x1f\x84\x00\x00\x00\x00\x00", 10},
      {"\x66\x66\x66\x0f\x1f\x84\x00\x00\x00\x00\x00", 11},
  };
  while (bytes > 0) {
    const std::string_view nop = kNops[std::min<size_t>(bytes, std::size(kNops)) - 1];
    code.insert(code.end(), nop.begin(), nop.end());
    bytes -= nop.size();
  }
}

class FunctionAssembler {
 public:
  FunctionAssembler(const Function& function, const std::vector<PlacedBlock>& layout, Encoder& encoder,
                    Assembly& assembly)
      : function_(function),
        layout_(layout),
        encoder_(encoder),
        assembly_(assembly),
        pieces_(layout.size()),
        offsets_(function.blocks.size()) {}

  uint32_t assemble(Location heading) {
    std::vector<uint8_t>& code = assembly_.code;
    code.resize((code.size() + kFunctionAlignment - 1) / kFunctionAlignment * kFunctionAlignment,
                kBreakpoint);
    assembly_.lines.push_back({static_cast<uint32_t>(code.size()), heading});
    size_t reference = assembly_.references.size();
    size_t line = assembly_.lines.size();
    for (size_t index = 0; index < layout_.size(); ++index) encode_body(index);
    find_inner_loops();
    for (int round = 0; lengthen_jumps(round >= kMostRounds); ++round) {
    }
    for (size_t index = 0; index < layout_.size(); ++index) {
      const Piece& piece = pieces_[index];
      const uint32_t shift = offsets_[layout_[index].id] - piece.begin;
      for (; reference < piece.references_end; ++reference) {
        assembly_.references[reference].offset += shift;
        assembly_.references[reference].end += shift;
      }
      for (; line < piece.lines_end; ++line) assembly_.lines[line].offset += shift;
      append_block(index);
    }
    return offsets_[0];
  }

 private:
  struct Piece {
    uint32_t begin = 0;  // in bodies_
    uint32_t end = 0;
    size_t references_end = 0;
    size_t lines_end = 0;
    size_t loop_end = 0;     // if it starts an inner loop
    uint8_t long_jumps = 0;  // a bit for each
  };

  void encode_body(size_t index) {
    Piece& piece = pieces_[index];
    piece.begin = bodies_.size();
    const std::vector<Instruction>& code = function_.blocks[layout_[index].id].code;
    starts_.clear();
    for (const Instruction& instruction : code) {
      starts_.push_back(bodies_.size());
      if (instruction.location.line != 0 && instruction.location != assembly_.lines.back().location) {
        assembly_.lines.push_back({starts_.back(), instruction.location});
      }
      encode(instruction);
    }
    starts_.push_back(bodies_.size());
    for (size_t at = 0; at < code.size(); ++at) {
      if (code[at].mnemonic == Mnemonic::skip) {
        bodies_[starts_[at] + 1] = starts_[at + 1 + code[at].bits] - starts_[at + 1];
      }
    }
    piece.end = bodies_.size();
    piece.references_end = assembly_.references.size();
    piece.lines_end = assembly_.lines.size();
  }

  void encode(const Instruction& instruction) {
    const Mnemonic mnemonic = instruction.mnemonic;
    const Area area = instruction.place.area;
    if (mnemonic == Mnemonic::arrive || mnemonic == Mnemonic::jump || mnemonic == Mnemonic::branch) return;
    if (mnemonic == Mnemonic::skip) {
      bodies_.insert(bodies_.end(), {uint8_t(kShortBranch | static_cast<int>(instruction.condition)), 0});
    } else if (mnemonic == Mnemonic::call && area == Area::Procedure) {
      bodies_.insert(bodies_.end(), {kCall, 0, 0, 0, 0});
    } else {
      const std::span<const uint8_t> bytes = encoder_.encode(instruction);
      bodies_.insert(bodies_.end(), bytes.begin(), bytes.end());
    }
    if (area == Area::Anywhere) return;
    // Only vector instructions have both such an address and an immediate, and theirs is one byte.
    const auto end = static_cast<uint32_t>(bodies_.size());
    const auto immediates = std::count(instruction.kinds.begin(), instruction.kinds.end(), Kind::Immediate);
    assembly_.references.push_back({static_cast<uint32_t>(end - 4 - immediates), end, instruction.place});
  }

  // Each runs from the earliest target of a backward jump within it to the last such jump.
  void find_inner_loops() {
    std::vector<size_t> index_of(function_.blocks.size(), SIZE_MAX);
    std::vector<std::pair<size_t, size_t>> extents(function_.loops.size(), {SIZE_MAX, 0});
    for (size_t index = 0; index < layout_.size(); ++index) {
      const Block& block = function_.blocks[layout_[index].id];
      index_of[layout_[index].id] = index;
      if (block.loop == 0 || block.cold || !function_.loops[block.loop].innermost) continue;
      for (const Jump& jump : layout_[index].jumps) {
        if (index_of[jump.target] == SIZE_MAX || function_.blocks[jump.target].loop != block.loop) continue;
        extents[block.loop] = {std::min(extents[block.loop].first, index_of[jump.target]), index + 1};
      }
    }
    for (const auto& [first, end] : extents) {
      if (end != 0) pieces_[first].loop_end = end;
    }
  }

  uint32_t size_of_jump(size_t index, size_t jump) const {
    if (((pieces_[index].long_jumps >> jump) & 1) == 0) return 2;
    return layout_[index].jumps[jump].condition ? 6 : 5;
  }

  uint32_t size_of_block(size_t index) const {
    uint32_t size = pieces_[index].end - pieces_[index].begin;
    for (size_t jump = 0; jump < layout_[index].jumps.size(); ++jump) size += size_of_jump(index, jump);
    return size;
  }

  // A loop starts a cache line if it then spans fewer of them.
  uint32_t padding_before(size_t index, uint32_t offset) const {
    uint32_t size = 0;
    for (size_t member = index; member < pieces_[index].loop_end; ++member) size += size_of_block(member);
    const uint32_t into_line = offset % kCacheLine;
    if (size == 0 || size > kLongestAlignedLoop) return 0;
    return into_line + (size - 1) % kCacheLine >= kCacheLine ? kCacheLine - into_line : 0;
  }

  // Places the blocks, and says whether a jump then had to grow.
  bool lengthen_jumps(bool all) {
    uint32_t offset = assembly_.code.size();
    for (size_t index = 0; index < layout_.size(); ++index) {
      offset += padding_before(index, offset);
      offsets_[layout_[index].id] = offset;
      offset += size_of_block(index);
    }
    bool grown = false;
    for (size_t index = 0; index < layout_.size(); ++index) {
      Piece& piece = pieces_[index];
      int64_t end = offsets_[layout_[index].id] + piece.end - piece.begin;
      uint8_t long_jumps = piece.long_jumps;
      for (size_t jump = 0; jump < layout_[index].jumps.size(); ++jump) {
        end += size_of_jump(index, jump);
        const int64_t distance = offsets_[layout_[index].jumps[jump].target] - end;
        if (all || distance != static_cast<int8_t>(distance)) long_jumps |= 1 << jump;
      }
      grown |= long_jumps != piece.long_jumps;
      piece.long_jumps = long_jumps;
    }
    return grown;
  }

  void append_block(size_t index) {
    std::vector<uint8_t>& code = assembly_.code;
    const PlacedBlock& placed = layout_[index];
    append_padding(code, offsets_[placed.id] - code.size());
    code.insert(code.end(), bodies_.begin() + pieces_[index].begin, bodies_.begin() + pieces_[index].end);
    for (size_t jump = 0; jump < placed.jumps.size(); ++jump) {
      append_jump(placed.jumps[jump], size_of_jump(index, jump));
    }
    const Block& block = function_.blocks[placed.id];
    for (uint32_t entry = 0; block.jump_table >= 0 && entry < block.successors.size(); ++entry) {
      assembly_.table_entries.push_back({block.jump_table + 8 * entry, offsets_[block.successors[entry]]});
    }
  }

  void append_jump(const Jump& jump, uint32_t size) {
    std::vector<uint8_t>& code = assembly_.code;
    const uint32_t distance = offsets_[jump.target] - (code.size() + size);
    const bool is_short = size == 2;
    if (!jump.condition) {
      code.push_back(is_short ? kShortJump : kLongJump);
    } else {
      if (!is_short) code.push_back(kEscape);
      code.push_back((is_short ? kShortBranch : kLongBranch) | static_cast<int>(*jump.condition));
    }
    for (int byte = 0; byte < (is_short ? 1 : 4); ++byte) code.push_back(distance >> (8 * byte));
  }

  const Function& function_;
  const std::vector<PlacedBlock>& layout_;
  Encoder& encoder_;
  Assembly& assembly_;
  std::vector<uint8_t> bodies_;
  std::vector<uint32_t> starts_;   // of the instructions of one block
  std::vector<Piece> pieces_;      // as layout_
  std::vector<uint32_t> offsets_;  // by block
};

}  // namespace

uint32_t assemble(const Function& function, const std::vector<PlacedBlock>& layout, Location heading,
                  Encoder& encoder, Assembly& assembly) {
  return FunctionAssembler(function, layout, encoder, assembly).assemble(heading);
}

}  // namespace fortvec::jit
