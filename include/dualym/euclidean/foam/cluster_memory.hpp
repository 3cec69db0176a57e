// Remembers the values of a foam's clusters from one move to the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dualym/euclidean/foam/cluster_search.hpp"

namespace dualym::euclidean {

/// The values of clusters that no move has touched since they were contracted. Each has a serial number, which its
/// open links hold.
class ClusterMemory {
 public:
  using Serial = std::uint32_t;
  static constexpr std::size_t kBytesPerSite = 4 * sizeof(Serial) + 1;

  /// Holds up to 2^log2_slots values.
  ClusterMemory(const SpinFoam& foam, int log2_slots);

  /// Of the cluster that this open link was last seen in.
  [[nodiscard]] Serial serial(int site, int colour) const { return serials_[link_number(site, colour)]; }
  /// Null if that cluster is forgotten.
  [[nodiscard]] const ScaledReal* value(Serial serial) const {
    const Slot& slot = slots_[position(serial)];
    return serial != 0 && slot.serial == serial ? &slot.value : nullptr;
  }

  Serial remember(std::span<const ClusterNode> cluster, const ScaledReal& value);
  void drop(Serial serial);
  void drop_at(int site);
  /// Forgets all, if the serials are about to wrap round. No serial may be held across this call.
  void renew_serials();

 private:
  struct Slot {
    Serial serial = 0;
    ScaledReal value;
  };

  [[nodiscard]] std::size_t position(Serial serial) const { return serial & (slots_.size() - 1); }
  [[nodiscard]] std::size_t link_number(int site, int colour) const {
    const int mu = colour & 3;
    const int lower_end = foam_->forward(site, mu) == colour ? site : site + foam_->step(site, colour);
    return 4 * static_cast<std::size_t>(lower_end) + mu;
  }

  const SpinFoam* foam_;
  std::vector<Slot> slots_;
  std::vector<Serial> serials_;       ///< by link
  std::vector<std::uint8_t> marked_;  ///< by site: the colours of links that may hold a serial still in use
  Serial last_serial_ = 0;
};

}  // namespace dualym::euclidean
