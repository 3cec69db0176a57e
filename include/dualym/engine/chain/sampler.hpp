#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "dualym/engine/chain/random.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/engine/chain/workspace.hpp"
#include "dualym/engine/statistics/schema.hpp"
#include "dualym/euclidean/lattice/domain.hpp"

namespace dualym {

/// How often each of a sampler's moves was tried, in the order of their names.
struct MoveCounts {
  std::vector<std::int64_t> proposed;
  std::vector<std::int64_t> accepted;
  std::int64_t refused = 0;  ///< for their cost

  MoveCounts() = default;
  explicit MoveCounts(std::size_t moves) : proposed(moves), accepted(moves) {}
  void add(int move, std::int64_t tried, std::int64_t taken) {
    proposed[move] += tried;
    accepted[move] += taken;
  }
  bool operator==(const MoveCounts&) const = default;
};

/// A sampler's state apart from its sites, by name. It does not depend on the layout.
using State = std::map<std::string, std::vector<double>>;

/// What one kind of sampler measures, does and keeps. Several ensembles may share it.
struct Family {
  std::string name;
  /// It rises whenever the same seed would give other bins.
  int revision = 1;
  Schema schema;
  std::vector<std::string> moves;
  std::vector<std::string> state;
  int site_bytes = 0;  ///< in a checkpoint
};

/// What a sampler is built from. The team and the workspace outlive it.
struct SamplerSetup {
  Model model;
  Method method;
  ChainId id;
  Domain domain;
  Team* team;
  Workspace* workspace;
  std::string definition;  ///< of the ensemble

  [[nodiscard]] CharacterExpansion expansion() const { return {model.action, id.beta, model.cutoff}; }
};

/// One rank's part of a Markov chain. All members of a team make the same calls, save those on sites, and get the
/// same results.
class Sampler {
 public:
  virtual ~Sampler() = default;

  /// Works on the sweep of this number, and adds the team's moves to `counts`. A sampler whose sweeps can be very long
  /// may return false, and goes on at the next call.
  virtual bool advance(std::int64_t sweep, MoveCounts& counts) = 0;
  /// Measures the sweep just finished. The measurement has a value for each column of the family's schema.
  virtual void measure(Measurement& measurement) = 0;

  /// Each site takes a fixed number of bytes.
  virtual void save_site(const Coord& x, std::byte* to) const = 0;
  virtual void load_site(const Coord& x, const std::byte* from) = 0;
  [[nodiscard]] virtual State save_state() const { return {}; }
  /// Called once all owned sites are loaded. The state may be an older revision's, and lack entries added since.
  virtual void restore(const State& state) = 0;
};

}  // namespace dualym
