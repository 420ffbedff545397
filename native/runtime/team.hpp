// The threads of one call. They are started for that call and joined before it returns, so there is no
// pool to be broken by fork.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace barneswall {

class Team {
 public:
  // Both functions run on the calling thread. `count_threads` is asked once, and only by a call that is long
  // enough to share. `poll` runs several times a second, and throws to stop the call.
  Team(std::function<size_t()> count_threads, std::function<void()> poll);

  // The most threads that the call may use. For the calling thread alone.
  size_t threads();

  // Runs `work` on this thread and on up to `useful_threads - 1` helpers, and rethrows the first failure.
  // Helpers join in only as time passes, so a short call never pays for a thread.
  void run(size_t useful_threads, const std::function<void()>& work);

  // Work calls this every millisecond or so. It throws once any thread has failed or been interrupted.
  void checkpoint();

 private:
  using Clock = std::chrono::steady_clock;

  void attempt_work();
  void start_helpers(Clock::duration elapsed);
  void wait_for_helpers();
  void fail(std::exception_ptr error);

  size_t threads_ = 0, useful_threads_ = 1;
  std::function<size_t()> count_threads_;
  std::function<void()> poll_;
  const std::function<void()>* work_ = nullptr;
  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point start_ = Clock::now(), last_poll_ = start_;
  std::vector<std::thread> helpers_;
  std::atomic<bool> stopping_ = false;

  std::mutex mutex_;
  std::condition_variable helper_finished_;
  size_t finished_ = 0;
  std::exception_ptr error_;
};

}  // namespace barneswall
