#include "dualym/euclidean/samplers/frontier.hpp"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "dualym/euclidean/samplers/algorithms.hpp"
#include "dualym/euclidean/samplers/strong_coupling.hpp"

namespace dualym::euclidean {
namespace {

/// The heat kernel's beta with the same u, in which the frontier was measured.
double heat_kernel_beta(const Model& model, double beta) {
  const double u = sheet_weight(model, beta);
  return u < 1 ? -1.5 / std::log(u) : 1e9;
}

/// -ln sign for each site, against beta. Its logarithm is interpolated, and goes on straight beyond the ends.
using SignTable = std::array<std::array<double, 2>, 4>;
constexpr SignTable kLabelledSigns{{{1.4, 1.3e-5}, {1.6, 3.0e-4}, {1.65, 5.7e-4}, {1.7, 1.08e-3}}};
constexpr SignTable kSummedSigns{{{1.6, 5e-6}, {1.7, 2.7e-5}, {1.8, 1.43e-4}, {1.9, 6.5e-4}}};

double expected_sign(const SignTable& table, const Model& model, double beta) {
  constexpr double kOfWilson = 1.5;
  constexpr double kOfSpinHalf = 0.35;
  std::size_t k = 1;
  while (k + 1 < table.size() && beta > table[k][0]) ++k;
  const double along = (1 / beta - 1 / table[k - 1][0]) / (1 / table[k][0] - 1 / table[k - 1][0]);
  const double loss = table[k - 1][1] * std::pow(table[k][1] / table[k - 1][1], along);
  return std::exp(-loss * static_cast<double>(model.torus.sites()) * (model.action == Action::kWilson ? kOfWilson : 1) *
                  (model.cutoff == 1 ? kOfSpinHalf : 1));
}

/// Smaller lattices than 4^4 leave their dense foams again.
bool is_tiny(const Model& model) { return model.torus.sites() < 256; }

}  // namespace

bool may_have_signal(const TorusAlgorithm& algorithm, const Model& model, double beta, double sweeps) {
  constexpr double kShortestTau = 3;
  constexpr double kLeastSigmas = 1.5;  // half of what a signal needs
  if (&algorithm == &conventional_algorithm()) return true;
  const bool summed = &algorithm == &dual_summed_algorithm();
  const double own = heat_kernel_beta(model, beta);
  const double dense_from = is_tiny(model) || model.cutoff == 1 ? 2.5 : (summed ? 1.94 : 1.74);
  if (own > dense_from) return false;
  const double sign = expected_sign(summed ? kSummedSigns : kLabelledSigns, model, own);
  return sign > 0.2 || sign * std::sqrt(sweeps / (2 * kShortestTau)) > kLeastSigmas;
}

const TorusAlgorithm* far_better_than(const TorusAlgorithm& algorithm, const Model& model, double beta) {
  constexpr std::int64_t kMostOnOneRank = 1 << 20;
  const double own = heat_kernel_beta(model, beta);
  const TorusAlgorithm* summed = &dual_summed_algorithm();
  if (own <= 1.41 && !is_tiny(model) && model.torus.sites() <= kMostOnOneRank && &algorithm != summed) return summed;
  if (model.charges.any() || &algorithm == &conventional_algorithm()) return nullptr;
  if (own >= (&algorithm == summed ? 1.85 : (is_tiny(model) ? 1.79 : 1.69))) return &conventional_algorithm();
  return &algorithm == &dual_paper_algorithm() ? &dual_algorithm() : nullptr;
}

}  // namespace dualym::euclidean
