#include "dualym/hamiltonian/moves/link_path.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <optional>
#include <span>

namespace dualym::hamiltonian {
namespace {

/// At the lowest cut-off there is at most one path.
ScaledReal only_path(const Foam& foam, const Window& window, const LinkPath& path, int first) {
  Tick excited = 0;
  Tick since = window.start;
  int spin = first;
  for (const Tick time : path.times) {
    if (spin == 1) excited += time - since;
    since = time;
    spin = 1 - spin;
  }
  if (spin == 1) excited += window.end - since;
  return scaled_exp(-casimir(1) * path.factor * foam.span(excited));
}

}  // namespace

ScaledReal LinkPath::sum_between(const Foam& foam, const Window& window, int first, int last) {
  first_spin = first;
  by_first_.clear();
  if ((first + last + times.size()) % 2 != 0) return {0};
  if (foam.top == 1) return only_path(foam, window, *this, first);

  ScaledReal sum;
  rest_.assign(times.size() + 1, {});
  for (int k = static_cast<int>(times.size()); k >= 0 && sum.mantissa > 0; --k) {
    const Tick start = k == 0 ? window.start : times[k - 1];
    const Tick end = k == std::ssize(times) ? window.end : times[k];
    const int lowest = std::max(first - k, (first + k) % 2);
    sum *= weigh_stretch(k, lowest, std::min(first + k, foam.top), last, factor * foam.span(end - start));
  }
  return sum;
}

// The weight of the lowest spin that leads on is taken out, so that no stretch is too long for a double.
ScaledReal LinkPath::weigh_stretch(std::size_t k, int lowest, int highest, int last, double span) {
  std::optional<double> least_energy;
  double largest = 0;
  for (int spin = lowest; spin <= highest; spin += 2) {
    double onward = spin == last ? 1 : 0;
    if (k < times.size()) onward = rest_[k + 1][spin + 1] + (spin > 0 ? rest_[k + 1][spin - 1] : 0);
    if (onward == 0) continue;
    rest_[k][spin] = least_energy ? onward * quick_exp((*least_energy - casimir(spin)) * span) : onward;
    if (!least_energy) least_energy = casimir(spin);
    largest = std::max(largest, rest_[k][spin]);
  }
  if (!least_energy) return {0};
  for (int spin = lowest; spin <= highest; spin += 2) rest_[k][spin] /= largest;
  return scaled_exp(-*least_energy * span) *= {largest};
}

ScaledReal LinkPath::sum_round(const Foam& foam, int parity) {
  const ScaledReal lowest = sum_between(foam, {}, parity, parity);
  std::vector<double> weights{1};
  for (int first = parity + 2; first <= foam.top; first += 2)
    weights.push_back(sum_between(foam, {}, first, first).over(lowest));
  by_first_ = weights;
  parity_ = parity;
  ScaledReal sum = lowest;
  return sum *= {std::accumulate(weights.begin(), weights.end(), 0.0)};
}

void LinkPath::draw(const Foam& foam, SerialRandom& random) {
  if (by_first_.size() > 1) {
    double left = std::accumulate(by_first_.begin(), by_first_.end(), 0.0);
    std::size_t choice = 0;
    while (choice + 1 < by_first_.size() && !happens(by_first_[choice] / left, random)) left -= by_first_[choice++];
    const int first = parity_ + 2 * static_cast<int>(choice);
    sum_between(foam, {}, first, first);
  }
  steps.clear();
  int spin = first_spin;
  for (std::size_t k = 1; k <= times.size(); ++k) {
    bool rises = spin == 0;
    if (spin > 0 && spin < foam.top)
      rises = happens(rest_[k][spin + 1] / (rest_[k][spin + 1] + rest_[k][spin - 1]), random);
    spin += steps.emplace_back(rises ? 1 : -1);
  }
}

}  // namespace dualym::hamiltonian
