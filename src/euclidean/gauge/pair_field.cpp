#include "dualym/euclidean/gauge/pair_field.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <numeric>
#include <utility>

#include "dualym/euclidean/gauge/lines.hpp"
#include "dualym/euclidean/lattice/transport.hpp"

namespace dualym::euclidean {
namespace {

/// More places would cost much more than the sweep itself.
constexpr int kMostPlaces = 1024;
constexpr double kFixedPoint = 0x1p26;

double effective_plaquette(const Series& series, double trace) {
  double character = 1;
  double previous = 0;
  double weight = 0;
  double numerator = 0;
  for (int n = 0; n < series.terms; ++n) {
    weight += series.a[n] * character;
    numerator += series.plaquette[n] * character;
    previous = std::exchange(character, trace * character - previous);
  }
  return numerator / weight;
}

/// Fields over all of space, which every rank gets: the plaquettes of the six planes, and then the Polyakov loop.
std::vector<double> space_fields(const LinkField& field, const Series& series) {
  const Domain& domain = field.domain();
  const Torus& torus = domain.torus();
  const std::size_t space = torus.sites() / torus.extents[3];
  std::vector<std::int64_t> sums(7 * space);
  std::array<MatrixField, 4> links;
  for (int mu = 0; mu < 4; ++mu) links[mu] = links_along(field, mu);
  for (int plane = 0; plane < 6; ++plane) {
    const int mu = kPlanes[plane][0];
    const int nu = kPlanes[plane][1];
    MatrixField right = links[nu];
    MatrixField top = links[mu];
    pull_from_ahead(right, mu, domain, field.team());
    pull_from_ahead(top, nu, domain, field.team());
    std::size_t k = 0;
    domain.owned().for_each([&](const Coord& x) {
      const double trace = 2 * dot(links[mu][k] * right[k], links[nu][k] * top[k]);
      sums[plane * space + torus.number(x) % space] += std::llround(kFixedPoint * effective_plaquette(series, trace));
      ++k;
    });
  }
  const MatrixField loops = lines_through({torus.extents[3]}, links[3], domain, field.team());
  auto loop = loops.begin();
  if (!loops.empty()) {
    domain.owned().layer(3, 0).for_each(
        [&](const Coord& x) { sums[6 * space + torus.number(x)] = std::bit_cast<std::int64_t>(loop++->w); });
  }
  field.team().sum(sums);
  std::vector<double> values(sums.size());
  for (std::size_t k = 0; k < sums.size(); ++k) {
    values[k] = k < 6 * space ? static_cast<double>(sums[k]) / (kFixedPoint * torus.extents[3])
                              : std::bit_cast<double>(sums[k]);
  }
  return values;
}

/// The same fields with the directions 0 and mu swapped.
std::vector<double> turned(const std::vector<double>& fields, const Torus& torus, int mu) {
  const std::size_t space = fields.size() / 7;
  Coord axes{0, 1, 2, 3};
  std::swap(axes[0], axes[mu]);
  std::vector<double> result;
  for (int plane = 0; plane < 7; ++plane) {
    std::array<int, 2> image{};
    if (plane < 6) image = {axes[kPlanes[plane][0]], axes[kPlanes[plane][1]]};
    std::ranges::sort(image);
    const std::size_t from = std::ranges::find(kPlanes, image) - kPlanes.begin();
    torus.box().layer(3, 0).for_each([&](Coord x) {
      std::swap(x[0], x[mu]);
      result.push_back(fields[from * space + torus.number(x)]);
    });
  }
  return result;
}

/// Adds weight times the plaquettes round one place, at the displacements that are this rank's to work out.
void add_products(const std::vector<double>& fields, const Coord& place, double weight, const Domain& domain,
                  std::vector<double>& products) {
  const Torus& torus = domain.torus();
  const Box& owned = domain.owned();
  const std::size_t space = fields.size() / 7;
  const int wrap_at = std::clamp(torus.extents[0] - place[0], owned.lower[0], owned.upper(0));
  for (int plane = 0; plane < 6; ++plane) {
    const int owner = plane * torus.extents[3] / 6;
    if (owner < owned.lower[3] || owner >= owned.upper(3)) continue;
    owned.layer(3, 0).layer(0, 0).for_each([&](const Coord& row) {
      const double* from =
          &fields[plane * space + torus.number(torus.wrap({0, row[1] + place[1], row[2] + place[2], 0}))];
      double* to = &products[plane * space + torus.number(row)];
      for (int x0 = owned.lower[0]; x0 < wrap_at; ++x0) to[x0] += weight * from[x0 + place[0]];
      for (int x0 = wrap_at; x0 < owned.upper(0); ++x0) to[x0] += weight * from[x0 + place[0] - torus.extents[0]];
    });
  }
}

}  // namespace

PairField::PairField(const LinkField& field, const Series& series, int distance, std::int64_t turn) {
  const Torus& torus = field.domain().torus();
  const std::vector<double> unturned = space_fields(field, series);
  const auto space = static_cast<std::int64_t>(unturned.size() / 7);
  const std::vector<int> directions = directions_like_0(torus);
  const std::int64_t stride = (space + kMostPlaces - 1) / kMostPlaces | 1;
  const std::int64_t places = space / stride;
  const auto share = 1 / static_cast<double>(places * std::ssize(directions));
  products.resize(6 * space);
  for (const int mu : directions) {
    const std::vector<double> fields = turned(unturned, torus, mu);
    const double* loops = &fields[6 * space];
    for (std::int64_t k = 0; k < places; ++k) {
      const Coord place = torus.coord((k * stride + turn) % space);
      const double weight =
          share * loops[torus.number(place)] * loops[torus.number(torus.wrap(shifted(place, 0, distance)))];
      pair += weight;
      add_products(fields, place, weight, field.domain(), products);
    }
    for (int plane = 0; plane < 6; ++plane) {
      plaquettes[plane] += std::accumulate(&fields[plane * space], &fields[(plane + 1) * space], 0.0) /
                           static_cast<double>(space * std::ssize(directions));
    }
  }
  // Each product is zero on every rank but one, so adding their bits hands it round unchanged.
  std::vector<std::int64_t> bits(products.size());
  std::ranges::transform(products, bits.begin(), [](double value) { return std::bit_cast<std::int64_t>(value); });
  field.team().sum(bits);
  std::ranges::transform(bits, products.begin(), [](std::int64_t value) { return std::bit_cast<double>(value); });
}

}  // namespace dualym::euclidean
