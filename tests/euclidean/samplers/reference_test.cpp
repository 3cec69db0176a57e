// Every sampler against values from other codes. DUALYM_TEST_EFFORT=N makes the runs N times longer, and their bounds
// on sigma tighter to match.

#include "euclidean/reference.hpp"

#include <gtest/gtest.h>
#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "dualym/euclidean/options/model_values.hpp"
#include "euclidean/simulate.hpp"

namespace dualym::euclidean {
namespace {

struct ReferenceCase {
  const char* algorithm;
  const char* lattice;
  double beta;
  const char* cutoff;
  double sweeps;       ///< for each of four replicas
  double sigma_bound;  ///< relative
  Action action = Action::kHeatKernel;
};

std::ostream& operator<<(std::ostream& out, const ReferenceCase& c) {
  return out << fmt::format("{}_{}_{}_beta{}_cutoff{}", c.algorithm, format_action(c.action), c.lattice, c.beta,
                            c.cutoff);
}

constexpr Action kWilson = Action::kWilson;
const std::vector<ReferenceCase> kReferenceCases{
    {"dual", "2", 1.0, "0.5", 50000, 0.03},
    {"dual", "2", 1.4, "0.5", 50000, 0.015},
    {"dual", "2", 1.2, "1", 50000, 0.02},
    {"dual", "2", 1.4, "1", 50000, 0.015},
    {"dual", "2", 1.6, "1", 15000, 0.025},
    {"dual", "2", 1.4, "1.5", 40000, 0.02},
    {"dual", "2", 1.4, "2", 40000, 0.02},
    {"dual", "4", 1.2, "1", 20000, 0.007},
    {"dual", "4", 1.4, "1", 20000, 0.005},
    {"dual", "4", 1.6, "1", 10000, 0.007},
    {"dual", "4x4x4x2", 1.6, "1", 10000, 0.015},
    {"dual", "8", 1.4, "1", 2000, 0.004},
    {"dual", "4", 1.0, "1.5", 20000, 0.0001, kWilson},
    {"dual", "4", 1.5, "1.5", 20000, 0.0003, kWilson},
    {"dual", "8", 1.5, "2", 2000, 0.0002, kWilson},
    {"dual-paper", "2", 1.0, "0.5", 60000, 0.15},
    {"dual-paper", "2", 1.4, "0.5", 120000, 0.07},
    {"dual-paper", "2", 1.4, "1", 120000, 0.07},
    {"dual-paper", "2", 1.4, "1.5", 700000, 0.07},  // it meets dense episodes of some 30000 sweeps
    {"dual-paper", "2", 1.4, "2", 120000, 0.07},
    {"dual-summed", "2", 1.0, "1", 50000, 0.015},
    {"dual-summed", "2", 1.2, "1", 50000, 0.01},
    {"dual-summed", "2", 1.4, "0.5", 20000, 0.015},
    {"dual-summed", "2", 1.4, "1", 20000, 0.015},
    {"dual-summed", "2", 1.4, "2", 20000, 0.015},
    {"dual-summed", "2", 1.6, "1", 6000, 0.015},
    {"dual-summed", "2", 1.8, "1", 2500, 0.015},
    {"dual-summed", "2", 1.8, "1.5", 1500, 0.02},
    {"dual-summed", "4", 1.2, "1", 20000, 0.003},
    {"dual-summed", "4", 1.4, "1", 20000, 0.002},
    {"dual-summed", "4", 1.6, "1", 6000, 0.004},
    {"dual-summed", "4", 1.8, "1", 300, 0.012},
    {"dual-summed", "4x4x4x2", 1.6, "1", 6000, 0.008},
    {"dual-summed", "8", 1.5, "1.5", 5000, 0.0001, kWilson},
    {"conventional", "2", 1.4, "0.5", 50000, 0.2},
    {"conventional", "2", 1.4, "1", 20000, 0.015},
    {"conventional", "2", 1.8, "1", 20000, 0.006},
    {"conventional", "2", 2.1, "1", 20000, 0.005},
    {"conventional", "2", 2.0, "1.5", 20000, 0.006},
    {"conventional", "2", 2.0, "2", 20000, 0.005},
    {"conventional", "2", 1.8, "none", 20000, 0.006},
    {"conventional", "4", 1.6, "1", 3000, 0.008},
    {"conventional", "4", 2.0, "1", 3000, 0.006},
    {"conventional", "2", 2.0, "none", 60000, 0.001, kWilson},
    {"conventional", "4", 1.0, "none", 3000, 0.001, kWilson},
    {"conventional", "4", 1.5, "none", 3000, 0.001, kWilson},
    {"conventional", "4", 2.0, "none", 3000, 0.001, kWilson},
    {"conventional", "4", 2.0, "3", 3000, 0.001, kWilson},
    {"conventional", "8", 1.8, "none", 300, 0.0005, kWilson},
    {"conventional", "8", 2.3, "none", 600, 0.0005, kWilson},
};

class Reference : public ::testing::TestWithParam<ReferenceCase> {};

TEST_P(Reference, Matches) {
  const ReferenceCase& c = GetParam();
  const char* setting = std::getenv("DUALYM_TEST_EFFORT");
  const double effort = setting == nullptr ? 1 : std::stod(setting);
  const testing::Experiment experiment(c.algorithm, c.lattice, c.beta, c.cutoff, std::llround(100 + c.sweeps / 20),
                                       std::llround(c.sweeps * effort), c.action);
  Model reference_model = experiment.model;
  reference_model.cutoff = reference_model.cutoff.value_or(4);  // spins above 2 add under 1e-6 to the heat kernel's <j>
  const testing::ReferenceValue reference = testing::reference_value(reference_model, c.beta);
  Workspace workspace;
  const Point point = experiment.point(workspace, 4);
  const Estimate& result = point[c.action == Action::kHeatKernel
                                     ? "spin"
                                     : (point.find("plain_plaquette") != nullptr ? "plain_plaquette" : "plaquette")];
  // The allowance for few events would only widen the tolerance.
  const double sigma = std::max(result.sigma_blocks, result.sigma_replicas);
  const double pull = (result.mean - reference.mean) / std::hypot(sigma, reference.sigma);
  fmt::print("pull {:+.2f}, sigma {:.2f} of its bound\n", pull,
             sigma / reference.mean / c.sigma_bound * std::sqrt(effort));
  EXPECT_LT(std::abs(pull), 4) << result.mean << " against " << reference.mean;
  EXPECT_LT(sigma / reference.mean, c.sigma_bound / std::sqrt(effort));
}

INSTANTIATE_TEST_SUITE_P(Samplers, Reference, ::testing::ValuesIn(kReferenceCases));

}  // namespace
}  // namespace dualym::euclidean
