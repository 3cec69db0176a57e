#include "dualym/hamiltonian/space/site_table.hpp"

#include <cmath>
#include <limits>
#include <numeric>

namespace dualym::hamiltonian {

SiteState SiteTable::state_of(const LegSpins& legs) {
  const auto [found, added] = numbers_.try_emplace(legs, static_cast<SiteState>(states_.size()));
  if (added) {
    states_.push_back({legs, static_cast<int>(intertwiners(legs).size())});
    transitions_.resize(states_.size() * Turn::kCount);
  }
  return found->second;
}

SiteTable::Transition SiteTable::work_out(SiteState from, Turn turn) {
  const LegSpins before = legs(from);
  LegSpins after = before;
  for (const int leg : {turn.lower_leg(), turn.upper_leg()}) after[leg] += turn.step(leg);
  const std::vector<double> elements = corner_matrix(before, after, turn.lower_leg(), turn.upper_leg(), six_j_);
  if (matrices_.size() + elements.size() > std::numeric_limits<std::uint32_t>::max()) throw std::bad_alloc();

  Transition found{.to = state_of(after), .matrix = static_cast<std::uint32_t>(matrices_.size())};
  const double squares = std::inner_product(elements.begin(), elements.end(), elements.begin(), 0.0);
  if (squares > 0) found.size = std::sqrt(squares / std::sqrt(static_cast<double>(elements.size())));
  matrices_.insert(matrices_.end(), elements.begin(), elements.end());
  return transitions_[static_cast<std::size_t>(from) * Turn::kCount + turn.code()] = found;
}

double SiteTable::memory_bytes() const {
  return static_cast<double>(transitions_.capacity() * sizeof(Transition) + matrices_.capacity() * sizeof(double));
}

}  // namespace dualym::hamiltonian
