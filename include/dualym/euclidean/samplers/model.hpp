// The values of the four-dimensional theory's options.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/su2/action.hpp"

namespace dualym::euclidean {

/// The static charges to measure. A size of 0 means none.
struct Charges {
  int polyakov = 0;
  int loop_r = 0;
  int loop_t = 0;
  int flux_tube = 0;
  bool polyakov_map = false;
  std::vector<int> shorter_tubes{};  ///< rising distances below flux_tube, of which only the widths are reported
  bool electric_flux = false;

  /// All the distances, rising.
  [[nodiscard]] std::vector<int> tubes() const {
    std::vector<int> all = shorter_tubes;
    if (flux_tube > 0) all.push_back(flux_tube);
    return all;
  }
  /// Of what belongs to one tube.
  [[nodiscard]] std::string tube_name(const std::string& name, int distance) const {
    return distance == flux_tube ? name : name + "-" + std::to_string(distance);
  }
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
  int overrelaxation = 1;                ///< reflection passes in a sweep
  bool improved = true;                  ///< use the improved estimator
  std::optional<SlabScheme> multilevel;  ///< no sub-updates for plain loops, and none to choose it from the data
  Start start = Start::kCold;
  bool single = false;  ///< links are floats

  [[nodiscard]] bool plain_loops() const { return multilevel && multilevel->updates == 0; }
};

}  // namespace dualym::euclidean
