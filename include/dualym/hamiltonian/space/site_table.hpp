// The states of a site and the corner matrices between them, worked out when they are first met.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/intertwiners.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"
#include "dualym/hamiltonian/space/sector.hpp"

namespace dualym::hamiltonian {

/// What one event does at one site: it steps two legs up or down by 1/2.
class Turn {
 public:
  static constexpr int kCount = 4 * 8 * kChargeLeg;

  Turn() = default;
  Turn(int leg, int step, int other, int other_step)
      : code_(leg < other ? encode(leg, step, other, other_step) : encode(other, other_step, leg, step)) {}

  [[nodiscard]] int code() const { return code_; }
  [[nodiscard]] int lower_leg() const { return legs() / 8; }
  [[nodiscard]] int upper_leg() const { return legs() % 8; }
  /// At one site, this tells the plaquette.
  [[nodiscard]] int legs() const { return code_ / 4; }

  [[nodiscard]] unsigned leg_bits() const { return 1U << lower_leg() | 1U << upper_leg(); }

  /// -1, 0 or 1.
  [[nodiscard]] int step(int leg) const {
    if (leg == lower_leg()) return (code_ & 2) - 1;
    return leg == upper_leg() ? 2 * (code_ & 1) - 1 : 0;
  }

  /// With the step of one of its legs reversed.
  [[nodiscard]] Turn reversing(int leg) const { return from_code(code_ ^ (leg == lower_leg() ? 2 : 1)); }
  [[nodiscard]] Turn inverse() const { return from_code(code_ ^ 3); }

  static Turn from_code(int code) {
    Turn turn;
    turn.code_ = static_cast<std::uint8_t>(code);
    return turn;
  }

  bool operator==(const Turn&) const = default;

 private:
  static std::uint8_t encode(int lower, int step, int upper, int upper_step) {
    return static_cast<std::uint8_t>(4 * (8 * lower + upper) + (step > 0 ? 2 : 0) + (upper_step > 0 ? 1 : 0));
  }

  std::uint8_t code_ = 0;
};

/// Numbers depend on the order in which states are met, so none may reach a result or a file.
using SiteState = std::int32_t;

class SiteTable {
 public:
  struct Transition {
    SiteState to = kUnknown;
    std::uint32_t matrix = 0;
    double size = 0;  ///< a typical element of it, which is 0 only if all are. The inverse turn has the same.
  };

  /// Whenever it would outgrow these bytes it forgets its transitions, which changes its speed and never a result.
  explicit SiteTable(double most_bytes = kInfinity);
  /// About what all the transitions at a cut-off take.
  static double bytes_for_all(int dimensions, int top);

  SiteState state_of(const LegSpins& legs);

  [[nodiscard]] const LegSpins& legs(SiteState state) const { return states_[state].legs; }
  /// Of its space of intertwiners. It may be 0.
  [[nodiscard]] int dimension(SiteState state) const { return states_[state].dimension; }

  /// No leg may go below 0.
  Transition transition(SiteState from, Turn turn) {
    const Transition& known = transitions_[rows_[from] + turn.code()];
    if (known.to == kUnknown) [[unlikely]] {
      return work_out(from, turn);
    }
    return known;
  }

  /// Row by row. It lasts until the next new transition.
  [[nodiscard]] const double* matrix(const Transition& transition) const {
    return matrices_.data() + transition.matrix;
  }

  /// What it takes beyond its bound. It cannot forget its states, nor the matrix in use.
  [[nodiscard]] double excess_bytes() const;

 private:
  static constexpr SiteState kUnknown = -1;

  struct Known {
    LegSpins legs;
    int dimension;
  };

  Transition work_out(SiteState from, Turn turn);
  void make_room(std::size_t elements);

  double most_bytes_;
  std::map<LegSpins, SiteState> numbers_;
  std::vector<Known> states_;
  std::vector<std::uint32_t> rows_;      ///< by state, where its transitions start
  std::vector<Transition> transitions_;  ///< the first row stays unknown, and serves the states that have none
  std::vector<double> matrices_;
  SixJCache six_j_{12};
};

/// j (j + 1), from twice the spin.
inline double casimir(int two_j) { return 0.25 * two_j * (two_j + 2); }

/// The state of a site, given twice the spin of each link.
template <class Spins>
SiteState state_at(const Lattice& lattice, const Sector& sector, const Spins& spins, int site, SiteTable& table) {
  LegSpins legs{};
  for (int leg = 0; leg < kChargeLeg; ++leg) {
    if (const int link = lattice.legs[site][leg]; link != kNoLink) legs[leg] = spins[link];
  }
  legs[kChargeLeg] = sector.has_charge_at(lattice.shape.place(site)) ? 1 : 0;
  return table.state_of(legs);
}

}  // namespace dualym::hamiltonian
