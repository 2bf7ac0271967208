// Streams a run past jobs that each need the MS1 scans of a stretch of time. Only the scans that a
// waiting job needs are held, so memory follows the longest stretch and not the file.
#ifndef PROTEOSHIFT_SPECTRA_RUN_H
#define PROTEOSHIFT_SPECTRA_RUN_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "proteoshift/core/parallel.h"
#include "proteoshift/core/span.h"
#include "proteoshift/spectra/mzml.h"
#include "proteoshift/spectra/scan.h"

namespace proteoshift {

struct TimeRange {
  double from, to;
};

struct RunSummary {
  std::size_t scans = 0, negative_scans = 0;
  TimeRange times{INFINITY, -INFINITY};
  double last_voltage = 0;
  bool several_voltages = false;
  // Of the spectra of any level, where the run was asked to list them.
  std::vector<double> scan_numbers, scan_times;
};

class Run {
 public:
  // Called from the workers with a job's number and its scans, in order of time.
  using Job = std::function<void(std::size_t, Span<const Scan>, const Worker&)>;

  // `size` is the file's, for progress. A run whose peaks fit in `keep_bytes` is read only once.
  Run(std::function<ReadBytes()> open, double size, std::size_t keep_bytes)
      : open_(std::move(open)), size_(size), keep_bytes_(keep_bytes) {}

  const RunSummary& summary() const { return summary_; }

  // Fills the summary, with the time of each scan number.
  void list_scans(const Context& context) {
    is_whole_ = false;
    stream({}, nullptr, true, context);
  }

  void visit(const std::vector<TimeRange>& ranges, const Job& job, const Context& context) {
    for (const TimeRange& range : ranges) require(range.from <= range.to, "a time is missing");
    if (!is_whole_) return stream(ranges, job, false, context);
    parallel_for(context, ranges.size(),
                 [&](std::size_t i, const Worker& worker) { job(i, within(ranges[i]), worker); });
  }

 private:
  // A batch is small enough to stay in the cache, and large enough to repay starting threads.
  static constexpr std::size_t kBatchBytes = 1 << 20, kBatchSpectra = 512;
  static constexpr std::size_t kMaxHeldBytes = 1 << 29, kMaxListed = 1 << 23;
  // Instruments with two analysers may write a scan this many minutes late.
  static constexpr double kLateness = 0.1;

  struct Batch {
    std::vector<EncodedSpectrum> spectra;
    std::size_t size = 0;
    bool is_last = false;
  };

  static std::size_t bytes_of(const Scan& scan) {
    return sizeof scan + scan.peaks.size() * sizeof(Peak);
  }

  Span<const Scan> within(TimeRange range) const {
    const auto first = std::partition_point(
        held_.begin(), held_.end(), [&](const Scan& scan) { return scan.time < range.from; });
    const auto last = std::partition_point(first, held_.end(),
                                           [&](const Scan& scan) { return scan.time <= range.to; });
    return {held_.data() + (first - held_.begin()), static_cast<std::size_t>(last - first)};
  }

  // Whether the spectrum is one to extract from.
  bool note(const SpectrumHeader& spectrum, bool listing) {
    if (listing && !std::isnan(spectrum.scan()) && !std::isnan(spectrum.time)) {
      if (summary_.scan_times.size() == kMaxListed) throw BadFile("It has too many spectra.");
      summary_.scan_numbers.push_back(spectrum.scan());
      summary_.scan_times.push_back(spectrum.time);
    }
    if (spectrum.level != 1) return false;
    summary_.negative_scans += spectrum.negative;
    if (spectrum.negative) return false;
    TimeRange& times = summary_.times;
    if (std::isnan(spectrum.time)) bad_spectrum(spectrum, "has no retention time");
    if (spectrum.one_mobility && spectrum.time == times.to) {
      throw BadFile(
          "It has a spectrum for each ion mobility. Convert it with msconvert "
          "--combineIonMobilitySpectra.");
    }
    if (spectrum.time < times.to - kLateness) {
      throw BadFile("Its MS1 spectra are not in order of time, from " + quoted_text(spectrum.id) +
                    " on. Convert it with msconvert --filter sortByScanTime.");
    }
    times = {std::min(times.from, spectrum.time), std::max(times.to, spectrum.time)};
    summary_.several_voltages |= summary_.scans > 0 && spectrum.faims != summary_.last_voltage;
    summary_.last_voltage = spectrum.faims;
    ++summary_.scans;
    return true;
  }

  void read_batch(MzmlReader& reader, bool listing, Batch& batch) {
    batch.size = 0;
    for (std::size_t bytes = 0; bytes < kBatchBytes && batch.size < kBatchSpectra;) {
      if (batch.size == batch.spectra.size()) batch.spectra.emplace_back();
      EncodedSpectrum& spectrum = batch.spectra[batch.size];
      batch.is_last = !reader.next(spectrum);
      if (batch.is_last) break;
      if (!note(spectrum, listing)) continue;
      for (const EncodedArray* array : {&spectrum.mz, &spectrum.intensity}) {
        bytes += std::max(array->text.capacity(), array->length * sizeof(float));
      }
      ++batch.size;
    }
    batch.spectra.resize(batch.size);
  }

  // Takes in new scans, and drops those before `needed_from` unless the whole run is being kept.
  void hold(std::vector<Scan>& scans, double needed_from) {
    for (Scan& scan : scans) {
      held_bytes_ += bytes_of(scan);
      auto place = held_.end();
      while (place != held_.begin() && place[-1].time > scan.time) --place;
      held_.insert(place, std::move(scan));
    }
    keeping_ &= held_bytes_ <= keep_bytes_;
    if (keeping_) return;
    auto first = held_.begin();
    for (; first != held_.end() && first->time < needed_from; ++first) {
      held_bytes_ -= bytes_of(*first);
    }
    held_.erase(held_.begin(), first);
    if (held_bytes_ > kMaxHeldBytes) {
      throw BadFile(
          "A few minutes of it hold over 500 MB of peaks. Convert it with msconvert's peakPicking "
          "and threshold filters.");
    }
  }

  // Each step reads one batch, decodes the one before, and does the jobs whose scans have come.
  void stream(const std::vector<TimeRange>& ranges, const Job& job, bool listing,
              const Context& context) {
    std::vector<std::size_t> order(ranges.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](std::size_t a, std::size_t b) { return ranges[a].to < ranges[b].to; });
    std::vector<double> needed_from(order.size() + 1, INFINITY);
    for (std::size_t i = order.size(); i-- > 0;) {
      needed_from[i] = std::min(needed_from[i + 1], ranges[order[i]].from);
    }
    summary_ = {};
    held_.clear();
    held_bytes_ = 0;
    keeping_ = true;
    MzmlReader reader(open_());
    std::vector<ScanDecoder> decoders(context.workers_for(kBatchSpectra));
    Batch arriving, arrived;
    std::vector<Scan> decoded;
    double position = 0;
    Context step = context;
    step.threads = decoders.size();
    step.poll = [&](std::size_t, std::size_t) {
      constexpr std::size_t kSteps = 1000;
      const double share = size_ > position ? position / size_ : 1;
      if (context.poll) context.poll(static_cast<std::size_t>(kSteps * share), kSteps);
    };
    bool reading = true;
    for (std::size_t done = 0; reading || arrived.size > 0 || done < order.size();) {
      const double complete_to = !reading && arrived.size == 0 ? INFINITY
                                 : held_.empty()               ? -INFINITY
                                                               : held_.back().time - kLateness;
      std::size_t ready = 0;
      while (done + ready < order.size() &&
             (ranges[order[done + ready]].to < complete_to || complete_to == INFINITY)) {
        ++ready;
      }
      const bool wanted = keeping_ || !listing;
      decoded.assign(wanted ? arrived.size : 0, Scan());
      parallel_for(step, 1 + decoded.size() + ready, [&](std::size_t i, const Worker& worker) {
        if (i == 0) {
          reader.source().check_stop = [&worker] { worker.check_stop(); };
          if (reading) read_batch(reader, listing, arriving);
        } else if (--i < decoded.size()) {
          decoded[i] = decoders[worker.index].decode(arrived.spectra[i]);
        } else {
          const std::size_t which = order[done + i - decoded.size()];
          job(which, within(ranges[which]), worker);
        }
      });
      done += ready;
      hold(decoded, needed_from[done]);
      position = static_cast<double>(reader.source().position());
      reading = reading && !arriving.is_last;
      std::swap(arriving, arrived);
      arriving.size = 0;
    }
    is_whole_ = keeping_;
    if (!is_whole_) held_ = std::vector<Scan>();
  }

  std::function<ReadBytes()> open_;
  double size_;
  std::size_t keep_bytes_, held_bytes_ = 0;
  std::vector<Scan> held_;
  RunSummary summary_;
  bool keeping_ = false, is_whole_ = false;
};

}  // namespace proteoshift

#endif
