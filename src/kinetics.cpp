#include "proteoshift/turnover/kinetics.h"

#include <utility>
#include <vector>

#include "adapter.h"

namespace ps = proteoshift;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_curves(const Rcpp::IntegerVector& curve, const Rcpp::IntegerVector& ion,
                          const Rcpp::IntegerVector& peptide, const Rcpp::IntegerVector& sample,
                          const Rcpp::NumericVector& time, const Rcpp::NumericVector& lpf,
                          const Rcpp::NumericVector& fcp, const Rcpp::NumericVector& weight,
                          int curves, const Rcpp::List& effects, const Rcpp::List& context) {
  ps::require(curves >= 0, "a negative number of curves");
  const ps::LabellingTable table{ps::view(curve),  ps::view(ion),   ps::view(peptide),
                                 ps::view(sample), ps::view(time),  ps::view(lpf),
                                 ps::view(fcp),    ps::view(weight)};
  Rcpp::NumericVector kd(curve.size()), kd_per_fcp(curve.size()), ks_per_fcp(curve.size());
  const auto store = [a = ps::output(kd), b = ps::output(kd_per_fcp), c = ps::output(ks_per_fcp)](
                         std::size_t row, const ps::PointInfluence& influence) {
    a[row] = influence.kd_error;
    b[row] = influence.kd_per_fcp;
    c[row] = influence.ks_per_fcp;
  };
  const ps::IonEffects sizes{effects["distortion"], effects["rate_sd"]};
  const std::vector<ps::CurveFit> fits =
      ps::fit_curves(table, curves, sizes, ps::as_context(context), store);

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
  return Rcpp::List::create(Rcpp::_["curves"] = columns, Rcpp::_["kd_error"] = kd,
                            Rcpp::_["kd_per_fcp"] = kd_per_fcp, Rcpp::_["ks_per_fcp"] = ks_per_fcp);
}
