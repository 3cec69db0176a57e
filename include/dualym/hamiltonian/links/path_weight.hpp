// The weight of paths of link variables on one lattice at one step of time, as the kernels read it.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "dualym/hamiltonian/links/path_kernels.hpp"
#include "dualym/hamiltonian/links/wilson_step.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/setting.hpp"

namespace dualym::hamiltonian {

/// Appends the strides along some links from a site, and returns their range.
Walk add_walk(const Lattice& lattice, int site, std::span<const int> links, std::vector<Stride>& strides);

class PathWeight {
 public:
  /// Every link's factor in K must be positive.
  PathWeight(const Lattice& its_lattice, const Setting& setting, double step);

  [[nodiscard]] PathTables tables() const;
  [[nodiscard]] const WilsonStep& step_of(int link) const { return steps_.at(lattice.links[link].factor); }

  const Lattice& lattice;

 private:
  void add_link(int link, const std::vector<double>& trial);
  void choose_links_to_fetch();
  void add_star(int site);

  float magnetic_;
  std::map<double, WilsonStep> steps_;  ///< by a link's factor
  std::vector<Stride> strides_;
  std::vector<Staple> staples_;
  std::vector<PathLink> links_;
  std::vector<Star> stars_;
  std::vector<Walk> plaquettes_;
};

}  // namespace dualym::hamiltonian
