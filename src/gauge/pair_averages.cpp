#include "dualym/gauge/pair_averages.hpp"

#include "dualym/lattice/transport.hpp"
#include "dualym/support/exact_sum.hpp"

namespace dualym {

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
  first_half_.clear();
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

void PairAverages::measure(std::span<double> correlator) const {
  const Box& owned = domain_.owned();
  const std::size_t slice = volume(owned.layer(3, 0).size);
  const Su2 weight = kUnitMatrix * (1.0 / samples_);
  std::vector<Su2Pair> products(sums_.size() * slice, Su2Pair{kUnitMatrix});
  const int first_start =
      owned.lower[3] + (slabs_.offset - owned.lower[3] % slabs_.thickness + slabs_.thickness) % slabs_.thickness;
  const bool here = walk_back_in_time(products, slabs_.offset, domain_, *team_, [&](int x3) {
    if (!slabs_.start_at(x3)) return;
    const std::size_t slab = (x3 - first_start) / slabs_.thickness;
    for (std::size_t k = 0; k < products.size(); ++k)
      products[k] = sums_[k / slice][slab * slice + k % slice] * weight * products[k];
  });
  std::vector<ExactSum> totals(most_r_);
  for (std::size_t k = 0; k < products.size() && here; ++k) totals[k / slice % most_r_].add(products[k].w.w);
  const auto count = static_cast<double>(volume(domain_.torus().box().layer(3, 0).size) * std::ssize(directions_));
  for (int k = 0; k < most_r_; ++k) correlator[k] = team_->summed(totals[k]).value() / count;
}

PairAverages::Squares PairAverages::compare_halves() {
  const auto inner = [](const Su2Pair& a, const Su2Pair& b) {
    return dot(a.w, b.w) + dot(a.x, b.x) + dot(a.y, b.y) + dot(a.z, b.z);
  };
  const double scale = 1.0 / samples_ / samples_;
  ExactSum signal;
  ExactSum square;
  first_half_.resize(directions_.size());
  for (std::size_t k = 0; k < directions_.size(); ++k) {
    const std::vector<Su2Pair>& all = sums_[(k + 1) * most_r_ - 1];
    for (std::size_t site = 0; site < first_half_[k].size(); ++site) {
      const Su2Pair& first = first_half_[k][site];
      signal.add(4 * scale * (inner(first, all[site]) - inner(first, first)));
      square.add(scale * inner(all[site], all[site]));
    }
    first_half_[k] = all;
  }
  const double shared = team_->summed(signal).value();
  return {shared, team_->summed(square).value() - shared};
}

}  // namespace dualym
