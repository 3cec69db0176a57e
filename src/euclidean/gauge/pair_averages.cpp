#include "dualym/euclidean/gauge/pair_averages.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <iterator>

#include "dualym/engine/support/exact_sum.hpp"
#include "dualym/euclidean/lattice/transport.hpp"

namespace dualym::euclidean {

PairAverages::PairAverages(const Domain& domain, Team& team, const LinkKernels& kernels, int most_r)
    : domain_(domain),
      team_(&team),
      kernels_(&kernels),
      most_r_(most_r),
      directions_(directions_like_0(domain.torus())),
      sums_(directions_.size() * most_r) {}

void PairAverages::start(const Slabs& slabs) {
  slabs_ = slabs;
  samples_ = 0;
  for (std::vector<Su2Pair>& sums : sums_) sums.clear();
}

void PairAverages::add(const TimeLinks& time) {
  const MatrixField lines = lines_through(slabs_, time.mean(), domain_, *team_);
  const MatrixField plain =
      &time.mean() == &time.plain() ? lines : lines_through(slabs_, time.plain(), domain_, *team_);
  auto sums = sums_.begin();
  for (const int mu : directions_) {
    MatrixField beside = plain;  // at r = 1 the two lines share plaquettes
    MatrixField far = lines;
    pull_from_ahead(beside, mu, domain_, *team_);
    for (int r = 1; r <= most_r_; ++r, ++sums) {
      pull_from_ahead(far, mu, domain_, *team_);
      sums->resize(lines.size());
      if (!lines.empty())
        kernels_->add_pairs(&lines[0].w, &(r == 1 ? beside : far)[0].w, std::ssize(lines), &(*sums)[0].w.w);
    }
  }
  ++samples_;
}

std::size_t PairAverages::slabs_before(int x3) const {
  std::size_t count = 0;
  for (int earlier = domain_.owned().lower[3]; earlier < x3; ++earlier) count += slabs_.start_at(earlier) ? 1 : 0;
  return count;
}

template <bool TracesOnly, class Take>
void PairAverages::multiply_through(const Slabs& outer, Take take) const {
  const std::size_t places = slice();
  const double weight = 1.0 / samples_;
  std::vector<Su2Pair> products(sums_.size() * places);
  walk_back_in_time(products, outer.offset, domain_, *team_, [&](int x3) {
    if (!slabs_.start_at(x3)) return;
    const bool top = outer.start_at(x3 + slabs_.thickness);
    const bool last = TracesOnly && !top && outer.start_at(x3);
    const std::size_t first = slabs_before(x3) * places;
    auto product = products.begin();
    for (const std::vector<Su2Pair>& sums : sums_) {
      for (const Su2Pair& sum : std::span(sums).subspan(first, places)) {
        const Su2Pair mean{sum.w * weight, sum.x * weight, sum.y * weight, sum.z * weight};
        if (last) {
          product->w.w = (mean * *product).w.w;
        } else {
          *product = top ? mean : mean * *product;
        }
        ++product;
      }
    }
    if (outer.start_at(x3)) take(x3, std::span<const Su2Pair>(products));
  });
}

void PairAverages::add(const PairAverages& inner) {
  const std::size_t places = slice();
  for (std::vector<Su2Pair>& sums : sums_) sums.resize(slabs_before(domain_.owned().upper(3)) * places);
  inner.multiply_through<false>(slabs_, [&](int x3, std::span<const Su2Pair> products) {
    const std::size_t first = slabs_before(x3) * places;
    auto product = products.begin();
    for (std::vector<Su2Pair>& sums : sums_) {
      for (Su2Pair& sum : std::span(sums).subspan(first, places)) sum = sum + *product++;
    }
  });
  ++samples_;
}

template <class Take>
void PairAverages::for_each_pair(Take take) const {
  const Slabs all_time{domain_.torus().extents[3], slabs_.offset};
  multiply_through<true>(all_time, [&](int /*x3*/, std::span<const Su2Pair> products) {
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      const int r = static_cast<int>(k) % most_r_ + 1;
      for (const Su2Pair& product : products.subspan(k * slice(), slice())) take(r, product.w.w);
    }
  });
}

void PairAverages::measure(std::span<double> correlator) const {
  std::vector<ExactSum> totals(most_r_);
  for_each_pair([&](int r, double value) { totals[r - 1].add(value); });
  const auto count = static_cast<double>(volume(domain_.torus().box().layer(3, 0).size) * std::ssize(directions_));
  for (int k = 0; k < most_r_; ++k) correlator[k] = team_->summed(totals[k]).value() / count;
}

// Neighbouring pairs fluctuate together, which counts once they are smoothed. Squares may be far below the range of an
// exact sum, so they are taken in units of their usual size.
double PairAverages::scatter() const {
  std::vector<double> values;
  for_each_pair([&](int r, double value) {
    if (r == most_r_) values.push_back(value);
  });
  for (const int mu : {0, 1, 2, 0, 1, 2}) {
    std::vector<double> ahead = values;
    pull_from_ahead(ahead, mu, domain_, *team_);
    std::ranges::transform(values, ahead, values.begin(), std::plus{});
  }
  std::array<std::int64_t, 2> sizes{0, std::ssize(values)};
  for (const double value : values) sizes[0] += std::ilogb(std::abs(value) + 1e-300);
  const auto [exponents, count] = team_->summed(sizes);
  constexpr int kHeadroom = 10;
  const int unit = static_cast<int>(exponents / count) + kHeadroom;
  std::array<ExactSum, 2> moments{};
  for (const double value : values) {
    const double scaled = std::clamp(std::ldexp(value, -unit), -1.0, 1.0);
    moments[0].add(scaled);
    moments[1].add(scaled * scaled);
  }
  moments = team_->summed(moments);
  const double mean = moments[0].value() / static_cast<double>(count);
  // One lattice hardly shows these. The factor is fitted to the sweeps' variance on 8^4 at beta = 2.3.
  constexpr double kLongWaves = 4;
  return std::ldexp(moments[1].value() / static_cast<double>(count) + (kLongWaves - 1) * mean * mean, 2 * unit);
}

}  // namespace dualym::euclidean
