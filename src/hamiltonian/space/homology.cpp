#include "dualym/hamiltonian/space/homology.hpp"

#include <algorithm>
#include <boost/dynamic_bitset.hpp>
#include <cstdint>
#include <iterator>
#include <set>
#include <span>
#include <utility>

namespace dualym::hamiltonian {
namespace {

using Bits = boost::dynamic_bitset<>;
using Numbers = std::vector<int>;

Bits bits_of(std::span<const int> numbers, std::size_t size) {
  Bits bits(size);
  for (const int number : numbers) bits.flip(number);
  return bits;
}

/// Counted from `first`.
Numbers numbers_in(const Bits& bits, std::size_t first = 0) {
  Numbers numbers;
  for (std::size_t bit = bits.find_first(); bit != Bits::npos; bit = bits.find_next(bit))
    numbers.push_back(static_cast<int>(bit - first));
  return numbers;
}

/// All the sums of some sets, by Gaussian elimination.
class Span {
 public:
  explicit Span(std::size_t size) : by_first_(size) {}

  /// What is left of a set when no member of the span can take away its first element.
  [[nodiscard]] Bits remainder(Bits bits) const {
    for (std::size_t first = bits.find_first(); first < by_first_.size() && !by_first_[first].empty();
         first = bits.find_next(first))
      bits ^= by_first_[first];
    return bits;
  }

  /// Returns whether it was new.
  bool add(const Bits& bits) {
    Bits rest = remainder(bits);
    const std::size_t first = rest.find_first();
    if (first >= by_first_.size()) return false;
    by_first_[first] = std::move(rest);
    return true;
  }

 private:
  std::vector<Bits> by_first_;
};

/// A basis of the choices among these sets that add up to nothing. Each set carries its own number beyond its elements.
std::vector<Numbers> null_sums(const std::vector<Numbers>& sets, std::size_t elements) {
  Span span(elements);
  std::vector<Numbers> sums;
  for (std::size_t number = 0; number < sets.size(); ++number) {
    const Bits rest = span.remainder(bits_of(sets[number], elements + sets.size()).set(elements + number));
    if (!span.add(rest)) sums.push_back(numbers_in(rest, elements));
  }
  return sums;
}

Numbers sum_of(const Numbers& one, const Numbers& other) {
  Numbers sum;
  std::ranges::set_symmetric_difference(one, other, std::back_inserter(sum));
  return sum;
}

/// Grows surfaces from their first plaquette, each time across the link of their edge that leaves the fewest choices.
class SurfaceSearch {
 public:
  explicit SurfaceSearch(const Lattice& lattice)
      : lattice_(lattice), steps_left_(kSteps + kStepsForAPlaquette * lattice.plaquette_count()) {
    for (const Plaquette& plaquette : lattice.plaquettes) {
      std::ranges::sort(sides_.emplace_back(plaquette.links));
      longest_ = std::max(longest_, plaquette.links.size());
    }
  }

  /// Those of so many faces that it finds with the steps that it has left.
  std::set<Surface> of_size(std::size_t faces) {
    found_.clear();
    for (int first = 0; first < lattice_.plaquette_count(); ++first) {
      taken_.assign(1, first);
      grow(sides_[first], faces - 1);
    }
    return found_;
  }

 private:
  static constexpr std::int64_t kSteps = 300'000;
  static constexpr std::int64_t kStepsForAPlaquette = 300;

  void grow(const Numbers& edge, std::size_t faces_left) {
    if (edge.empty() && faces_left == 0) {
      Surface surface = taken_;
      std::ranges::sort(surface);
      found_.insert(surface);
    }
    if (edge.empty() || edge.size() > faces_left * longest_ || --steps_left_ < 0) return;
    const int link = std::ranges::min(edge, {}, [&](int one) { return lattice_.plaquettes_of_links[one].size(); });
    for (const int face : lattice_.plaquettes_of_links[link]) {
      if (face < taken_.front() || std::ranges::count(taken_, face) > 0) continue;
      taken_.push_back(face);
      grow(sum_of(edge, sides_[face]), faces_left - 1);
      taken_.pop_back();
    }
  }

  const Lattice& lattice_;
  std::vector<Numbers> sides_;
  std::size_t longest_ = 0;
  std::int64_t steps_left_;
  Surface taken_;
  std::set<Surface> found_;
};

/// Adds others to it for as long as that makes it smaller.
Surface shrunk(const Surface& surface, const std::vector<Surface>& others, std::size_t plaquettes) {
  Bits bits = bits_of(surface, plaquettes);
  for (bool has_shrunk = true; std::exchange(has_shrunk, false);) {
    for (const Surface& other : others) {
      if (2 * std::ranges::count_if(other, [&](int face) { return bits.test(face); }) <= std::ssize(other)) continue;
      for (const int face : other) bits.flip(face);
      has_shrunk = true;
    }
  }
  return numbers_in(bits);
}

}  // namespace

std::vector<Surface> closed_surfaces(const Lattice& lattice) {
  constexpr std::size_t kLargestSought = 16;
  const std::size_t plaquettes = lattice.plaquettes.size();
  std::vector<Numbers> sides;
  for (const Plaquette& plaquette : lattice.plaquettes) sides.push_back(plaquette.links);
  const std::vector<Surface> basis = null_sums(sides, lattice.links.size());

  std::vector<Surface> surfaces;
  Span span(plaquettes);
  std::size_t independent = 0;
  SurfaceSearch search(lattice);
  for (std::size_t faces = 2; faces <= kLargestSought && independent < basis.size(); ++faces) {
    std::set<Surface> found = search.of_size(faces);
    std::erase_if(found, [&](const Surface& one) { return span.remainder(bits_of(one, plaquettes)).none(); });
    for (const Surface& surface : found) independent += span.add(bits_of(surface, plaquettes)) ? 1 : 0;
    surfaces.insert(surfaces.end(), found.begin(), found.end());
  }
  for (auto surface = basis.begin(); independent < basis.size(); ++surface) {
    if (!span.add(bits_of(*surface, plaquettes))) continue;
    surfaces.push_back(shrunk(*surface, surfaces, plaquettes));
    ++independent;
  }
  return surfaces;
}

// The links of one site are such a set too, but Gauss's law fixes their parity.
std::vector<std::vector<int>> seams_of(const Lattice& lattice, double heaviest) {
  Span span(lattice.links.size());
  for (const auto& legs : lattice.legs) {
    Numbers star(legs.begin(), legs.end());
    std::erase(star, kNoLink);
    span.add(bits_of(star, lattice.links.size()));
  }
  std::vector<Numbers> faces = lattice.plaquettes_of_links;
  for (Numbers& own : faces) std::erase_if(own, [&](int face) { return lattice.plaquettes[face].loop > heaviest; });
  std::vector<Numbers> seams;
  for (const Numbers& seam : null_sums(faces, lattice.plaquettes.size())) {
    if (span.add(bits_of(seam, lattice.links.size()))) seams.push_back(seam);
  }
  return seams;
}

}  // namespace dualym::hamiltonian
