// Why a kernel gave up. Python words the message.
#pragma once

#include <cstddef>
#include <exception>

namespace barneswall {

struct Refusal : std::exception {
  enum class Reason {
    kBadValue,      // Not finite, or past the job's limit.
    kListsTooLong,  // A search would hold more than SearchLimits::max_held points in one step.
    kTooMuchWork,
  };

  explicit Refusal(Reason reason) : reason(reason) {}

  Reason reason;
  size_t row = 0;  // Set by the searches alone.
};

}  // namespace barneswall
