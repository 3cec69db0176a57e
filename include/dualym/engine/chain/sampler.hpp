// The interface of a Markov chain.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "dualym/engine/chain/sites.hpp"
#include "dualym/engine/chain/team.hpp"
#include "dualym/engine/statistics/schema.hpp"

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

/// The small part of a sampler's state, by name. It does not depend on the layout.
using State = std::map<std::string, std::vector<double>>;

/// One rank's part of a chain. All members of a team make the same calls, save those on sites, and get the same
/// results.
class Sampler {
 public:
  virtual ~Sampler() = default;

  /// Works on the sweep of this number, and adds the team's moves to `counts`. A sampler whose sweeps can be very long
  /// may return false, and goes on at the next call.
  virtual bool advance(std::int64_t sweep, MoveCounts& counts) = 0;

  /// Measures the sweep just finished. The measurement has a value for each column of the family's schema.
  virtual void measure(Measurement& measurement) = 0;

  // The bulk of the state is bytes of any length, unless the family has site_bytes. It then goes site by site.
  [[nodiscard]] virtual Bytes save_bytes() const { return {}; }
  virtual void load_bytes(std::span<const std::byte> /*bytes*/) {}
  virtual void save_sites(const SiteRange& /*sites*/, std::byte* /*to*/) const {}
  virtual void load_sites(const SiteRange& /*sites*/, const std::byte* /*from*/) {}

  [[nodiscard]] virtual State save_state() const { return {}; }
  /// Called once the bulk is loaded. The state may be an older revision's, and lack entries added since.
  virtual void restore(const State& state) = 0;

  /// What it takes now, if that can grow beyond its algorithm's estimate.
  [[nodiscard]] virtual double memory_bytes() const { return 0; }

  /// Works out from scratch all that it keeps up to date, and throws std::logic_error if that differs. It is for tests,
  /// and needs a team of one.
  virtual void check_invariants() const = 0;
};

/// For Sampler::check_invariants().
inline void require(bool holds, const char* invariant) {
  if (!holds) throw std::logic_error(std::string("this no longer holds: ") + invariant);
}

}  // namespace dualym
