// The parts of the host's memory that a simulated program may touch.
#pragma once

#include <cstring>
#include <vector>

#include "simulator/machine/arithmetic.hpp"

namespace fortvec::simulator {

class Memory {
 public:
  struct Region {
    Word start = 0;
    Word bytes = 0;

    bool holds(Word address, Word size) const {
      return address - start < bytes && size <= start + bytes - address;
    }
  };

  // Regions that it overlaps are forgotten: their storage has been freed and handed out again.
  void add(Word start, Word bytes);
  void remove(Word start);

  // Null if no one region holds all of the bytes. `hint` remembers where to look first.
  const Region* find(Word address, Word size, uint32_t& hint) const {
    if (hint < regions_.size() && regions_[hint].holds(address, size)) return &regions_[hint];
    return search(address, size, hint);
  }

 private:
  const Region* search(Word address, Word size, uint32_t& hint) const;

  std::vector<Region> regions_;  // in order of address
};

template <class Element>
Word read_as(Word address) {
  Element element;
  std::memcpy(&element, reinterpret_cast<const void*>(address), sizeof element);
  return element;
}

template <class Element>
void write_as(Word address, Word word) {
  const auto element = static_cast<Element>(word);
  std::memcpy(reinterpret_cast<void*>(address), &element, sizeof element);
}

inline Word read_element(Word address, Format format) {
  switch (format) {
    case Format::Int32: return read_as<int32_t>(address);
    case Format::Real32: return read_as<uint32_t>(address) << 32;
    case Format::Int16: return read_as<int16_t>(address);
    case Format::Int8: return read_as<int8_t>(address);
    default: return read_as<Word>(address);
  }
}

inline void write_element(Word address, Format format, Word word) {
  switch (format) {
    case Format::Int32: return write_as<uint32_t>(address, word);
    case Format::Real32: return write_as<uint32_t>(address, word >> 32);
    case Format::Int16: return write_as<uint16_t>(address, word);
    case Format::Int8: return write_as<uint8_t>(address, word);
    default: return write_as<Word>(address, word);
  }
}

}  // namespace fortvec::simulator
