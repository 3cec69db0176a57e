#include "dualym/hamiltonian/space/light_cycles.hpp"

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <queue>
#include <random>
#include <utility>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/homology.hpp"
#include "dualym/hamiltonian/space/paths.hpp"
#include "dualym/su2/algebra.hpp"

namespace dualym::hamiltonian {
namespace {

using Mark = Cycle::Mark;

constexpr std::size_t kMostKinds = 256;

/// A word for each link. Those of a loop's links cancel if it crosses every seam evenly, and otherwise all but never.
std::vector<Mark> marks_of(const std::vector<std::vector<int>>& seams, const Lattice& lattice) {
  std::mt19937_64 words;  // NOLINT(cert-msc32-c, cert-msc51-cpp): it serves as a hash
  std::vector<Mark> marks(lattice.links.size());
  for (const std::vector<int>& seam : seams) {
    const Mark word = words();
    for (const int link : seam) marks[link] ^= word;
  }
  return marks;
}

/// Horton's search: every cycle is a sum of lighter ones that are two shortest paths from a site, and a link between
/// their ends.
class CycleSearch {
 public:
  CycleSearch(const Lattice& lattice, double bound)
      : lattice_(lattice),
        holes_(marks_of(seams_of(lattice), lattice)),
        bound_(bound),
        gaps_(marks_of(seams_of(lattice, bound), lattice)) {
    std::vector<bool> is_tried(lattice_.sites());
    for (int link = 0; link < lattice_.link_count(); ++link) {
      const int site = lattice_.links[link].from;
      if (gaps_[link] == 0 || is_tried[site]) continue;
      is_tried[site] = true;
      search_through(site);
    }
  }

  [[nodiscard]] LightCycles found() const {
    std::vector<Cycle> all;
    for (const auto& [gaps, cycle] : lightest_) all.push_back(cycle);
    std::ranges::stable_sort(all, {}, [&](const Cycle& cycle) { return cycle.electric(lattice_); });
    return {all, lightest_left_out_};
  }

 private:
  struct Way {
    double electric;
    int end;
    int last_link;
    Mark gaps;
    Mark holes;

    bool operator>(const Way& other) const { return electric > other.electric; }
  };

  [[nodiscard]] Way longer(const Way& way, int link) const {
    return {way.electric + casimir(1) * lattice_.links[link].factor, lattice_.links[link].other_end(way.end), link,
            way.gaps ^ gaps_[link], way.holes ^ holes_[link]};
  }

  // This is Dijkstra's algorithm.
  void search_through(int site) {
    shortest_.clear();
    std::priority_queue<Way, std::vector<Way>, std::greater<>> open;
    for (open.push({0, site, kNoLink, 0, 0}); !open.empty();) {
      const Way way = open.top();
      open.pop();
      const auto [known, is_first] = shortest_.emplace(way.end, way);
      if (known->second.gaps != way.gaps) note_cycle(known->second, way);
      if (!is_first || 2 * way.electric > std::min(bound_, lightest_left_out_)) continue;
      for (const int link : lattice_.legs[way.end]) {
        if (link != kNoLink) open.push(longer(way, link));
      }
    }
  }

  void note_cycle(const Way& one, const Way& other) {
    const double electric = one.electric + other.electric;
    if (electric >= bound_) return;
    const Mark gaps = one.gaps ^ other.gaps;
    const auto known = lightest_.find(gaps);
    if (known == lightest_.end() && lightest_.size() == kMostKinds) {
      lightest_left_out_ = std::min(lightest_left_out_, (one.holes == other.holes ? 1 : 2) * electric);
    } else if (known == lightest_.end() || electric < known->second.electric(lattice_)) {
      lightest_[gaps] = {links_between(one, other), gaps, one.holes ^ other.holes};
    }
  }

  [[nodiscard]] std::vector<int> links_between(const Way& one, const Way& other) const {
    std::vector<int> links;
    for (Way way : {one, other}) {
      for (; way.last_link != kNoLink; way = shortest_.at(lattice_.links[way.last_link].other_end(way.end)))
        links.push_back(way.last_link);
    }
    return odd_ones(links);
  }

  const Lattice& lattice_;
  std::vector<Mark> holes_;
  double bound_;
  std::vector<Mark> gaps_;
  std::map<int, Way> shortest_;  ///< by their ends, from the site that is searched
  std::map<Mark, Cycle> lightest_;
  double lightest_left_out_ = kInfinity;
};

}  // namespace

Cycle& Cycle::operator+=(const Cycle& other) {
  links.insert(links.end(), other.links.begin(), other.links.end());
  links = odd_ones(links);
  gaps ^= other.gaps;
  holes ^= other.holes;
  return *this;
}

double Cycle::electric(const Lattice& lattice, int two_j) const {
  double factors = 0;
  for (const int link : links) factors += lattice.links[link].factor;
  return casimir(two_j) * factors;
}

LightCycles light_cycles(const Lattice& lattice, double bound) { return CycleSearch(lattice, bound).found(); }

// This is Gauss's elimination, on the bits of the marks.
std::vector<Cycle> sums_round_no_hole(const std::vector<Cycle>& rising) {
  std::vector<Cycle> sums;
  std::vector<Cycle> independent;
  for (Cycle sum : rising) {
    const Cycle& partner = *std::ranges::find(rising, sum.holes, &Cycle::holes);
    if (sum.holes != 0 && partner.gaps != sum.gaps) sum += partner;
    for (const Cycle& other : independent) {
      if ((sum.holes ^ other.holes) < sum.holes) sum += other;
    }
    (sum.holes == 0 ? sums : independent).push_back(std::move(sum));
  }
  return sums;
}

}  // namespace dualym::hamiltonian
