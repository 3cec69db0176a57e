#include "dualym/engine/schedule/site_transfer.hpp"

#include <cstring>

namespace dualym {

SiteTransfer::SiteTransfer(const World& world, const Torus& torus, const Layout& layout, int team, int site_bytes,
                           Sampler* sampler)
    : world_(&world), first_rank_(team * layout.team_size()), site_bytes_(site_bytes), sampler_(sampler) {
  for (int member = 0; member < layout.team_size(); ++member)
    owned_.push_back(Domain(torus, layout.grid, member).owned());
}

template <class Visit>
void SiteTransfer::for_each_part(const Box& piece, Visit visit) {
  for (int member = 0; member < std::ssize(owned_); ++member) {
    const int rank = first_rank_ + member;
    const Box part = overlap(piece, owned_[member]);
    if (volume(part.size) == 0 || (!world_->root() && rank != world_->rank())) continue;
    part_.resize(volume(part.size) * site_bytes_);
    visit(rank, part);
  }
}

template <class Copy>
void SiteTransfer::for_each_row(const Box& piece, const Box& part, Copy copy) const {
  const std::size_t row_bytes = part.size[0] * site_bytes_;
  std::size_t row = 0;
  part.layer(0, part.lower[0]).for_each([&](Coord x) {
    for (int mu = 0; mu < 4; ++mu) x[mu] -= piece.lower[mu];
    copy(Torus{piece.size}.number(x) * site_bytes_, row++ * row_bytes, row_bytes);
  });
}

std::span<const std::byte> SiteTransfer::gather(const Box& piece) {
  if (world_->root()) piece_.resize(volume(piece.size) * site_bytes_);
  for_each_part(piece, [&](int rank, const Box& part) {
    if (rank == world_->rank()) {
      std::size_t site = 0;
      part.for_each([&](const Coord& x) { sampler_->save_site(x, &part_[site++ * site_bytes_]); });
      if (!world_->root()) return world_->send(0, part_);
    } else {
      world_->receive(rank, part_);
    }
    for_each_row(piece, part, [&](std::size_t there, std::size_t here, std::size_t bytes) {
      std::memcpy(&piece_[there], &part_[here], bytes);
    });
  });
  return piece_;
}

void SiteTransfer::scatter(const Box& piece, std::span<const std::byte> bytes) {
  for_each_part(piece, [&](int rank, const Box& part) {
    if (!world_->root()) return world_->receive(0, own_);
    for_each_row(piece, part, [&](std::size_t there, std::size_t here, std::size_t size) {
      std::memcpy(&part_[here], &bytes[there], size);
    });
    if (rank == 0) return own_.swap(part_);
    world_->send(rank, part_);
  });
}

void SiteTransfer::load(const Box& piece) {
  if (sampler_ == nullptr) return;
  std::size_t site = 0;
  overlap(piece, owned_[world_->rank() - first_rank_]).for_each([&](const Coord& x) {
    sampler_->load_site(x, &own_[site++ * site_bytes_]);
  });
}

}  // namespace dualym
