#include "dualym/hamiltonian/samplers/spectrum/wave_correlators.hpp"

#include <array>
#include <cstddef>
#include <numeric>

namespace dualym::hamiltonian {
namespace {

/// On the 4 x 4 torus, the corners leave half as much of the higher states as the perimeter would.
std::array<PlaquetteField, Channels::kFields> fields_for_waves(const Model& model) {
  using enum PlaquetteField;
  return {Sides::exist(model.lattice(), model.sector()) ? kArea : kPerimeter, kLoop, kCorners};
}

}  // namespace

std::vector<Observable> WaveCorrelators::observables(const Model& model) {
  return {moment(kMeans, "the operators that give the dispersion, with no momentum",
                 {Axis::counting("operator", 1, Channels(model).operators())}),
          moment(kProducts, "their correlators in time, as the real plus the imaginary part",
                 Waves::axes(model, Channels::kLags))};
}

WaveCorrelators::WaveCorrelators(const Model& model, const Setting& setting)
    : chosen_(fields_for_waves(model)),
      fields_(model),
      step_(Channels::span(model, setting) / 2 * setting.unit()),
      waves_(model) {}

void WaveCorrelators::take_fields(Foam& foam, const TimeSlices& slices) {
  waves_.begin(slices.count);
  std::size_t slice = 0;
  for_each_slice(foam, slices, [&](const std::vector<int>& spins, bool is_new) {
    if (is_new) fields_.take(spins);
    for (int plaquette = 0; plaquette < foam.lattice.plaquette_count(); ++plaquette) {
      for (std::size_t field = 0; field < Channels::kFields; ++field)
        waves_.history(plaquette, field)[slice] = fields_.at(chosen_[field], plaquette);
    }
    ++slice;
  });
}

void WaveCorrelators::measure(Foam& foam, std::span<double> means, std::span<double> products) {
  const TimeSlices slices(foam, step_, Channels::kLags);
  take_fields(foam, slices);
  waves_.transform();
  for (std::size_t a = 0; a < means.size(); ++a) {
    const std::span values = waves_.with_no_momentum(a).first(slices.starts);
    means[a] = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(slices.starts);
  }
  std::array<std::size_t, Channels::kLags> lags{};
  std::iota(lags.begin(), lags.end(), 0);
  const std::size_t stars = waves_.channels().stars.size();
  const std::size_t width = products.size() / stars;
  for (std::size_t star = 0; star < stars; ++star)
    waves_.correlate(star, lags, slices.starts, products.subspan(star * width, width));
}

}  // namespace dualym::hamiltonian
