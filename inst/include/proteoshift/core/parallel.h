// The one thread loop. Workers compute; the calling thread only polls.
#ifndef PROTEOSHIFT_CORE_PARALLEL_H
#define PROTEOSHIFT_CORE_PARALLEL_H

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace proteoshift {

// How to run a kernel. Nothing here may change its result beyond rounding.
struct Context {
  std::size_t threads = 1;
  bool avx2 = false;
  // Called on the calling thread with the tasks done and their number. It throws to cancel.
  std::function<void(std::size_t, std::size_t)> poll;

  std::size_t workers_for(std::size_t tasks) const {
    return std::max<std::size_t>(1, std::min(threads, tasks));
  }
};

// Handed to each task. `index` is below Context::workers_for(), for scratch space.
class Worker {
 public:
  Worker(std::size_t index, const std::atomic<bool>& stop) : index(index), stop_(stop) {}

  // A task that can outlast a fraction of a second calls this as it goes.
  void check_stop() const {
    if (stop_.load(std::memory_order_relaxed)) throw Stopped{};
  }

  const std::size_t index;

 private:
  struct Stopped {};
  const std::atomic<bool>& stop_;
};

// Runs task(i, worker) for each i below `tasks`, handing them out in order. The first exception,
// from a task or from the poll, stops the rest and is rethrown once all threads have ended.
inline void parallel_for(const Context& context, std::size_t tasks,
                         const std::function<void(std::size_t, const Worker&)>& task) {
  if (tasks == 0) return;
  constexpr std::chrono::milliseconds kPollEvery(50);
  const std::size_t workers = context.workers_for(tasks);
  std::atomic<std::size_t> next(0), done(0);
  std::atomic<bool> stop(false);
  std::mutex mutex;
  std::condition_variable ended;
  std::size_t workers_ended = 0;
  std::exception_ptr failure;

  const auto fail = [&] {
    const std::lock_guard<std::mutex> lock(mutex);
    if (!failure) failure = std::current_exception();
    stop = true;
  };
  const auto work = [&](std::size_t index) {
    try {
      const Worker worker(index, stop);
      for (std::size_t i = next++; i < tasks && !stop; i = next++) {
        task(i, worker);
        ++done;
      }
    } catch (...) {
      fail();
    }
    const std::lock_guard<std::mutex> lock(mutex);
    ++workers_ended;
    ended.notify_one();
  };
  const auto wait_for_workers = [&] {
    std::unique_lock<std::mutex> lock(mutex);
    return ended.wait_for(lock, kPollEvery, [&] { return workers_ended == workers; });
  };

  std::vector<std::thread> threads;
  try {
    threads.reserve(workers);
    for (std::size_t index = 0; index < workers; ++index) threads.emplace_back(work, index);
    // Polling before the first wait keeps a long series of short loops interruptible.
    do {
      if (context.poll) context.poll(done, tasks);
    } while (!wait_for_workers());
  } catch (...) {
    fail();
  }
  for (std::thread& thread : threads) thread.join();
  if (failure) std::rethrow_exception(failure);
}

// Runs task(begin, end, worker) over [0, size) in blocks. The blocks do not depend on the number
// of threads, so sums kept for each block and added in order do not either.
inline void parallel_blocks(
    const Context& context, std::size_t size, std::size_t block,
    const std::function<void(std::size_t, std::size_t, const Worker&)>& task) {
  parallel_for(context, (size + block - 1) / block, [&](std::size_t i, const Worker& worker) {
    task(i * block, std::min(size, (i + 1) * block), worker);
  });
}

}  // namespace proteoshift

#endif
