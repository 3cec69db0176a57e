// What all samplers of the four-torus share: what they are built from, and a state that goes site by site.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/chain/random.hpp"
#include "dualym/euclidean/lattice/domain.hpp"
#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/euclidean/samplers/model.hpp"
#include "dualym/euclidean/samplers/parameters.hpp"
#include "dualym/su2/action.hpp"

namespace dualym::euclidean {

/// The numbers that key the samplers' random streams. They never change.
enum SamplerKey { kDualKey = 0, kDualPaperKey = 1, kDualSummedKey = 2, kConventionalKey = 3 };

/// The team and the workspace outlive the sampler.
struct SamplerSetup {
  explicit SamplerSetup(const ChainSetup& chain);

  [[nodiscard]] CharacterExpansion expansion() const { return {model.action, beta, model.cutoff}; }
  [[nodiscard]] ChainKey key(SamplerKey sampler) const;

  Model model;
  Method method;
  Tuning tuning;
  ChainId id;
  double beta;
  std::int64_t thermalization;
  std::string definition;  ///< of the ensemble
  Domain domain;
  Team* team;
  Workspace* workspace;
};

/// A checkpoint has the sites in the order of Torus::number().
SiteShape site_shape_of(const Torus& torus);

/// Calls visit(x) for each site of a range.
template <class Visit>
void for_each_site(const Torus& torus, const SiteRange& sites, Visit visit) {
  Coord x = torus.coord(static_cast<std::uint32_t>(sites.first));
  for (std::int64_t k = 0; k < sites.count; ++k) {
    visit(x);
    for (int mu = 0; mu < 4 && ++x[mu] == torus.extents[mu]; ++mu) x[mu] = 0;
  }
}

/// The sites of one of the site_pieces() that a domain owns.
std::vector<SiteRange> owned_ranges(const Domain& domain, const SiteRange& piece);

class TorusSampler : public Sampler {
 public:
  TorusSampler(const Torus& torus, int site_bytes) : torus_(torus), site_bytes_(site_bytes) {}

  void save_sites(const SiteRange& sites, std::byte* to) const final;
  void load_sites(const SiteRange& sites, const std::byte* from) final;

  virtual void save_site(const Coord& x, std::byte* to) const = 0;
  virtual void load_site(const Coord& x, const std::byte* from) = 0;

 private:
  Torus torus_;
  int site_bytes_;
};

}  // namespace dualym::euclidean
