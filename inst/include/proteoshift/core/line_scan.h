// Counts a file's lines, so that a reader can prove that its parser lost none.
#ifndef PROTEOSHIFT_CORE_LINE_SCAN_H
#define PROTEOSHIFT_CORE_LINE_SCAN_H

#include <cstddef>
#include <cstring>
#include <fstream>
#include <limits>
#include <string>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"

namespace proteoshift {

struct LineScan {
  std::size_t filled_lines = 0;  // lines that hold more than carriage returns
  bool has_nul = false;
  bool has_long_line = false;
};

// Stops at a zero byte or a line of over `longest` bytes, since such a file is no table.
inline LineScan scan_lines(const std::string& path, const Context& context,
                           double longest = std::numeric_limits<double>::infinity()) {
  constexpr std::size_t kBlockBytes = 1 << 17;
  std::ifstream file(path, std::ios::binary);
  require(file.is_open(), "the file cannot be opened");
  std::vector<char> block(kBlockBytes);
  LineScan scan;
  parallel_for(context, 1, [&](std::size_t, const Worker& worker) {
    bool filled = false;
    double unbroken = 0;
    while (!scan.has_nul && !scan.has_long_line &&
           file.read(block.data(), kBlockBytes).gcount() > 0) {
      worker.check_stop();
      const char* at = block.data();
      const char* const end = at + file.gcount();
      scan.has_nul = std::memchr(at, '\0', end - at) != nullptr;
      while (at < end) {
        const char* const line_end = static_cast<const char*>(std::memchr(at, '\n', end - at));
        for (; !filled && at < (line_end ? line_end : end); ++at) filled = *at != '\r';
        unbroken += static_cast<double>((line_end ? line_end : end) - at);
        scan.has_long_line = scan.has_long_line || unbroken > longest;
        if (line_end == nullptr) break;
        unbroken = 0;
        scan.filled_lines += filled;
        filled = false;
        at = line_end + 1;
      }
    }
    scan.filled_lines += filled;
  });
  return scan;
}

}  // namespace proteoshift

#endif
