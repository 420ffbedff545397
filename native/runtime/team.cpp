#include "runtime/team.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

namespace barneswall {
namespace {

using namespace std::chrono_literals;

constexpr auto kTimePerHelper = 100us;  // A few times the cost of starting a thread.
constexpr auto kPollInterval = 50ms;    // Ctrl-C feels immediate, and the GIL is seldom asked for.

struct Stopped : std::exception {};

}  // namespace

Team::Team(std::function<size_t()> count_threads, std::function<void()> poll)
    : count_threads_(std::move(count_threads)), poll_(std::move(poll)) {}

size_t Team::threads() {
  if (threads_ == 0) threads_ = count_threads_();
  return threads_;
}

void Team::run(size_t useful_threads, const std::function<void()>& work) {
  useful_threads_ = useful_threads;
  work_ = &work;
  attempt_work();
  wait_for_helpers();
  if (error_) std::rethrow_exception(error_);
}

void Team::checkpoint() {
  if (stopping_.load(std::memory_order_relaxed)) throw Stopped();
  if (std::this_thread::get_id() != caller_) return;
  const auto now = Clock::now();
  start_helpers(now - start_);
  if (now - last_poll_ >= kPollInterval) {
    poll_();
    last_poll_ = Clock::now();
  }
}

void Team::attempt_work() {
  try {
    (*work_)();
  } catch (const std::exception&) {
    fail(std::current_exception());
  }
}

void Team::start_helpers(Clock::duration elapsed) {
  const size_t due = elapsed / kTimePerHelper;
  while (helpers_.size() < due && helpers_.size() + 1 < useful_threads_ && helpers_.size() + 1 < threads()) {
    try {
      helpers_.emplace_back([this] {
        attempt_work();
        std::lock_guard lock(mutex_);
        finished_++;
        helper_finished_.notify_one();
      });
    } catch (const std::system_error&) {
      threads_ = 1;  // The system has no more threads to give; those we have finish the work.
    }
  }
}

void Team::wait_for_helpers() {
  std::unique_lock lock(mutex_);
  while (!helper_finished_.wait_for(lock, kPollInterval, [&] { return finished_ == helpers_.size(); })) {
    lock.unlock();
    try {
      if (!stopping_) poll_();
    } catch (const std::exception&) {
      fail(std::current_exception());
    }
    lock.lock();
  }
  lock.unlock();
  for (auto& helper : helpers_) helper.join();
}

void Team::fail(std::exception_ptr error) {
  std::lock_guard lock(mutex_);
  if (!error_) error_ = std::move(error);
  stopping_ = true;
}

}  // namespace barneswall
