#include "dualym/hamiltonian/samplers/spectrum/waves.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dualym::hamiltonian {
namespace {

/// The operators are real, so the opposite momenta add nothing.
bool is_transformed(const Shape& periods, const Place& place) { return 2 * place[0] <= periods.extents[0]; }

}  // namespace

std::vector<Axis> Waves::axes(const Model& model, int lags) {
  const Channels channels(model);
  Axis stars{"momentum", {}};
  for (const MomentumStar& star : channels.stars)
    stars.labels.push_back(label_of(star.front(), model.shape.dimensions));
  return {stars, Axis::counting("lag", 0, lags - 1), Axis::counting("row", 1, channels.operators()),
          Axis::counting("column", 1, channels.operators())};
}

Waves::Waves(const Model& model) : channels_(model) {
  for (int mu = 0; mu < 3; ++mu) {
    Place along{};
    along[mu] = 1;
    for (int x = 0; x < channels_.periods.extents[mu]; ++x)
      roots_[mu].push_back(wave_at(channels_.periods, along, x * along));
  }
}

void Waves::begin(std::size_t length) {
  length_ = length;
  waves_.real.resize(length * channels_.periods.cells() * channels_.operators());
  waves_.imaginary.assign(waves_.real.size(), 0);
}

std::span<double> Waves::history(int plaquette, std::size_t field) {
  const std::size_t row =
      channels_.cell_of[plaquette] * channels_.operators() + channels_.kind_of[plaquette] * Channels::kFields + field;
  return std::span(waves_.real).subspan(row * length_, length_);
}

void Waves::transform() {
  const double scale = 1 / std::sqrt(channels_.periods.cells());
  for (double& value : waves_.real) value *= scale;
  for (int mu = 0; mu < 3; ++mu) {
    if (channels_.periods.extents[mu] > 1) transform_along(mu);
  }
}

// Extents are too short for a fast transform to pay.
void Waves::transform_along(int mu) {
  const std::size_t length = channels_.operators() * length_;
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
std::vector<Momentum> Waves::momenta_for(const MomentumStar& star) const {
  return channels_.kinds > 1 ? std::vector{star.front()} : without_opposites(channels_.periods, star);
}

std::span<const double> Waves::with_no_momentum(std::size_t number) const {
  return std::span(waves_.real).subspan(number * length_, length_);
}

std::complex<double> Waves::product(std::size_t early, std::size_t late, std::size_t count) const {
  const auto& [real, imaginary] = waves_;
  double real_sum = 0;
  double imaginary_sum = 0;
  for (std::size_t k = 0; k < count; ++k) {
    real_sum += real[early + k] * real[late + k] + imaginary[early + k] * imaginary[late + k];
    imaginary_sum += real[early + k] * imaginary[late + k] - imaginary[early + k] * real[late + k];
  }
  return {real_sum, imaginary_sum};
}

void Waves::correlate(std::size_t star, std::span<const std::size_t> lags, std::size_t starts,
                      std::span<double> matrices) const {
  const std::size_t operators = channels_.operators();
  const std::vector<Momentum> momenta = momenta_for(channels_.stars[star]);
  const auto terms = static_cast<double>(2 * starts * momenta.size());
  std::ranges::fill(matrices, 0);
  for (const Momentum& momentum : momenta) {
    const std::size_t first = channels_.periods.number(momentum) * operators * length_;
    for (std::size_t entry = 0; entry < matrices.size(); ++entry) {
      const std::size_t lag = entry / operators / operators;
      const std::size_t a = entry / operators % operators;
      const std::size_t b = entry % operators;
      const std::complex<double> mean = product(first + a * length_, first + b * length_ + lags[lag], starts) / terms;
      matrices[entry] += mean.real() + mean.imag();
      matrices[(lag * operators + b) * operators + a] += mean.real() - mean.imag();
    }
  }
}

}  // namespace dualym::hamiltonian
