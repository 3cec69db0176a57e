#include "dualym/hamiltonian/moves/ladder_move.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace dualym::hamiltonian {
namespace {

double chance_of_a_rung(bool is_occupied, std::size_t occupied, std::size_t rungs) {
  const double of_any = 1 / static_cast<double>(rungs);
  if (occupied == 0) return of_any;
  return (of_any + (is_occupied ? 1 / static_cast<double>(occupied) : 0)) / 2;
}

}  // namespace

std::size_t LadderMove::count_odd(const std::vector<int>& links) {
  return std::ranges::count_if(links, [&](int link) { return foam_->spin_at(link, 0) % 2 == 1; });
}

std::size_t LadderMove::draw_rung(std::size_t rungs, SerialRandom& random) const {
  if (occupied_.empty() || happens(0.5, random)) return below(random, rungs);
  return occupied_[below(random, occupied_.size())];
}

double LadderMove::hastings_factor(const Ladder& ladder, std::size_t first, std::size_t last) {
  const std::size_t rungs = ladder.rungs.size();
  const std::array odd{count_odd(ladder.rungs[first]), count_odd(ladder.rungs[last])};
  const std::size_t all = ladder.rungs[first].size();
  const std::size_t after = occupied_.size() + std::ranges::count(odd, 0U) - std::ranges::count(odd, all);
  double factor = 1;
  for (const std::size_t own : odd)
    factor *= chance_of_a_rung(own == 0, after, rungs) / chance_of_a_rung(own == all, occupied_.size(), rungs);
  return factor;
}

bool LadderMove::add_sides(const Ladder& ladder, std::size_t first, std::size_t last) {
  for (std::size_t k = first; k != last; k = (k + 1) % ladder.rungs.size()) {
    const std::size_t links = ladder.sides[k].size();  // a triangle has one, which tells nothing
    if (links > 1 && 2 * count_odd(ladder.sides[k]) != links) return false;
    for (const int link : ladder.sides[k]) redraw_.add_link(link);
  }
  return true;
}

bool LadderMove::attempt(const Ladder& ladder, SerialRandom& random) {
  const std::size_t rungs = ladder.rungs.size();
  occupied_.clear();
  for (std::size_t k = 0; k < rungs; ++k) {
    if (count_odd(ladder.rungs[k]) == ladder.rungs[k].size()) occupied_.push_back(k);
  }
  std::size_t first = draw_rung(rungs, random);
  std::size_t last = draw_rung(rungs, random);
  if (first > last && ladder.sides.size() < rungs) std::swap(first, last);
  redraw_.start_shift();
  if (first == last || !add_sides(ladder, first, last)) return false;
  for (const std::size_t end : {first, last}) {
    for (const int link : ladder.rungs[end]) redraw_.add_link(link);
  }
  return redraw_.attempt(hastings_factor(ladder, first, last), random);
}

}  // namespace dualym::hamiltonian
