#pragma once

#include <string>
#include <string_view>

namespace fortvec::runtime::io {

// The IOSTAT values of gfortran. An error from the system has its errno value.
enum ErrorCode : int {
  kEndOfRecord = -2,
  kEndOfFile = -1,
  kOptionConflict = 5001,
  kBadOption = 5002,
  kMissingOption = 5003,
  kBadUnit = 5005,
  kBadFormat = 5006,
  kBadAction = 5007,
  kPastEndFile = 5008,
  kBadUnformattedFile = 5009,
  kBadValue = 5010,
  kOverflow = 5011,
  kDirectRecordFull = 5015,
  kShortRecord = 5016,
  kCorruptFile = 5017,
};

// Thrown for every condition of an I/O statement.
struct Error {
  int code = 0;
  std::string message;  // for IOMSG
};

inline Error end_of_file() { return {kEndOfFile, "End of file"}; }
inline Error end_of_record() { return {kEndOfRecord, "End of record"}; }
// The context, if any, goes before the system's words.
Error system_error(int number, std::string_view context = "");

}  // namespace fortvec::runtime::io
