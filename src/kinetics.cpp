#include "proteoshift/turnover/kinetics.h"

#include <utility>
#include <vector>

#include "adapter.h"
#include "long_vector.h"

namespace ps = proteoshift;

// `detail` adds each point's residual and its scores on the shared parameters.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_curves(const Rcpp::IntegerVector& curve, const Rcpp::IntegerVector& ion,
                          const Rcpp::IntegerVector& peptide, const Rcpp::IntegerVector& sample,
                          const Rcpp::NumericVector& time, const Rcpp::NumericVector& lpf,
                          const Rcpp::NumericVector& fcp, const Rcpp::NumericVector& weight,
                          const Rcpp::NumericVector& path, int curves, const Rcpp::List& model,
                          bool detail, const Rcpp::List& context) {
  ps::require(curves >= 0, "a negative number of curves");
  const ps::LabellingTable table{ps::view(curve),  ps::view(ion),    ps::view(peptide),
                                 ps::view(sample), ps::view(time),   ps::view(lpf),
                                 ps::view(fcp),    ps::view(weight), ps::view(path)};
  const auto rows = static_cast<int>(curve.size());
  auto kd = ps::long_vector<Rcpp::NumericVector>(rows);
  auto kd_per_fcp = ps::long_vector<Rcpp::NumericVector>(rows);
  auto ks_per_fcp = ps::long_vector<Rcpp::NumericVector>(rows);
  Rcpp::NumericVector residual(detail ? rows : 0);
  Rcpp::NumericMatrix scores(detail ? rows : 0, ps::kShared);
  const auto store = [=, a = kd.begin(), b = kd_per_fcp.begin(), c = ks_per_fcp.begin(),
                      d = residual.begin(),
                      e = scores.begin()](std::size_t row, const ps::PointInfluence& influence) {
    a[row] = influence.kd_error;
    b[row] = influence.kd_per_fcp;
    c[row] = influence.ks_per_fcp;
    if (!detail) return;
    d[row] = influence.residual;
    for (std::size_t j = 0; j < ps::kShared; ++j) e[j * rows + row] = influence.scores[j];
  };
  const Rcpp::NumericVector delay = model["delay"], share = model["share"];
  const ps::CurveModel settings{{model["distortion"], model["rate_sd"]},
                                ps::view(delay),
                                ps::view(share),
                                model["chase"],
                                detail || Rcpp::as<bool>(model["estimated"])};
  const std::vector<ps::CurveFit> fits =
      ps::fit_curves(table, curves, settings, ps::as_context(context), store);

  using Fit = ps::CurveFit;
  const std::pair<const char*, double Fit::*> members[] = {{"kd", &Fit::kd},
                                                           {"ks", &Fit::ks},
                                                           {"ks_per_kd", &Fit::ks_per_kd},
                                                           {"time", &Fit::time},
                                                           {"first_time", &Fit::first_time},
                                                           {"last_time", &Fit::last_time},
                                                           {"rmse", &Fit::rmse},
                                                           {"deviance", &Fit::deviance},
                                                           {"noise", &Fit::noise},
                                                           {"unit_variance", &Fit::unit_variance},
                                                           {"by_peptide", &Fit::by_peptide},
                                                           {"by_sample", &Fit::by_sample},
                                                           {"ks_by_sample", &Fit::ks_by_sample},
                                                           {"noise_df", &Fit::noise_df},
                                                           {"peptide_df", &Fit::peptide_df},
                                                           {"sample_df", &Fit::sample_df}};
  Rcpp::List columns;
  for (const auto& [name, member] : members) {
    Rcpp::NumericVector values(curves);
    for (int i = 0; i < curves; ++i) {
      values[i] = std::isfinite(fits[i].*member) ? fits[i].*member : NA_REAL;
    }
    columns[name] = values;
  }
  Rcpp::NumericMatrix kd_per(curves, ps::kShared), information(curves, ps::kShared * ps::kShared);
  for (int i = 0; i < curves; ++i) {
    for (std::size_t a = 0; a < ps::kShared; ++a) {
      kd_per(i, a) = fits[i].kd_per[a];
      for (std::size_t b = 0; b < ps::kShared; ++b) {
        information(i, a * ps::kShared + b) = fits[i].information[a][b];
      }
    }
  }
  return Rcpp::List::create(Rcpp::_["curves"] = columns, Rcpp::_["kd_error"] = kd,
                            Rcpp::_["kd_per_fcp"] = kd_per_fcp, Rcpp::_["ks_per_fcp"] = ks_per_fcp,
                            Rcpp::_["kd_per"] = kd_per, Rcpp::_["information"] = information,
                            Rcpp::_["residual"] = residual, Rcpp::_["scores"] = scores);
}

// The unlabelled share at each of the rising `time`, for each curve in turn. `log_fcp` is laid out
// in the same way.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_unlabelled_shares(const Rcpp::NumericVector& kd,
                                          const Rcpp::NumericVector& delay,
                                          const Rcpp::NumericVector& share,
                                          const Rcpp::NumericVector& time,
                                          const Rcpp::NumericVector& log_fcp) {
  const R_xlen_t n = kd.size(), steps = time.size();
  ps::require(delay.size() == n && share.size() == n && log_fcp.size() == n * steps,
              "a short column");
  Rcpp::NumericVector result(n * steps);
  std::vector<ps::Amount> amounts(steps);
  std::vector<ps::Unlabelled> shares;
  for (R_xlen_t i = 0; i < n; ++i) {
    for (R_xlen_t j = 0; j < steps; ++j) amounts[j] = {time[j], log_fcp[i * steps + j]};
    ps::unlabelled_shares(kd[i], {delay[i], share[i]}, amounts, shares);
    for (R_xlen_t j = 0; j < steps; ++j) result[i * steps + j] = shares[j].total;
  }
  return result;
}
