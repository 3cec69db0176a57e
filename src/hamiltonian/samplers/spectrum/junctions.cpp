#include "dualym/hamiltonian/samplers/spectrum/junctions.hpp"

#include <algorithm>
#include <cmath>

namespace dualym::hamiltonian {
namespace {

constexpr int kLegsOfAJunction = 4;

double overlap(const std::array<double, 2>& a, const std::array<double, 2>& b) { return a[0] * b[0] + a[1] * b[1]; }

}  // namespace

bool Junctions::exist(const Model& model) {
  return model.lattice().most_legs() == kLegsOfAJunction && !model.charges && model.level != 1;
}

Junctions::Junctions(Foam& foam, const TimeSlices& slices, std::size_t lags)
    : number(slices.count), singlets(slices.count), contact(lags), foam_(foam), slices_(slices) {
  for (int site = 0; site < foam.lattice.sites(); ++site) add_site(site);
}

Junctions::State Junctions::state_of(SiteState from, Turn turn) const {
  const double* matrix = foam_.table().matrix(foam_.table().transition(from, turn));
  return {matrix[0], matrix[1]};
}

// An event that takes a corner's two links to spin 0 projects on their singlet.
Junctions::State Junctions::singlets_of(const State& state, int site, SiteState junction) const {
  State sum{};
  for (int leg = 0; leg < kChargeLeg; ++leg) {
    const int link = foam_.lattice.legs[site][leg];
    if (link == kNoLink) continue;
    for (const int plaquette : foam_.lattice.plaquettes_of_links[link]) {
      const Corner& corner = *std::ranges::find(foam_.lattice.plaquettes[plaquette].corners, site, &Corner::site);
      if (corner.in != leg) continue;
      const State singlet = state_of(junction, corner.turns[0]);
      const double part = overlap(singlet, state) / overlap(singlet, singlet);
      sum = {sum[0] + part * singlet[0], sum[1] + part * singlet[1]};
    }
  }
  return sum;
}

Junctions::Moments Junctions::between(const State& in, const State& out, int site, SiteState junction) const {
  const State image = singlets_of(in, site, junction);
  return {overlap(out, image), overlap(singlets_of(out, site, junction), image)};
}

void Junctions::add_site(int site) {
  const Timeline& line = foam_.timeline(site);
  const auto is_a_junction = [&](SiteState state) { return foam_.table().dimension(state) == 2; };
  if (line.events.empty() && is_a_junction(line.first)) {  // the trace is then over both its states
    const Moments first = between({1, 0}, {1, 0}, site, line.first);
    const Moments second = between({0, 1}, {0, 1}, site, line.first);
    add_junction(0, foam_.period, {(first.mean + second.mean) / 2, (first.square + second.square) / 2});
  }
  for (std::size_t k = 0; k < line.events.size(); ++k) {
    const Event& event = line.events[k];
    if (!is_a_junction(event.after)) continue;
    const bool is_last = k + 1 == line.events.size();
    const Event& next = line.events[is_last ? 0 : k + 1];
    const State in = state_of(line.before(k), event.turn);
    const State out = state_of(event.after, next.turn);
    const auto [mean, square] = between(in, out, site, event.after);
    add_junction(foam_.span(event.time), foam_.span(next.time) + (is_last ? foam_.period : 0),
                 {mean / overlap(out, in), square / overlap(out, in)});
  }
}

void Junctions::add_junction(double start, double end, Moments moments) {
  const auto first_slice_after = [&](double time) {
    return static_cast<std::size_t>(
        std::clamp(std::floor(time / slices_.step) + 1, 0.0, static_cast<double>(slices_.count)));
  };
  covered_.clear();
  for (double lap = -1; first_slice_after(start + lap * foam_.period) < slices_.count; ++lap) {
    const std::size_t last = first_slice_after(end + lap * foam_.period);
    for (std::size_t slice = first_slice_after(start + lap * foam_.period); slice < last; ++slice)
      covered_.push_back(slice);
  }
  for (auto slice = covered_.begin(); slice != covered_.end(); ++slice) {
    ++number[*slice];
    singlets[*slice] += moments.mean;
    for (auto later = slice; *slice < slices_.starts && later != covered_.end() && *later - *slice < contact.size();
         ++later)
      contact[*later - *slice] += moments.square - moments.mean * moments.mean;
  }
}

}  // namespace dualym::hamiltonian
