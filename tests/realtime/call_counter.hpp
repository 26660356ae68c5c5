#pragma once

#include <cstdint>

namespace reckon::test {

struct CallCounts {
  std::uint64_t allocations = 0;
  std::uint64_t locks = 0;
};

/// From now on, counts the allocations and mutex locks of the threads whose names begin so. The text must
/// outlive the counting.
void count_calls_of(const char* thread_name_prefix);
CallCounts counted_calls();

}  // namespace reckon::test
