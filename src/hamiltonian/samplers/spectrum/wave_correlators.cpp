#include "dualym/hamiltonian/samplers/spectrum/wave_correlators.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dualym::hamiltonian {
namespace {

/// The fields are real, so the opposite momenta add nothing.
bool is_transformed(const Shape& periods, const Place& place) { return 2 * place[0] <= periods.extents[0]; }

}  // namespace

std::vector<Observable> WaveCorrelators::observables(const Model& model) {
  const Channels channels(model);
  Axis stars{"momentum", {}};
  for (const MomentumStar& star : channels.stars)
    stars.labels.push_back(label_of(star.front(), model.shape.dimensions));
  const auto operators = [&](const char* name) { return Axis::counting(name, 1, channels.operators()); };
  return {moment(kMeans, "the operators that give the dispersion, with no momentum", {operators("operator")}),
          moment(kProducts, "their correlators in time, as the real plus the imaginary part",
                 {stars, Axis::counting("lag", 0, Channels::kLags - 1), operators("row"), operators("column")})};
}

WaveCorrelators::WaveCorrelators(const Model& model, const Setting& setting)
    : channels_(model), fields_(model), step_(Channels::span(model, setting) / 2 * setting.unit()) {
  for (int mu = 0; mu < 3; ++mu) {
    Place along{};
    along[mu] = 1;
    for (int x = 0; x < channels_.periods.extents[mu]; ++x)
      roots_[mu].push_back(wave_at(channels_.periods, along, x * along));
  }
}

void WaveCorrelators::take_fields(Foam& foam, const TimeSlices& slices) {
  const std::size_t operators = channels_.operators();
  const double scale = 1 / std::sqrt(channels_.periods.cells());
  waves_.real.resize(channels_.periods.cells() * operators * slices.count);
  waves_.imaginary.assign(waves_.real.size(), 0);
  std::size_t slice = 0;
  for_each_slice(foam, slices, [&](const std::vector<int>& spins, bool is_new) {
    if (is_new) fields_.take(spins);
    for (int plaquette = 0; plaquette < foam.lattice.plaquette_count(); ++plaquette) {
      std::size_t row =
          channels_.cell_of[plaquette] * operators + channels_.kind_of[plaquette] * channels_.fields.size();
      for (const PlaquetteField field : channels_.fields)
        waves_.real[row++ * slices.count + slice] = scale * fields_.at(field, plaquette);
    }
    ++slice;
  });
}

// Extents are too short for a fast transform to pay.
void WaveCorrelators::transform_along(int mu, std::size_t length) {
  const Shape& periods = channels_.periods;
  const int extent = periods.extents[mu];
  spare_.real.assign(waves_.real.size(), 0);
  spare_.imaginary.assign(waves_.real.size(), 0);
  for (int to = 0; to < periods.cells(); ++to) {
    Place place = periods.place(to);
    if (!is_transformed(periods, place)) continue;
    const int momentum = place[mu];
    double* real = &spare_.real[to * length];
    double* imaginary = &spare_.imaginary[to * length];
    for (place[mu] = 0; place[mu] < extent; ++place[mu]) {
      const std::complex<double> root = roots_[mu][momentum * place[mu] % extent];
      const double* from_real = &waves_.real[periods.number(place) * length];
      const double* from_imaginary = &waves_.imaginary[periods.number(place) * length];
      for (std::size_t k = 0; k < length; ++k) real[k] += root.real() * from_real[k] - root.imag() * from_imaginary[k];
      for (std::size_t k = 0; k < length; ++k)
        imaginary[k] += root.real() * from_imaginary[k] + root.imag() * from_real[k];
    }
  }
  std::swap(waves_, spare_);
}

// A rotation may exchange the kinds of plaquettes, and so give its momentum another matrix.
std::vector<Momentum> WaveCorrelators::momenta_for(const MomentumStar& star) const {
  return channels_.kinds > 1 ? std::vector{star.front()} : without_opposites(channels_.periods, star);
}

void WaveCorrelators::add_products(const Momentum& momentum, const TimeSlices& slices, double weight,
                                   std::span<double> matrices) const {
  const std::size_t operators = channels_.operators();
  const std::size_t first = channels_.periods.number(momentum) * operators * slices.count;
  for (std::size_t a = 0; a < operators; ++a) {
    for (std::size_t b = 0; b < operators; ++b) {
      std::array<double, Channels::kLags> real{};
      std::array<double, Channels::kLags> imaginary{};
      for (std::size_t start = 0; start < slices.starts; ++start) {
        const std::size_t early = first + a * slices.count + start;
        const std::size_t late = first + b * slices.count + start;
        for (std::size_t lag = 0; lag < real.size(); ++lag) {
          real[lag] +=
              waves_.real[early] * waves_.real[late + lag] + waves_.imaginary[early] * waves_.imaginary[late + lag];
          imaginary[lag] +=
              waves_.real[early] * waves_.imaginary[late + lag] - waves_.imaginary[early] * waves_.real[late + lag];
        }
      }
      for (std::size_t lag = 0; lag < real.size(); ++lag) {
        matrices[(lag * operators + a) * operators + b] += weight * (real[lag] + imaginary[lag]) / 2;
        matrices[(lag * operators + b) * operators + a] += weight * (real[lag] - imaginary[lag]) / 2;
      }
    }
  }
}

void WaveCorrelators::measure(Foam& foam, std::span<double> means, std::span<double> products) {
  const TimeSlices slices(foam, step_, Channels::kLags);
  const auto starts = static_cast<double>(slices.starts);
  take_fields(foam, slices);
  for (int mu = 0; mu < 3; ++mu) {
    if (channels_.periods.extents[mu] > 1) transform_along(mu, means.size() * slices.count);
  }
  for (std::size_t a = 0; a < means.size(); ++a) {
    const std::span values = std::span(waves_.real).subspan(a * slices.count, slices.starts);
    means[a] = std::accumulate(values.begin(), values.end(), 0.0) / starts;
  }
  std::ranges::fill(products, 0);
  const std::size_t width = products.size() / channels_.stars.size();
  for (std::size_t star = 0; star < channels_.stars.size(); ++star) {
    const std::vector<Momentum> momenta = momenta_for(channels_.stars[star]);
    for (const Momentum& momentum : momenta)
      add_products(momentum, slices, 1 / starts / static_cast<double>(momenta.size()),
                   products.subspan(star * width, width));
  }
}

}  // namespace dualym::hamiltonian
