// The values of all of this theory's own options, which the engine carries as an AnyModel.
#pragma once

#include <any>
#include <cstdint>
#include <optional>
#include <string>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/euclidean/lattice/domain.hpp"
#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/tensor/contraction_plan.hpp"

namespace dualym::euclidean {

/// The gauge configurations that a run reads and writes.
struct Configurations {
  std::string start_from;
  std::uint32_t start_crc = 0;  ///< of those links
  bool start_is_lost = false;   ///< the file has since changed or gone
  std::int64_t save_every = 0;
  std::string save_to;
  int save_format = 0;
};

/// Sizes that change speed and memory. None changes a result, unless it makes a move be refused.
struct Tuning {
  double cache_bytes = 256e6;
  ContractionLimits contraction;
};

struct Parameters {
  Model model;
  Method method;
  Configurations files;
  // A job chooses those that the user left open.
  std::optional<Coord> grid;
  std::optional<double> cache;
  std::optional<double> contraction_memory;
  double contraction_work = ContractionLimits{}.work;

  [[nodiscard]] Tuning tuning() const {
    const Tuning usual;
    return {cache.value_or(usual.cache_bytes),
            {contraction_memory.value_or(usual.contraction.bytes), contraction_work}};
  }

  [[nodiscard]] Domain domain(int member) const { return Domain(model.torus, grid.value_or(kOneRank), member); }
};

inline const Parameters& parameters_of(const AnyModel& model) { return std::any_cast<const Parameters&>(model); }
inline Parameters& parameters_of(AnyModel& model) { return std::any_cast<Parameters&>(model); }

inline double beta_of(const Couplings& point) { return point.front(); }
inline double beta_of(const Point& point) { return beta_of(point.couplings); }

}  // namespace dualym::euclidean
