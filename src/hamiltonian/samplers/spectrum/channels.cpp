#include "dualym/hamiltonian/samplers/spectrum/channels.hpp"

#include <algorithm>
#include <map>

#include "dualym/hamiltonian/samplers/spectrum/gap.hpp"

namespace dualym::hamiltonian {

Channels::Channels(const Model& model) : periods(periods_of(model)), stars(stars_of(model.lattice(), model.sector())) {
  const Numbering& plaquettes = model.lattice().tiling.value().plaquettes;
  std::map<Part, int> numbers;
  for (int plaquette = 0; plaquette < plaquettes.size(); ++plaquette) {
    const Place shift = wrapped(periods, plaquettes[plaquette].cell);
    cell_of.push_back(periods.number(shift));
    kind_of.push_back(numbers.try_emplace(plaquettes[plaquette].from(-1 * shift), numbers.size()).first->second);
  }
  kinds = static_cast<int>(numbers.size());
}

bool Channels::are_too_many(const Model& model) {
  constexpr int kMostOperators = 18;
  constexpr double kMostMeans = 40'000;
  const Channels channels(model);
  const double operators = channels.operators();
  return operators > kMostOperators ||
         static_cast<double>(channels.stars.size()) * kLags * operators * operators > kMostMeans;
}

// The lowest level of all lies somewhat under that with no momentum.
double Channels::span(const Model& model, const Setting& setting) {
  constexpr double kDecays = 0.8;
  return kDecays / guessed_gap(model, setting);
}

std::size_t Channels::star_of(const Momentum& momentum) const {
  return std::ranges::find_if(stars,
                              [&](const MomentumStar& star) { return std::ranges::binary_search(star, momentum); }) -
         stars.begin();
}

}  // namespace dualym::hamiltonian
