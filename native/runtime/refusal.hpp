// Why a kernel gave up. Python words the message.
#pragma once

#include <cstddef>
#include <exception>

namespace barneswall {

struct Refusal : std::exception {
  enum class Reason {
    kBadValue,       // Not finite, or past the job's limit.
    kTooManyPoints,  // A ball holds more than were allowed.
    kListsTooLong,   // A search would hold more than SearchLimits::max_held points in one step.
    kTooMuchWork,
  };

  explicit Refusal(Reason reason) : reason(reason) {}

  Reason reason;
  size_t row = 0;  // Set by the searches alone.
};

// Runs the search for one row, and names that row in its refusal.
template <class Search>
void naming_row(size_t row, Search search) {
  try {
    search();
  } catch (Refusal& refusal) {
    refusal.row = row;
    throw;
  }
}

}  // namespace barneswall
