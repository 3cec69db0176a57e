#include "dualym/engine/chain/random.hpp"

#include <bit>
#include <span>

namespace dualym {
namespace {

std::uint32_t low_half(std::uint64_t bits) { return static_cast<std::uint32_t>(bits); }
std::uint32_t high_half(std::uint64_t bits) { return static_cast<std::uint32_t>(bits >> 32); }

}  // namespace

// Philox serves as the hash. Couplings enter by value, so a chain is the same in any scan that contains it.
ChainKey::ChainKey(const ChainId& id, std::uint32_t kind, std::uint32_t shape) {
  const auto first = std::bit_cast<std::uint64_t>(id.couplings.front());
  key_ = {low_half(id.seed), high_half(id.seed), low_half(first), high_half(first)};
  mix(id.replica, kind);
  mix(shape, kShape);
  for (const double coupling : std::span(id.couplings).subspan(1)) {
    mix(low_half(std::bit_cast<std::uint64_t>(coupling)), kCoupling);
    mix(high_half(std::bit_cast<std::uint64_t>(coupling)), kCoupling);
  }
  if (id.ensemble == kVacuum) return;
  for (const char letter : id.ensemble) mix(letter, kLetter);
}

}  // namespace dualym
