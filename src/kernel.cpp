#include <algorithm>
#include <chrono>
#include <new>
#include <stdexcept>
#include <string>
#include <thread>

#include "adapter.h"
#include "proteoshift/core/random.h"
#include "proteoshift/core/simd.h"

namespace ps = proteoshift;

ps::Context ps::as_context(const Rcpp::List& context) {
  Context result;
  result.threads = static_cast<std::size_t>(std::max(1, Rcpp::as<int>(context["threads"])));
  result.avx2 = !Rcpp::as<bool>(context["portable"]) && cpu_has_avx2();
  const Rcpp::RObject progress = context["progress"];
  result.poll = [progress](std::size_t done, std::size_t total) {
    Rcpp::checkUserInterrupt();
    if (progress.isNULL()) return;
    const Rcpp::Function draw(progress);
    draw(static_cast<double>(done), static_cast<double>(total));
  };
  return result;
}

// [[Rcpp::export(rng = false)]]
bool cpp_uses_avx2(const Rcpp::List& context) { return ps::as_context(context).avx2; }

// Lets the tests drive the thread loop: each task waits, fails as asked, or draws one number.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_probe_threads(int tasks, int wait_ms, const std::string& failure, int seed,
                                      const Rcpp::List& context) {
  Rcpp::NumericVector result(tasks);
  const ps::Span<double> draws = ps::output(result);
  ps::parallel_for(ps::as_context(context), draws.size(),
                   [&](std::size_t i, const ps::Worker& worker) {
                     for (int ms = 0; ms < wait_ms; ++ms) {
                       worker.check_stop();
                       std::this_thread::sleep_for(std::chrono::milliseconds(1));
                     }
                     const bool last = i + 1 == draws.size();
                     if (last && failure == "memory") throw std::bad_alloc();
                     if (last && failure == "error") throw std::runtime_error("a task failed");
                     draws[i] = ps::Random(seed, i).normal();
                   });
  return result;
}
