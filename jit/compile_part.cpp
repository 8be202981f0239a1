#include "jit/compile_part.hpp"

#include "jit/allocate/allocate.hpp"
#include "jit/emit/early_returns.hpp"
#include "jit/emit/frame.hpp"
#include "jit/emit/listing.hpp"
#include "jit/emit/polish.hpp"

namespace fortvec::jit {
namespace {

ListingNotes notes_for(const Part& part, const ir::Module& module, const CodeOptions& options) {
  return {[&](Location at) {
            return options.describe_line ? options.describe_line(at) : "line " + std::to_string(at.line);
          },
          [&](Place place) {
            return place.area == Area::Procedure ? module.functions[place.item].name
                                                 : part.pool.name_at(place.displacement);
          }};
}

}  // namespace

void compile_part(Part& part, const Surroundings& surroundings, const CodeOptions& options) {
  Encoder encoder(options.isa);
  for (const ir::Function& source : part.functions) {
    Function function = select_instructions(source, surroundings, part.pool);
    allocate_registers(function);
    copy_early_returns(function);
    polish(function);
    build_frame(function);
    const std::vector<PlacedBlock> layout = lay_out_blocks(function);
    part.entries.push_back(assemble(function, layout, source.location, encoder, part.assembly));
    if (!options.listing) continue;
    const ListingNotes notes = notes_for(part, surroundings.module, options);
    part.listing += source.name + ":\n" + list_function(function, layout, encoder, notes) + "\n";
  }
}

}  // namespace fortvec::jit
