#include "dualym/euclidean/foam/cluster_memory.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace dualym::euclidean {

ClusterMemory::ClusterMemory(const SpinFoam& foam, int log2_slots)
    : foam_(&foam),
      slots_(std::size_t{1} << log2_slots),
      serials_(4 * foam.torus().sites()),
      marked_(foam.torus().sites()) {}

ClusterMemory::Serial ClusterMemory::remember(std::span<const ClusterNode> cluster, const ScaledReal& value) {
  const Serial serial = ++last_serial_;
  slots_[position(serial)] = {serial, value};
  for (const ClusterNode& node : cluster) {
    marked_[node.site] |= node.open;
    for (unsigned rest = node.open; rest != 0; rest &= rest - 1) {
      const int colour = std::countr_zero(rest);
      if (foam_->forward(node.site, colour & 3) == colour) serials_[link_number(node.site, colour)] = serial;
    }
  }
  return serial;
}

void ClusterMemory::drop(Serial serial) {
  if (Slot& slot = slots_[position(serial)]; slot.serial == serial) slot.serial = 0;
}

void ClusterMemory::drop_at(int site) {
  for (unsigned rest = std::exchange(marked_[site], 0); rest != 0; rest &= rest - 1) {
    drop(serial(site, std::countr_zero(rest)));
  }
}

void ClusterMemory::renew_serials() {
  constexpr Serial kNearTheEnd = 0xF0000000U;
  if (last_serial_ <= kNearTheEnd) return;
  std::ranges::fill(slots_, Slot{});
  std::ranges::fill(serials_, 0);
  last_serial_ = 0;
}

}  // namespace dualym::euclidean
