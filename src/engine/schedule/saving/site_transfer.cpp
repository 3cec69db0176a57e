#include "dualym/engine/schedule/saving/site_transfer.hpp"

#include <cstring>
#include <utility>

namespace dualym {

SiteTransfer::SiteTransfer(const World& world, const JobPlan& plan, int team, int site_bytes, Sampler* sampler)
    : world_(&world),
      plan_(&plan),
      first_rank_(team * plan.layout.team_size),
      site_bytes_(site_bytes),
      sampler_(sampler) {}

SiteTransfer::Share SiteTransfer::share_of(int rank, const SiteRange& piece) const {
  const Settings& settings = plan_->settings;
  return {.rank = rank, .ranges = settings.chosen_algorithm().owned_sites(settings.model, rank - first_rank_, piece)};
}

std::vector<SiteTransfer::Share> SiteTransfer::shares_of(const SiteRange& piece) const {
  std::vector<Share> shares;
  for (int rank = first_rank_; rank < first_rank_ + plan_->layout.team_size; ++rank) {
    if (world_->root() || rank == world_->rank()) shares.push_back(share_of(rank, piece));
  }
  std::erase_if(shares, [](const Share& share) { return share.ranges.empty(); });
  return shares;
}

Bytes SiteTransfer::saved(const Share& share) const {
  Bytes bytes;
  for (const SiteRange& range : share.ranges) {
    const std::size_t offset = bytes.size();
    bytes.resize(offset + bytes_of(range.count));
    sampler_->save_sites(range, &bytes[offset]);
  }
  return bytes;
}

std::span<const std::byte> SiteTransfer::gather(const SiteRange& piece) {
  if (!world_->root()) {
    for (const Share& share : shares_of(piece)) world_->send(0, saved(share));
    return {};
  }
  piece_.resize(bytes_of(piece.count));
  Bytes bytes;
  for (const Share& share : shares_of(piece)) {
    if (share.rank == 0) {
      bytes = saved(share);
    } else {
      world_->receive(share.rank, bytes);
    }
    const std::byte* next = bytes.data();
    for (const SiteRange& range : share.ranges) {
      std::memcpy(&piece_[bytes_of(range.first - piece.first)], next, bytes_of(range.count));
      next += bytes_of(range.count);
    }
  }
  return piece_;
}

void SiteTransfer::scatter(const SiteRange& piece, std::span<const std::byte> bytes) {
  for (const Share& share : shares_of(piece)) {
    if (!world_->root()) return world_->receive(0, own_);
    Bytes part;
    for (const SiteRange& range : share.ranges) {
      const auto sites = bytes.subspan(bytes_of(range.first - piece.first), bytes_of(range.count));
      part.insert(part.end(), sites.begin(), sites.end());
    }
    if (share.rank == 0) {
      own_ = std::move(part);
    } else {
      world_->send(share.rank, part);
    }
  }
}

void SiteTransfer::load(const SiteRange& piece) {
  if (sampler_ == nullptr) return;
  const std::byte* next = own_.data();
  for (const SiteRange& range : share_of(world_->rank(), piece).ranges) {
    sampler_->load_sites(range, next);
    next += bytes_of(range.count);
  }
}

}  // namespace dualym
