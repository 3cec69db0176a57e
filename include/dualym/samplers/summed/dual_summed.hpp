#pragma once

#include <optional>

#include "dualym/chain/sampler.hpp"
#include "dualym/foam/cluster_weights.hpp"
#include "dualym/samplers/census.hpp"
#include "dualym/samplers/summed/cube_classes.hpp"
#include "dualym/samplers/summed/move_noise.hpp"
#include "dualym/statistics/control_variates.hpp"

namespace dualym {

/// Samples the plaquette spins alone, with the intertwiners summed exactly. One rank a chain.
/// A sweep offers a move to each cube in turn, then to the planes. It can pause after any move that contracts.
class DualSummedSampler final : public Sampler {
 public:
  static constexpr int kSiteBytes = 6;
  static constexpr std::size_t kBytesPerSite = SpinFoam::kBytesPerSite + ClusterWeights::kBytesPerSite + 4;

  explicit DualSummedSampler(const SamplerSetup& setup);

  bool advance(std::int64_t sweep, MoveCounts& counts) override;
  void measure(Measurement& measurement) override;
  void save_site(const Coord& x, std::byte* to) const override;
  void load_site(const Coord& x, const std::byte* from) override;
  [[nodiscard]] std::vector<double> save_memo() const override;
  void restore(std::span<const double> memo) override;

 private:
  /// Each is false if it paused.
  bool sweep_cubes(SerialRandom& random, MoveCounts& counts);
  bool sweep_planes(std::int64_t sweep, SerialRandom& random, MoveCounts& counts);
  void finish_sweep();

  std::int64_t gap_to_next_birth(SerialRandom& random) const;
  /// `u` is the first stage's random number.
  void cube_move(std::int64_t number, double u, SerialRandom& random, MoveCounts& counts);
  void homology_move(int plane, int number, SerialRandom& random, MoveCounts& counts);
  /// Makes the change and returns H after over H before. Nothing if the move has to be refused.
  template <class Change>
  std::optional<double> contracted_ratio(const ClusterWeights::Region& region, Change change, MoveCounts& counts);
  void book_plaquette(int site, const std::array<int, 2>& across, int from, int to);

  ChainKey key_;
  Workspace* workspace_;
  bool improved_;
  int top_;
  Alternating<CubeProposal> cubes_;
  Alternating<FaceProposal> plane_faces_;
  PlaneSchedule schedule_;
  DualMeter meter_;
  double inverse_log_no_birth_ = 0;

  SpinFoam foam_;
  CubeClasses classes_;
  ClusterWeights weights_;
  Census census_;
  ControlVariates estimator_;
  std::vector<double> corrections_;

  // Where the sweep under way stands.
  std::int64_t cursor_ = 0;  ///< counts the cubes, then the planes
  std::int64_t next_birth_ = 0;
  std::uint64_t random_position_ = 0;
  MoveNoise noise_;

  double pause_at_ = 0;
  bool pausing_ = false;
  std::vector<int> plane_sites_;
  std::vector<std::array<int, 2>> plane_spins_;
};

}  // namespace dualym
