#include <cmath>
#include <string>
#include <vector>

#include "adapter.h"
#include "proteoshift/spectra/extract.h"
#include "proteoshift/spectra/xml_table.h"

namespace ps = proteoshift;

namespace {

double or_na(double x) { return std::isfinite(x) ? x : NA_REAL; }

// The ions point into `ions$natural`, a matrix with a column for each.
std::vector<ps::Ion> as_ions(const Rcpp::List& ions) {
  const Rcpp::NumericVector mz = ions["mz"], time = ions["time"], time_sd = ions["time_sd"],
                            faims = ions["faims"];
  const Rcpp::IntegerVector charge = ions["charge"], sites = ions["sites"],
                            channels = ions["channels"];
  const SEXP natural = ions["natural"];
  ps::require(TYPEOF(natural) == REALSXP && Rf_isMatrix(natural), "envelopes must be a matrix");
  for (const R_xlen_t size : {time.size(), time_sd.size(), faims.size(), charge.size(),
                              sites.size(), channels.size(), R_xlen_t{Rf_ncols(natural)}}) {
    ps::require(size == mz.size(), "columns differ in length");
  }
  const std::size_t rows = Rf_nrows(natural);
  std::vector<ps::Ion> result;
  for (R_xlen_t i = 0; i < mz.size(); ++i) {
    const ps::Span<const double> envelope(REAL(natural) + i * rows, rows);
    result.push_back(
        {mz[i], charge[i], sites[i], channels[i], envelope, time[i], time_sd[i], faims[i]});
  }
  return result;
}

ps::Run& as_run(SEXP run) { return *Rcpp::XPtr<ps::Run>(run).checked_get(); }

// Runs `work` on a worker, so that the calling thread can notice an interrupt.
template <typename Work>
void interruptibly(ps::ByteSource& source, const Rcpp::List& context, const Work& work) {
  ps::parallel_for(ps::as_context(context), 1, [&](std::size_t, const ps::Worker& worker) {
    source.check_stop = [&worker] { worker.check_stop(); };
    work();
  });
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP cpp_open_run(const std::string& path, double size, int keep_bytes) {
  ps::require(keep_bytes >= 0, "a negative size");
  return Rcpp::XPtr<ps::Run>(
      new ps::Run([path] { return ps::file_bytes(path); }, size, keep_bytes));
}

// R's collector does not know what a run holds, and would leave it for long.
// [[Rcpp::export(rng = false)]]
void cpp_close_run(SEXP run) { Rcpp::XPtr<ps::Run>(run).release(); }

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_list_scans(SEXP run, const Rcpp::List& context) {
  as_run(run).list_scans(ps::as_context(context));
  const ps::RunSummary& summary = as_run(run).summary();
  return Rcpp::List::create(Rcpp::_["scan"] = summary.scan_numbers,
                            Rcpp::_["time"] = summary.scan_times);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_check_run(SEXP run, const Rcpp::List& context) {
  as_run(run).visit({}, nullptr, ps::as_context(context));
  const ps::RunSummary& summary = as_run(run).summary();
  return Rcpp::List::create(Rcpp::_["scans"] = static_cast<double>(summary.scans),
                            Rcpp::_["negative_scans"] = static_cast<double>(summary.negative_scans),
                            Rcpp::_["several_voltages"] = summary.several_voltages);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_extract_ions(SEXP run, const Rcpp::List& ions, const Rcpp::List& settings,
                            const Rcpp::List& context) {
  const Rcpp::List detector = settings["detector"];
  const ps::ExtractionSettings how{
      settings["label_step"],
      settings["tolerance_ppm"],
      settings["peak_width"],
      {detector["tall_noise"], detector["faint_noise"], detector["faint_offset"]},
      Rcpp::as<std::vector<double>>(settings["excess"]),
      settings["survey"],
      settings["max_shift"]};
  const std::vector<ps::Ion> wanted = as_ions(ions);
  const std::vector<ps::IonAreas> found =
      ps::extract_ions(as_run(run), wanted, how, ps::as_context(context));
  const int n = static_cast<int>(found.size());
  int channels = 0;
  for (const ps::Ion& ion : wanted) channels = how.survey ? 0 : std::max(channels, ion.channels);
  Rcpp::NumericMatrix areas(n, channels);
  Rcpp::IntegerVector outcome(n);
  Rcpp::CharacterVector overlapped(n, NA_STRING);
  for (int i = 0; i < n; ++i) {
    outcome[i] = static_cast<int>(found[i].outcome) + 1;
    const int measured = static_cast<int>(found[i].areas.size());
    for (int k = 0; k < channels; ++k)
      areas(i, k) = k < measured ? or_na(found[i].areas[k]) : NA_REAL;
    std::string names;
    for (const int k : found[i].overlapped)
      names += (names.empty() ? "i" : ";i") + std::to_string(k);
    if (measured > 0 && !names.empty()) overlapped[i] = names;
  }
  Rcpp::List peaks;
  using Areas = ps::IonAreas;
  const std::pair<const char*, double Areas::*> columns[] = {
      {"apex", &Areas::apex},     {"start", &Areas::start},
      {"end", &Areas::end},       {"width", &Areas::width},
      {"faims", &Areas::faims},   {"total", &Areas::total},
      {"ppm", &Areas::ppm},       {"ppm_sd", &Areas::ppm_sd},
      {"noise", &Areas::noise},   {"faint_offset", &Areas::faint_offset},
      {"excess", &Areas::excess}, {"labelled_share", &Areas::labelled_share}};
  for (const auto& [name, member] : columns) {
    Rcpp::NumericVector values(n);
    for (int i = 0; i < n; ++i) values[i] = or_na(found[i].*member);
    peaks[name] = values;
  }
  peaks["outcome"] = outcome;
  peaks["overlapped"] = overlapped;
  const ps::RunSummary& summary = as_run(run).summary();
  return Rcpp::List::create(
      Rcpp::_["peaks"] = peaks, Rcpp::_["areas"] = areas,
      Rcpp::_["scans"] = static_cast<double>(summary.scans),
      Rcpp::_["negative_scans"] = static_cast<double>(summary.negative_scans),
      Rcpp::_["times"] = Rcpp::NumericVector{summary.times.from, summary.times.to});
}

// One ion within `reach` minutes of its time: a row for each scan, with its time and the channels.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_chromatograms(SEXP run, const Rcpp::List& ions, double reach,
                                      double label_step, double tolerance_ppm,
                                      const Rcpp::List& context) {
  const ps::Ion ion = as_ions(ions).at(0);
  ps::check_ion(ion);
  std::vector<double> cells;
  const auto job = [&](std::size_t, ps::Span<const ps::Scan> scans, const ps::Worker&) {
    ps::Chromatograms traces;
    traces.set_ion(ion, label_step, tolerance_ppm);
    traces.gather(scans, ion.faims);
    for (int k = -1; k < ion.channels; ++k) {
      for (int t = 0; t < traces.size(); ++t)
        cells.push_back(k < 0 ? traces.time(t) : traces.at(t, k));
    }
  };
  as_run(run).visit({{ion.time - reach, ion.time + reach}}, job, ps::as_context(context));
  const int columns = ion.channels + 1;
  return Rcpp::NumericMatrix(static_cast<int>(cells.size()) / columns, columns, cells.begin());
}

// The first `most` MS1 spectra that have peaks, as the file holds them.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_read_ms1(const std::string& path, int most, const Rcpp::List& context) {
  ps::MzmlReader reader(ps::file_bytes(path));
  std::vector<double> time, mz, intensity;
  bool profile = false;
  interruptibly(reader.source(), context, [&] {
    ps::EncodedSpectrum spectrum;
    ps::ArrayDecoder decoder;
    std::vector<double> x, y;
    while (most > 0 && reader.next(spectrum)) {
      if (spectrum.level != 1) continue;
      ps::decode_spectrum(spectrum, decoder, x, y);
      most -= !x.empty();
      profile |= !x.empty() && ps::is_profile(spectrum, x);
      time.insert(time.end(), x.size(), spectrum.time);
      mz.insert(mz.end(), x.begin(), x.end());
      intensity.insert(intensity.end(), y.begin(), y.end());
    }
  });
  return Rcpp::List::create(Rcpp::_["time"] = time, Rcpp::_["mz"] = mz,
                            Rcpp::_["intensity"] = intensity, Rcpp::_["profile"] = profile);
}

// [[Rcpp::export(rng = false)]]
std::string cpp_xml_root(const std::string& path) {
  ps::XmlScanner xml(ps::file_bytes(path));
  xml.next();
  return std::string(xml.name());
}

// For each element its `place` in the file, and a matrix of `cells` with a row for each attribute.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_xml_tables(const std::string& path, const std::vector<std::string>& parents,
                          const std::vector<std::string>& elements, const Rcpp::List& attributes,
                          double max_bytes, const Rcpp::List& context) {
  std::vector<ps::XmlTable> tables;
  for (R_xlen_t i = 0; i < attributes.size(); ++i) {
    tables.push_back(
        {parents.at(i), elements.at(i), Rcpp::as<std::vector<std::string>>(attributes[i]), {}, {}});
  }
  ps::XmlScanner xml(ps::file_bytes(path));
  interruptibly(xml.source, context, [&] { ps::read_xml_tables(xml, tables, max_bytes); });
  Rcpp::List result;
  for (const ps::XmlTable& table : tables) {
    Rcpp::CharacterMatrix cells(table.attributes.size(), table.place.size());
    const char* cell = table.cells.c_str();
    for (R_xlen_t i = 0; i < cells.size(); ++i, cell += std::strlen(cell) + 1) {
      SET_STRING_ELT(cells, i, *cell ? Rf_mkCharCE(cell, CE_UTF8) : NA_STRING);
    }
    result.push_back(Rcpp::List::create(Rcpp::_["place"] = table.place, Rcpp::_["cells"] = cells));
  }
  return result;
}
