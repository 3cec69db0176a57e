#include "dualym/engine/chain/random.hpp"

#include <bit>

namespace dualym {

// Philox serves as the hash. Beta enters by value, so a chain is the same in any scan that contains it.
ChainKey::ChainKey(const Model& model, int sampler, const ChainId& id) {
  const auto low = [](std::uint64_t x) { return static_cast<std::uint32_t>(x); };
  const auto beta = std::bit_cast<std::uint64_t>(id.beta);
  std::uint32_t shape = 0;
  for (const int extent : model.torus.extents) shape = shape << 8 | low(extent - 1);
  const int kind = sampler << 16 | static_cast<int>(model.action) << 8 | model.cutoff.value_or(0);
  key_ = philox({low(id.seed), low(id.seed >> 32), low(beta), low(beta >> 32)}, id.replica, kind);
  key_ = philox({key_[0], key_[1], key_[2], key_[3]}, shape, 0);
  if (id.ensemble == kVacuum) return;
  for (const char letter : id.ensemble) key_ = philox({key_[0], key_[1], key_[2], key_[3]}, letter, 1);
}

}  // namespace dualym
