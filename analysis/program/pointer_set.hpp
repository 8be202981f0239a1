#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "frontend/symbol.hpp"

namespace fortvec::analysis {

// A small set, cheap to copy. Its order is that of addresses, so no output may depend on it.
template <class T>
class PointerSet {
 public:
  // True if the item is new.
  bool insert(const T* item) {
    const auto place = std::lower_bound(items_.begin(), items_.end(), item, std::less<>());
    if (place != items_.end() && *place == item) return false;
    items_.insert(place, item);
    return true;
  }
  void insert(const PointerSet& other) {
    for (const T* item : other) insert(item);
  }
  void erase(const T* item) { std::erase(items_, item); }
  bool contains(const T* item) const {
    return std::binary_search(items_.begin(), items_.end(), item, std::less<>());
  }
  bool empty() const { return items_.empty(); }
  size_t size() const { return items_.size(); }
  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }

 private:
  std::vector<const T*> items_;
};

using SymbolSet = PointerSet<Symbol>;
using StorageSet = PointerSet<Storage>;

}  // namespace fortvec::analysis
