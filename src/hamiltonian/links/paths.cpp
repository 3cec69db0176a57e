#include "dualym/hamiltonian/links/paths.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "dualym/su2/quaternion.hpp"

namespace dualym::hamiltonian {
namespace {

void set_walker(WalkerMatrices& matrices, int walker, const Su2& value) {
  matrices.w.of[walker] = static_cast<float>(value.w);
  matrices.x.of[walker] = static_cast<float>(value.x);
  matrices.y.of[walker] = static_cast<float>(value.y);
  matrices.z.of[walker] = static_cast<float>(value.z);
}

WalkerMatrices unit_matrices() {
  WalkerMatrices matrices{};
  for (int walker = 0; walker < kWalkers; ++walker) set_walker(matrices, walker, kUnitMatrix);
  return matrices;
}

/// The direction of a point in a cube. A start need not follow the Haar measure.
Su2 random_matrix(PlaceRandom& random) {
  const auto component = [&] { return uniform(random()) - 0.5; };
  const Su2 point{component(), component(), component(), component()};
  return point * (1 / std::sqrt(dot(point, point)));
}

}  // namespace

Paths::Paths(int links, int closers, std::int64_t slices)
    : links_(links), closers_(closers), matrices_(links * slices + closers, unit_matrices()), scratch_(slices) {}

void Paths::scramble(const Stream& stream) {
  for (std::int64_t link = 0; link < links_; ++link) {
    PlaceRandom random(stream, link);
    WalkerMatrices value{};
    for (int walker = 0; walker < kWalkers; ++walker) set_walker(value, walker, random_matrix(random));
    std::fill_n(matrices_.begin() + link * slices(), slices(), value);
  }
}

void Paths::copy_slices(const Paths& other, std::span<const std::int64_t> chosen) {
  auto next = matrices_.begin();
  for (std::int64_t link = 0; link < links_; ++link) {
    for (const std::int64_t slice : chosen) *next++ = other.matrices_[link * other.slices() + slice];
  }
}

PathField Paths::field() {
  return {matrices_.data(), closers_ > 0 ? &matrices_[links_ * slices()] : nullptr, scratch_.data(), slices()};
}

Bytes Paths::save() const {
  const std::span bytes = std::as_bytes(std::span(matrices_));
  return {bytes.begin(), bytes.end()};
}

void Paths::load(std::span<const std::byte> bytes) {
  if (bytes.size() != std::span(matrices_).size_bytes())
    throw std::runtime_error("the stored link variables have the wrong length");
  std::memcpy(matrices_.data(), bytes.data(), bytes.size());
  if (!is_unitary()) throw std::runtime_error("a stored link variable lies outside the group");
}

bool Paths::is_unitary() const {
  constexpr double kRounding = 1e-5;
  return std::ranges::all_of(matrices_, [](const WalkerMatrices& matrices) {
    for (int walker = 0; walker < kWalkers; ++walker) {
      if (!(std::abs(half_trace_of(matrices, matrices, walker) - 1) < kRounding)) return false;
    }
    return true;
  });
}

}  // namespace dualym::hamiltonian
