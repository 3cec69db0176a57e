#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>

#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/su2/action.hpp"

namespace dualym {

/// The static charges to measure. A size of 0 means none.
struct Charges {
  int polyakov = 0;
  int loop_r = 0;
  int loop_t = 0;
  int flux_tube = 0;
  bool polyakov_map = false;

  [[nodiscard]] bool any() const { return *this != Charges{}; }
  bool operator==(const Charges&) const = default;
};

/// What is simulated, apart from beta.
struct Model {
  Torus torus;
  Action action = Action::kHeatKernel;
  Cutoff cutoff = 2;
  Charges charges;
};

enum class Start { kCold, kHot, kFile };

/// The slabs of multilevel, and their sub-updates. Each of those may hold a second level, of thinner slabs.
struct SlabScheme {
  int updates = 0;
  int thickness = 0;  ///< 0 to take it from beta
  int inner_updates = 0;
  int inner_thickness = 0;
};

/// How it is sampled. All of this shapes the chain, so none of it may change when a run resumes.
struct Method {
  std::string algorithm;
  std::int64_t thermalization = 0;
  int overrelaxation = 1;                ///< reflection passes in a sweep
  bool improved = true;                  ///< use the improved estimator
  std::optional<SlabScheme> multilevel;  ///< no sub-updates for plain loops, and none to choose it from the data
  Start start = Start::kCold;
  bool single = false;  ///< links are floats

  [[nodiscard]] bool plain_loops() const { return multilevel && multilevel->updates == 0; }
};

/// The ensemble of the model itself, with no source.
inline constexpr const char* kVacuum = "vacuum";

/// What tells one chain of a model and method from any other.
struct ChainId {
  std::uint64_t seed = 0;
  double beta = 0;
  int replica = 0;
  std::string ensemble = kVacuum;

  auto operator<=>(const ChainId&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm of clang-tidy 14
};

/// Couplings that differ only by rounding are one.
inline bool same_beta(double a, double b) { return std::abs(a - b) <= 1e-12 * std::max(a, b); }

}  // namespace dualym
