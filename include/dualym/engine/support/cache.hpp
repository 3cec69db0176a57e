// A cache of bounded size.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "dualym/engine/support/large_vector.hpp"

namespace dualym {

/// A fixed-size memo of a pure function. Whole keys are compared, so its size changes speed and never a result.
template <class Key, class Value>
class Cache {
  static_assert(std::has_unique_object_representations_v<Key> && sizeof(Key) % 4 == 0);

 public:
  explicit Cache(int log2_slots) : shift_(64 - log2_slots), slots_(std::size_t{1} << log2_slots) {}

  /// The reference lasts until the next call.
  template <class Compute>
  const Value& get(const Key& key, Compute&& compute) {
    Slot& slot = slots_[position(key)];
    if (!slot.filled || std::memcmp(&slot.key, &key, sizeof(Key)) != 0) [[unlikely]] {
      slot.value = compute();
      slot.key = key;
      slot.filled = true;
    }
    return slot.value;
  }

  void prefetch(const Key& key) const { prefetch_line(&slots_[position(key)]); }
  void clear() { std::fill(slots_.begin(), slots_.end(), Slot{}); }

 private:
  struct Slot {
    Key key{};
    bool filled = false;
    Value value{};
  };

  [[nodiscard]] std::size_t position(const Key& key) const {
    constexpr std::array<std::uint64_t, 7> kOdd{0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9,
                                                0xD6E8FEB86659FD93, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB,
                                                0xFF51AFD7ED558CCD};
    static_assert(sizeof(Key) / 4 <= kOdd.size());
    std::array<std::uint32_t, sizeof(Key) / 4> words{};
    std::memcpy(words.data(), &key, sizeof(Key));
    std::uint64_t hash = 0;
    for (std::size_t k = 0; k < words.size(); ++k) hash += words[k] * kOdd[k];
    return hash >> shift_;
  }

  int shift_;
  LargeVector<Slot> slots_;
};

}  // namespace dualym
