// Shows the engine an algorithm of the four-torus, with its caches, its grid of ranks and its gauge files.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "dualym/engine/chain/algorithm.hpp"
#include "dualym/engine/chain/chain.hpp"
#include "dualym/engine/chain/point.hpp"
#include "dualym/euclidean/samplers/torus_algorithm.hpp"

namespace dualym::euclidean {

class AlgorithmAdapter final : public Algorithm {
 public:
  explicit AlgorithmAdapter(const TorusAlgorithm& own);

  [[nodiscard]] Design design(const AnyModel& model) const override;
  [[nodiscard]] Recipe recipe(const AnyModel& model, const Couplings& point) const override;
  [[nodiscard]] std::unique_ptr<Sampler> make_sampler(const ChainSetup& setup) const override;
  [[nodiscard]] double memory_bytes(const AnyModel& model, const Couplings& point) const override;

  void check_ensemble(const AnyModel& model, const EnsembleEvidence& evidence, Findings& findings) const override;
  void check_point(const AnyModel& model, Point& point) const override;
  [[nodiscard]] NamedValues fallback(const AnyModel& model, const Couplings& point) const override;
  [[nodiscard]] Rounding rounding(const AnyModel& model, const Couplings& point) const override;

  [[nodiscard]] std::size_t fewest_ensembles(const AnyModel& model) const override;
  double reserve_caches(AnyModel& model, double memory) const override;
  [[nodiscard]] std::int64_t cheap_team_size(const AnyModel& model) const override;
  Layout choose_layout(AnyModel& model, const LayoutRequest& request) const override;
  [[nodiscard]] std::optional<AnyModel> for_a_trial(const AnyModel& model) const override;

  [[nodiscard]] std::vector<SiteRange> owned_sites(const AnyModel& model, int member,
                                                   const SiteRange& piece) const override;
  [[nodiscard]] bool has_stored_start(const NamedValues& method) const override;
  [[nodiscard]] bool can_start_chains(const AnyModel& model) const override;
  void read_start(const AnyModel& model, const TakePiece& take) const override;
  void after_sweep(Chain& chain) const override;

 private:
  const TorusAlgorithm* own_;
};

}  // namespace dualym::euclidean
