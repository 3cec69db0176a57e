#include "dualym/euclidean/gauge/wilson_loops.hpp"

#include <array>
#include <cstddef>
#include <iterator>
#include <vector>

#include "dualym/engine/support/exact_sum.hpp"
#include "dualym/euclidean/lattice/transport.hpp"

namespace dualym::euclidean {
namespace {

/// Makes a field of lines longer by one link, at their start.
void lengthen(MatrixField& lines, const MatrixField& links, int mu, const LinkField& field) {
  if (lines.empty()) {
    lines = links;
    return;
  }
  pull_from_ahead(lines, mu, field.domain(), field.team());
  for (std::size_t site = 0; site < lines.size(); ++site) lines[site] = links[site] * lines[site];
}

}  // namespace

//     +--- top ---+
//     |           |         ^ time
//   left        right       |
//     |           |         +--> mu
//     x - bottom -+
void measure_wilson_loops(const LinkField& field, const TimeLinks& time, int most_r, int most_t,
                          std::span<double> loops) {
  const Torus& torus = field.domain().torus();
  const auto pull = [&](MatrixField& values, int mu) { pull_from_ahead(values, mu, field.domain(), field.team()); };
  const std::vector<int> directions = directions_like_0(torus);
  std::vector<ExactSum> sums(loops.size());
  for (const int mu : directions) {
    const MatrixField space = links_along(field, mu);
    MatrixField bottom;
    std::array<MatrixField, 2> right_links{time.plain(), time.mean()};
    for (int r = 1; r <= most_r; ++r) {
      lengthen(bottom, space, mu, field);
      for (MatrixField& links : right_links) pull(links, mu);
      const bool adjacent = r == 1 || r == torus.extents[mu] - 1;
      MatrixField top = bottom;
      MatrixField left;
      MatrixField right;
      for (int t = 1; t <= most_t; ++t) {
        pull(top, 3);
        lengthen(left, time.mean(), 3, field);
        lengthen(right, right_links[adjacent ? 0 : 1], 3, field);
        ExactSum& sum = sums[(r - 1) * most_t + t - 1];
        for (std::size_t x = 0; x < top.size(); ++x) sum.add(dot(bottom[x] * right[x], left[x] * top[x]));
      }
    }
  }
  const auto count = static_cast<double>(torus.sites() * std::ssize(directions));
  for (std::size_t k = 0; k < loops.size(); ++k) loops[k] = field.team().summed(sums[k]).value() / count;
}

}  // namespace dualym::euclidean
