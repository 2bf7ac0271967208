// Usage: kernels save|compare FILE
// Runs every kernel without R. `save` writes the answers of the portable loops on one thread.
// `compare` holds each set of loops that this build and processor have, on three threads, to them.
#include <cstdio>
#include <exception>
#include <string>

#include "run_core.h"
#include "run_lfq.h"
#include "run_mpc.h"
#include "run_sec.h"
#include "run_spectra.h"
#include "run_turnover.h"

namespace proteoshift::platforms {

Answers run_all(std::size_t threads, bool avx2) {
  const Context context{threads, avx2, {}};
  Answers answers;
  for (const auto run : {run_core, run_lfq, run_sec, run_turnover, run_mpc, run_spectra}) {
    run(answers, context);
  }
  return answers;
}

bool save(const std::string& path) {
  const Answers answers = run_all(1, false);
  answers.save(path);
  return answers.informative();
}

bool compare(const std::string& path) {
  bool agree = true;
  for (const bool avx2 : {false, true}) {
    if (avx2 && !cpu_has_avx2()) continue;
    std::printf("%s loops:\n", avx2 ? "AVX2" : "Portable");
    agree &= run_all(3, avx2).agree_with(path);
  }
  return agree;
}

}  // namespace proteoshift::platforms

int main(int count, char** arguments) {
  namespace ps = proteoshift::platforms;
  const std::string task = count == 3 ? arguments[1] : "";
  try {
    if (task == "save") return ps::save(arguments[2]) ? 0 : 1;
    if (task == "compare") return ps::compare(arguments[2]) ? 0 : 1;
    std::fprintf(stderr, "Usage: kernels save|compare FILE\n");
  } catch (const std::exception& error) {
    std::fprintf(stderr, "A kernel failed: %s\n", error.what());
  }
  return 2;
}
