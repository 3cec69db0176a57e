#include "dualym/hamiltonian/samplers/order_parameter.hpp"

#include <algorithm>

#include "dualym/engine/chain/chain_id.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr Tick kMostSpans = 8;

}  // namespace

std::vector<Observable> OrderParameter::observables() {
  return {moment(kSquare, "M^2, where M is the mean side of the plaquettes"), moment(kFourth, "M^4")};
}

Observable OrderParameter::result() {
  return {.name = kCumulant,
          .meaning = "<M^4> / <M^2>^2 - 3, where M is the mean side of the plaquettes",
          .covariance = true};
}

Formula OrderParameter::cumulant(const Formula& square, const Formula& fourth) {
  return fourth / (square * square) - 3;
}

Formula OrderParameter::formula() { return cumulant(Formula::mean(kVacuum, kSquare), Formula::mean(kVacuum, kFourth)); }

OrderParameter::OrderParameter(const Foam& foam, double span)
    : sides_(foam.lattice),
      span_(span < foam.period ? std::min(kCircle, foam.ticks(span)) : kCircle),
      sums_(std::min(kMostSpans, kCircle / span_)) {}

// A plaquette changes its side at each of its events.
std::array<double, 2> OrderParameter::measure(Foam& foam, const std::vector<int>& first_spins) {
  const std::span<const std::uint8_t> inside = sides_.inside(first_spins);
  std::ranges::fill(sums_, 0);
  for (int plaquette = 0; plaquette < std::ssize(inside); ++plaquette) {
    double side = inside[plaquette] != 0 ? -1 : 1;
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      const Window window{k * span_, (k + 1) * span_};
      sums_[k] += side * foam.span(span_);
      foam.for_each_event(plaquette, window, [&](Tick time) {
        side = -side;
        sums_[k] += 2 * side * foam.span(window.end - time);
      });
    }
  }
  std::array<double, 2> moments{};
  for (const double sum : sums_) {
    const double mean = sum / (foam.span(span_) * static_cast<double>(inside.size()));
    moments[0] += mean * mean / static_cast<double>(sums_.size());
    moments[1] += mean * mean * mean * mean / static_cast<double>(sums_.size());
  }
  return moments;
}

}  // namespace dualym::hamiltonian
