// Operators on the intertwiners of the sites where four links of spin 1/2 meet, which no function of the spins can see.
//
// Two loops touch at such a junction, and it has two states. At the cut-off 1/2 every event there ends it, so between
// two events the site's trace is one product, <out|in>. An operator in between has the value <out|O|in> / <out|in>.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "dualym/hamiltonian/samplers/spectrum/time_slices.hpp"
#include "dualym/hamiltonian/space/model.hpp"

namespace dualym::hamiltonian {

class Junctions {
 public:
  /// Whether its foams of the cut-off 1/2 have them, and no other choice of intertwiners.
  static bool exist(const Model& model);

  /// Measures a foam of that cut-off.
  Junctions(Foam& foam, const TimeSlices& slices, std::size_t lags);

  // By slice.
  std::vector<double> number;
  /// The sum over the junctions' corners of the projector on spin 0 for the corner's two links.
  std::vector<double> singlets;
  /// By lag, what the product of two values of that lacks where both times are in one junction; summed over the starts.
  std::vector<double> contact;

 private:
  /// Of one junction's singlets.
  struct Moments {
    double mean;
    double square;
  };

  using State = std::array<double, 2>;

  /// A corner matrix into a junction, or out of one.
  [[nodiscard]] State state_of(SiteState from, Turn turn) const;
  /// The singlets' operator, applied to a state.
  [[nodiscard]] State singlets_of(const State& state, int site, SiteState junction) const;
  [[nodiscard]] Moments between(const State& in, const State& out, int site, SiteState junction) const;
  void add_site(int site);
  /// In the foam's time, from the first to the second.
  void add_junction(double start, double end, Moments moments);

  Foam& foam_;
  TimeSlices slices_;
  std::vector<std::size_t> covered_;
};

}  // namespace dualym::hamiltonian
