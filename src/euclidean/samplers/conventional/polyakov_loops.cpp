#include "dualym/euclidean/samplers/conventional/polyakov_loops.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "dualym/engine/chain/chain_id.hpp"
#include "dualym/engine/support/autocorrelation.hpp"
#include "dualym/engine/support/exact_sum.hpp"
#include "dualym/euclidean/lattice/displacements.hpp"

namespace dualym::euclidean {
namespace {

/// Half the traces at every place in space, with x0 running fastest.
std::vector<double> all_loops(const LinkField& field, const MatrixField& links) {
  const Torus& torus = field.domain().torus();
  const MatrixField lines = lines_through({torus.extents[3]}, links, field.domain(), field.team());
  std::vector<std::int64_t> bits(torus.sites() / torus.extents[3]);  // only one rank adds to each
  auto line = lines.begin();
  if (!lines.empty())
    field.domain().owned().layer(3, 0).for_each(
        [&](const Coord& x) { bits[torus.number(x)] = std::bit_cast<std::int64_t>(line++->w); });
  field.team().sum(bits);
  std::vector<double> loops(bits.size());
  std::ranges::transform(bits, loops.begin(), [](std::int64_t word) { return std::bit_cast<double>(word); });
  return loops;
}

}  // namespace

std::vector<Observable> polyakov_moments() {
  return {{.name = "polyakov_loop",
           .meaning = "the mean of |P|, for the mean P of the Polyakov loops in space",
           .role = Role::kTabled},
          {.name = "polyakov_square", .meaning = "the mean of P^2", .role = Role::kIngredient},
          {.name = "polyakov_fourth", .meaning = "the mean of P^4", .role = Role::kIngredient}};
}

std::vector<Observable> results_of_moments() {
  return {{.name = "polyakov_susceptibility",
           .meaning = "the volume of space times the variance of |P|",
           .role = Role::kTabled},
          {.name = "binder_cumulant", .meaning = "<P^4> / <P^2>^2 - 3", .role = Role::kTabled}};
}

void define_results_of_moments(const Model& model, FormulaSheet& sheet) {
  const Formula size = Formula::mean(kVacuum, "polyakov_loop");
  const Formula square = Formula::mean(kVacuum, "polyakov_square");
  sheet.define("polyakov_susceptibility",
               (square - size * size) * static_cast<double>(volume(model.torus.box().layer(3, 0).size)));
  sheet.define("binder_cumulant", Formula::mean(kVacuum, "polyakov_fourth") / (square * square) - 3);
}

void measure_moments(const LinkField& field, std::span<double> moments) {
  const Domain& domain = field.domain();
  ExactSum total;
  for (const Su2& line : lines_through({domain.torus().extents[3]}, links_along(field, 3), domain, field.team()))
    total.add(line.w);
  const double mean =
      field.team().summed(total).value() / static_cast<double>(volume(domain.torus().box().layer(3, 0).size));
  std::ranges::copy(std::array{std::abs(mean), mean * mean, mean * mean * mean * mean}, moments.begin());
}

void measure_map(const LinkField& field, const TimeLinks& time, std::span<double> orbits) {
  const Torus& torus = field.domain().torus();
  const Box space = torus.box().layer(3, 0);
  const Displacements displacements(torus, 3);
  const std::vector<double> loops = all_loops(field, time.mean());
  std::vector<double> products = autocorrelation(loops, displacements.extents());
  if (&time.mean() != &time.plain()) {  // neighbours share plaquettes, so only one of the two may be integrated
    const std::vector<double> plain = all_loops(field, time.plain());
    for (int mu = 0; mu < 3; ++mu) {
      double sum = 0;
      space.for_each([&](const Coord& x) {
        const std::size_t here = torus.number(x);
        const std::size_t next = torus.number(torus.wrap(shifted(x, mu)));
        sum += loops[here] * plain[next] + plain[here] * loops[next];
      });
      for (const int side : {1, -1})
        products[torus.number(torus.wrap(shifted({}, mu, side)))] = sum / static_cast<double>(2 * loops.size());
    }
  }
  std::ranges::fill(orbits, 0);
  space.for_each([&](const Coord& x) {
    if (const int orbit = displacements.orbit({x[0], x[1], x[2]}); orbit > 0)
      orbits[orbit - 1] += products[torus.number(x)] / displacements.size(orbit);
  });
}

}  // namespace dualym::euclidean
