#pragma once

#include <cstdint>
#include <vector>

namespace fortvec::ir {

// A list for each of a fixed number of keys, newest item first, all in one allocation.
template <typename Item>
class Multimap {
  struct Node {
    Item item;
    uint32_t next;
  };
  static constexpr uint32_t kEnd = UINT32_MAX;

 public:
  // Serves as its own iterator.
  class List {
   public:
    List(const std::vector<Node>& nodes, uint32_t index) : nodes_(nodes), index_(index) {}
    bool empty() const { return index_ == kEnd; }
    List begin() const { return *this; }
    List end() const { return {nodes_, kEnd}; }
    bool operator!=(const List& other) const { return index_ != other.index_; }
    void operator++() { index_ = nodes_[index_].next; }
    const Item& operator*() const { return nodes_[index_].item; }

   private:
    const std::vector<Node>& nodes_;
    uint32_t index_;
  };

  explicit Multimap(size_t keys) : heads_(keys, kEnd) {}

  size_t keys() const { return heads_.size(); }
  List operator[](size_t key) const { return {nodes_, heads_[key]}; }
  void add(size_t key, Item item) {
    if (nodes_.empty()) nodes_.reserve(64);
    nodes_.push_back({item, heads_[key]});
    heads_[key] = nodes_.size() - 1;
  }
  template <typename Predicate>
  void drop_newest_while(size_t key, Predicate stale) {
    uint32_t& head = heads_[key];
    while (head != kEnd && stale(nodes_[head].item)) head = nodes_[head].next;
  }

 private:
  std::vector<uint32_t> heads_;
  std::vector<Node> nodes_;
};

}  // namespace fortvec::ir
