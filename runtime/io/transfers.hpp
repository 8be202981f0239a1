#pragma once

#include "runtime/io/format.hpp"
#include "runtime/io/statement.hpp"

namespace fortvec::runtime::io {

// Finds the unit of a READ or WRITE, checks that its connection allows the statement, positions it, and picks
// the way to move the items.
std::unique_ptr<Transfer> start_transfer(Statement& statement, Units& units, FormatCache& formats);

std::unique_ptr<Transfer> start_formatted_read(Statement& statement, std::shared_ptr<const Format> format);
std::unique_ptr<Transfer> start_formatted_write(Statement& statement, std::shared_ptr<const Format> format);
std::unique_ptr<Transfer> start_list_read(Statement& statement);
std::unique_ptr<Transfer> start_list_write(Statement& statement);
std::unique_ptr<Transfer> start_namelist_read(Statement& statement);
std::unique_ptr<Transfer> start_namelist_write(Statement& statement);

// A transfer that takes its items one at a time.
class ItemTransfer : public Transfer {
 public:
  void move(Item first, int64_t count) final {
    for (; count > 0; --count, first.address += first.bytes) {
      ++item_number_;
      move_item(first);
    }
  }

 protected:
  virtual void move_item(Item item) = 0;
  // From 1, for messages.
  int64_t item_number() const { return item_number_; }

 private:
  int64_t item_number_ = 0;
};

}  // namespace fortvec::runtime::io
