#include "dualym/hamiltonian/space/site_table.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace dualym::hamiltonian {

namespace {

// Of the table's bytes. The rest is for its states.
constexpr double kShareOfRows = 0.3;
constexpr double kShareOfMatrices = 0.5;
/// With its node in the map, and room for the arrays to grow.
constexpr double kBytesOfAState = 200;

template <class T>
std::size_t room_in(double bytes) {
  return static_cast<std::size_t>(std::min<double>(bytes / sizeof(T), std::numeric_limits<std::uint32_t>::max()));
}

}  // namespace

// A bounded table takes its room at once, since an array that grows needs that twice over. Pages cost only when used.
SiteTable::SiteTable(int level, double most_bytes)
    : algebra_(level), most_bytes_(most_bytes), transitions_(Turn::kCount) {
  if (most_bytes_ == kInfinity) return;
  transitions_.reserve(room_in<Transition>(kShareOfRows * most_bytes_));
  matrices_.reserve(room_in<double>(kShareOfMatrices * most_bytes_));
}

double SiteTable::bytes_for_all(int legs, int top) {
  const double states = 2 * std::pow(top + 1, legs);  // with a charge and without
  const double turns = 2 * legs * std::max(2, legs - 2);
  const double intertwiners = std::pow(0.5 * top + 1, legs - 3);
  return states * std::max(Turn::kCount * sizeof(Transition) / kShareOfRows,
                           turns * intertwiners * intertwiners * sizeof(double) / kShareOfMatrices);
}

SiteState SiteTable::state_of(const LegSpins& legs) {
  const auto [found, added] = numbers_.try_emplace(legs, static_cast<SiteState>(states_.size()));
  if (added) {
    states_.push_back({legs, static_cast<int>(intertwiners(legs, algebra_).size())});
    rows_.push_back(0);
  }
  return found->second;
}

void SiteTable::make_room(std::size_t elements) {
  if (transitions_.size() + Turn::kCount <= room_in<Transition>(kShareOfRows * most_bytes_) &&
      matrices_.size() + elements <= room_in<double>(kShareOfMatrices * most_bytes_))
    return;
  std::ranges::fill(rows_, 0);
  transitions_.resize(Turn::kCount);
  matrices_.clear();
}

SiteTable::Transition SiteTable::work_out(SiteState from, Turn turn) {
  const LegSpins before = legs(from);
  LegSpins after = before;
  for (const int leg : {turn.lower_leg(), turn.upper_leg()}) after[leg] += turn.step(leg);
  const std::vector<double> elements = corner_matrix(before, after, turn.lower_leg(), turn.upper_leg(), algebra_);
  make_room(elements.size());
  if (rows_[from] == 0) {
    rows_[from] = static_cast<std::uint32_t>(transitions_.size());
    transitions_.resize(transitions_.size() + Turn::kCount);
  }

  Transition found{.to = state_of(after), .matrix = static_cast<std::uint32_t>(matrices_.size())};
  const double squares = std::inner_product(elements.begin(), elements.end(), elements.begin(), 0.0);
  if (squares > 0) found.size = std::sqrt(squares / std::sqrt(static_cast<double>(elements.size())));
  matrices_.insert(matrices_.end(), elements.begin(), elements.end());
  return transitions_[rows_[from] + turn.code()] = found;
}

double SiteTable::excess_bytes() const {
  const auto arrays =
      static_cast<double>(transitions_.capacity() * sizeof(Transition) + matrices_.capacity() * sizeof(double));
  return std::max(0.0, arrays + kBytesOfAState * static_cast<double>(states_.size()) - most_bytes_);
}

}  // namespace dualym::hamiltonian
