// Runs the kernels that all workflows share.
#ifndef PROTEOSHIFT_TOOLS_RUN_CORE_H
#define PROTEOSHIFT_TOOLS_RUN_CORE_H

#include "answers.h"
#include "inputs.h"
#include "proteoshift/core/column_scan.h"
#include "proteoshift/core/gap_values.h"
#include "proteoshift/core/huge_pages.h"
#include "proteoshift/core/line_scan.h"
#include "proteoshift/core/parallel.h"
#include "proteoshift/core/row_groups.h"

namespace proteoshift::platforms {

inline void run_threads(Answers& answers, const Context& context) {
  std::vector<double> uniform(20), normal(20);
  parallel_for(context, uniform.size(), [&](std::size_t i, const Worker&) {
    Random random(-7, i, 2);
    uniform[i] = random.uniform();
    normal[i] = random.normal();
  });
  answers.add_all("random.uniform", kExact, uniform);
  answers.add_all("random.normal", kDouble, normal);
  std::vector<std::size_t> ends(3);
  parallel_blocks(context, 20, 8, [&](auto begin, auto end, auto&) { ends[begin / 8] = end; });
  answers.add_all("threads.blocks", kExact, ends);
  try {
    parallel_for(context, 9, [](std::size_t i, const Worker&) { require(i != 5, "task 5"); });
  } catch (const std::invalid_argument& error) {
    answers.add_text("threads.exception", error.what());
  }
}

inline void run_columns(Answers& answers, const Context& context) {
  Random random(1, 0);
  std::vector<double> values(3001);
  for (double& value : values) value = random.below(9) == 0 ? NAN : random.below(700);
  const ColumnRange range = column_range(view(values));
  answers.add("columns.range", kExact, range.low, range.high);
  answers.add("columns.integer64", kExact, decode_integer64(0x1p-1040, -1),
              decode_integer64(-0.0, -1));

  const std::vector<int> thirds = cycle(values.size(), 3);
  std::vector<int> group(values.size());
  const std::vector<int> first =
      number_rows({{values.data(), true}, {thirds.data(), false}}, output(group));
  answers.add_all("groups.numbers", kExact, group);
  answers.add_all("groups.first", kExact, first);
  std::vector<double> sums(3), medians(3);
  group_sums(view(values), view(thirds), output(sums));
  group_medians(view(values), view(thirds), output(medians));
  answers.add_all("groups.sums", kExact, sums);
  answers.add_all("groups.medians", kExact, medians);
  blank_gaps(output(values), true, -1);
  answers.add_all("columns.gaps", kExact, values);

  std::vector<double> large(kHugePageBytes / 2, 1);
  back_with_huge_pages({output(large)}, context);
  answers.add("columns.huge_pages", kExact, std::accumulate(large.begin(), large.end(), 0.0));
}

// A file read as text on Windows would lose its carriage returns, and end at the byte 26.
inline void run_lines(Answers& answers, const Context& context) {
  const std::string path = "a table.tsv";
  std::ofstream(path, std::ios::binary) << "id\tx\r\n\r\nP1\t\x1a\r\nP2\t\xc3\xa9\n\nP3\t3";
  const LineScan scan = scan_lines(path, context);
  answers.add("lines", kExact, scan.filled_lines, scan.has_nul);
}

inline void run_core(Answers& answers, const Context& context) {
  run_threads(answers, context);
  run_columns(answers, context);
  run_lines(answers, context);
}

}  // namespace proteoshift::platforms

#endif
