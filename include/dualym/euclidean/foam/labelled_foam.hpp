// The storage of a foam that has a label for each link's intertwiner.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "dualym/engine/support/large_vector.hpp"
#include "dualym/euclidean/foam/vertex.hpp"
#include "dualym/euclidean/lattice/domain.hpp"

namespace dualym::euclidean {

/// A vertex with its amplitude.
struct Site {
  Vertex vertex;
  double amplitude = 1;
};

/// One domain of a spin foam with intertwiner labels, at 44 bytes a site. Each site keeps its own copy of all that it
/// sees, so a move reads and writes nothing but its own vertices.
class LabelledFoam {
 public:
  explicit LabelledFoam(const Domain& domain)
      : domain_(domain), sites_(volume(domain.stored().size)), summaries_(sites_.size()) {}

  static constexpr std::size_t kBytesPerSite = sizeof(Site) + sizeof(std::uint32_t);

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] const Site& operator[](int index) const { return sites_[index]; }

  void prefetch(int index) const {
    prefetch_line(&sites_[index].vertex);
    prefetch_line(&sites_[index].amplitude);
  }

  void set(int index, const Site& site) {
    sites_[index] = site;
    summaries_[index] = site.vertex.spins.exceeds_spin_half() ? ~0U : site.vertex.spins.occupancy();
  }

  /// Each site's occupancy bits, or all ones if it has a spin above 1/2. Scans read these alone.
  [[nodiscard]] std::span<const std::uint32_t> summaries() const { return summaries_; }

  [[nodiscard]] SixSpins sides(const Cube& cube) const {
    return cube_sides(*cube.colour, sites_[cube.corners[0]].vertex.spins, sites_[cube.corners[7]].vertex.spins);
  }

 private:
  Domain domain_;
  LargeVector<Site> sites_;
  LargeVector<std::uint32_t> summaries_;
};

}  // namespace dualym::euclidean
