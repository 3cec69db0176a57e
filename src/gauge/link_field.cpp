#include "dualym/gauge/link_field.hpp"

#include <bit>
#include <cstring>

namespace dualym {
namespace {

int site_parity(const Coord& x) { return (x[0] + x[1] + x[2] + x[3]) & 1; }

template <class Real>
LinkField::SiteLinks read_links(const std::byte* first, std::size_t lanes) {
  std::array<double, 16> numbers{};
  for (std::size_t k = 0; k < numbers.size(); ++k) numbers[k] = reinterpret_cast<const Real*>(first)[k * lanes];
  return std::bit_cast<LinkField::SiteLinks>(numbers);
}

template <class Real>
void write_links(const LinkField::SiteLinks& links, std::byte* first, std::size_t lanes) {
  const auto numbers = std::bit_cast<std::array<double, 16>>(links);
  for (std::size_t k = 0; k < numbers.size(); ++k)
    reinterpret_cast<Real*>(first)[k * lanes] = static_cast<Real>(numbers[k]);
}

/// The directions of a packet's links that staples use, as bits. They reach one step forward and one step back.
unsigned links_in_use(const Coord& place, const Box& inner) {
  unsigned ahead = 0;
  unsigned behind = 0;
  for (int mu = 0; mu < 4; ++mu) {
    ahead |= (place[mu] >= inner.upper(mu) ? 1U : 0U) << mu;
    behind |= (place[mu] < inner.lower[mu] ? 1U : 0U) << mu;
  }
  if (std::popcount(ahead) > 1 || std::popcount(behind) > 1) return 0;
  return ahead != 0 && behind != 0 ? behind : 15 & ~ahead;
}

}  // namespace

double LinkField::storage_bytes_per_site(const Torus& torus, bool single) {
  constexpr double kUsualExcess = 1.4;  // of a rank's part of a large lattice
  const auto slots = static_cast<double>(kMostLanes * volume(LaneLayout(Domain(torus), kMostLanes).stored().size));
  return 16.0 * (single ? sizeof(float) : sizeof(double)) *
         std::max(kUsualExcess, slots / static_cast<double>(torus.sites()));
}

LinkField::LinkField(const Domain& domain, Team& team, const InstructionSet& instructions, bool single)
    : domain_(domain),
      team_(&team),
      kernels_(single ? &instructions.kernels<LinkArithmetics>().floats
                      : &instructions.kernels<LinkArithmetics>().doubles),
      real_bytes_(single ? sizeof(float) : sizeof(double)),
      layout_(domain, kernels_->lanes),
      storage_(address({static_cast<int>(volume(layout_.stored().size)), 0})),
      frozen_lanes_(layout_.inner().size[3]) {
  const auto write = single ? write_links<float> : write_links<double>;
  for (int lane = 0; lane < layout_.lanes(); ++lane)
    write({kUnitMatrix, kUnitMatrix, kUnitMatrix, kUnitMatrix}, &storage_[address({0, lane})], layout_.lanes());
  const std::size_t packet_bytes = address({1, 0});
  for (std::size_t k = packet_bytes; k < storage_.size(); k += packet_bytes)
    std::memcpy(&storage_[k], storage_.data(), packet_bytes);
  list_packets();
  list_copies();
  list_borders();
}

void LinkField::list_packets() {
  const Box& owned = domain_.owned();
  layout_.inner().for_each([&](const Coord& place) {
    Colour& colour = colours_[site_parity(place)];
    LinkPacket& packet = colour.packets.emplace_back();
    packet.index = layout_.packet(place);
    packet.slice = static_cast<std::uint16_t>(place[3] - owned.lower[3]);
    for (int mu = 0; mu < 4; ++mu) {
      packet.up[mu] = layout_.step(place, mu, 1);
      packet.down[mu] = layout_.step(place, mu, -1);
    }
    for (int lane = 0; lane < layout_.lanes(); ++lane) {
      Coord x = layout_.site(place, lane);
      if (layout_.home(x) == LaneLayout::Slot{packet.index, lane}) packet.own_lanes |= 1U << lane;
      colour.places.push_back(domain_.torus().number(x));
      for (int mu = 0; mu < 4; ++mu) x[mu] -= owned.lower[mu];
      colour.numbers.push_back(Torus{owned.size}.number(x));
    }
  });
}

void LinkField::list_copies() {
  std::vector<LaneCopy> copies;
  layout_.stored().for_each([&](const Coord& place) {
    const unsigned directions = links_in_use(place, layout_.inner());
    const int packet = layout_.packet(place);
    copies.clear();
    for (int lane = 0; lane < layout_.lanes() && directions != 0; ++lane) {
      const LaneLayout::Slot home = layout_.home(layout_.site(place, lane));
      if (home == LaneLayout::Slot{packet, lane}) continue;
      auto copy = std::ranges::find(copies, home.packet, &LaneCopy::from);
      if (copy == copies.end()) copy = copies.insert(copy, {packet, home.packet, 0});
      copy->sources |= static_cast<std::uint32_t>(LaneCopy::kTaken | home.lane) << 4 * lane;
    }
    for (int mu = 0; mu < 4; ++mu) {
      if ((directions >> mu & 1) != 0)
        std::ranges::copy(copies, std::back_inserter(colours_[site_parity(place)].copies[mu]));
    }
  });
}

void LinkField::list_borders() {
  Box known = domain_.owned();
  for (int nu = 0; nu < 4; ++nu) {
    if (!domain_.split(nu)) continue;
    for (int side = 0; side < 2; ++side) {
      const int edge = side == 0 ? known.lower[nu] : known.upper(nu) - 1;
      known.layer(nu, edge).for_each([&](const Coord& x) {
        const Coord beyond = shifted(x, nu, 2 * side - 1);
        colours_[site_parity(x)].borders[nu][side].sent.push_back(address(layout_.home(x)));
        colours_[site_parity(beyond)].borders[nu][side].received.push_back(address(layout_.home(beyond)));
      });
    }
    known.lower[nu] -= 1;
    known.size[nu] += 2;
  }
}

LinkField::SiteLinks LinkField::at(const Coord& x, const Storage* copy) const {
  const auto read = real_bytes_ == sizeof(float) ? read_links<float> : read_links<double>;
  return read(&(copy != nullptr ? *copy : storage_)[address(layout_.home(x))], layout_.lanes());
}

void LinkField::set(const Coord& x, const SiteLinks& links) {
  const auto write = real_bytes_ == sizeof(float) ? write_links<float> : write_links<double>;
  write(links, &storage_[address(layout_.home(x))], layout_.lanes());
}

LinkPass LinkField::view(int mu, int parity) const {
  const Colour& colour = colours_[parity];
  return {.links = storage_.data(),
          .packets = colour.packets.data(),
          .places = colour.places.data(),
          .numbers = colour.numbers.data(),
          .count = std::ssize(colour.packets),
          .mu = mu};
}

LinkPass LinkField::pass(int mu, int parity, const Stream& stream, const std::optional<Slabs>& frozen) {
  LinkPass pass = view(mu, parity);
  pass.updated = storage_.data();
  pass.stream = stream;
  if (!frozen || mu == 3) return pass;
  Coord place = layout_.inner().lower;
  for (std::uint8_t& lanes : frozen_lanes_) {
    lanes = 0;
    for (int lane = 0; lane < layout_.lanes(); ++lane)
      lanes |= (frozen->start_at(layout_.site(place, lane)[3]) ? 1U : 0U) << lane;
    ++place[3];
  }
  pass.frozen_lanes = frozen_lanes_.data();
  return pass;
}

template <class Real>
void LinkField::exchange_halo(int mu, const Colour& colour) {
  const std::size_t lanes = layout_.lanes();
  const auto link = [&](std::size_t first) { return reinterpret_cast<Real*>(&storage_[first]) + 4 * lanes * mu; };
  for (int nu = 0; nu < 4; ++nu) {
    if (!domain_.split(nu)) continue;
    for (int side = 0; side < 2; ++side) {
      out_[side].resize(colour.borders[nu][side].sent.size() * 4 * sizeof(Real));
      auto* to = reinterpret_cast<Real*>(out_[side].data());
      for (const std::size_t first : colour.borders[nu][side].sent) {
        for (std::size_t k = 0; k < 4; ++k) *to++ = link(first)[k * lanes];
      }
    }
    team_->exchange(nu, out_, in_);
    for (int side = 0; side < 2; ++side) {
      const auto* from = reinterpret_cast<const Real*>(in_[side].data());
      for (const std::size_t first : colour.borders[nu][side].received) {
        for (std::size_t k = 0; k < 4; ++k) link(first)[k * lanes] = *from++;
      }
    }
  }
}

void LinkField::exchange(int mu, int parity) {
  const Colour& colour = colours_[parity];
  real_bytes_ == sizeof(float) ? exchange_halo<float>(mu, colour) : exchange_halo<double>(mu, colour);
  kernels_->copy_lanes(storage_.data(), mu, colour.copies[mu].data(), std::ssize(colour.copies[mu]));
}

void LinkField::exchange_all() {
  for (int colour = 0; colour < 8; ++colour) exchange(colour / 2, colour % 2);
}

}  // namespace dualym
