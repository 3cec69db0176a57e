#include "dualym/euclidean/gauge/link_field.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <iterator>
#include <span>

namespace dualym::euclidean {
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

/// Calls work(colour, first sheet, end) so that all eight colours pass over a tile while it is in the cache. Each lags
/// one sheet behind the one before, along any direction in which they share plaquettes across sheets, and starts that
/// much later on the torus. So every link meets the neighbours that it would meet in whole passes.
template <class Work>
void for_each_tile(int width, int time, Work work) {
  constexpr int kTile = 8;  // with the lags, about 10 MB of a 32^4 lattice of floats
  constexpr std::array kLag2{0, 1, 1, 2, 3, 3, 4, 5};
  constexpr std::array kLag3{0, 1, 1, 2, 2, 3, 4, 4};
  for (int front2 = 0; front2 < width + 2 * kLag2.back(); front2 += kTile) {
    for (int front3 = 0; front3 < time + 2 * kLag3.back(); ++front3) {
      for (int colour = 0; colour < 8; ++colour) {
        const int x3 = front3 - kLag3[colour];
        if (x3 < kLag3[colour] || x3 >= kLag3[colour] + time) continue;
        const int end = std::min(front2 - kLag2[colour] + kTile, kLag2[colour] + width);
        for (int x2 = std::max(front2 - kLag2[colour], kLag2[colour]), count = 0; x2 < end; x2 += count) {
          count = std::min(end - x2, width - x2 % width);
          const int first = x3 % time * width + x2 % width;
          work(colour, first, first + count);
        }
      }
    }
  }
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
  constexpr std::size_t kCoreCacheBytes = 3 << 19;
  const Colour& colour = colours_[parity];
  return {.links = storage_.data(),
          .packets = colour.packets.data(),
          .places = colour.places.data(),
          .numbers = colour.numbers.data(),
          .count = std::ssize(colour.packets),
          .mu = mu,
          .large = storage_.size() > kCoreCacheBytes};
}

void LinkField::freeze(const Slabs& slabs) {
  Coord place = layout_.inner().lower;
  for (std::uint8_t& lanes : frozen_lanes_) {
    lanes = 0;
    for (int lane = 0; lane < layout_.lanes(); ++lane)
      lanes |= (slabs.start_at(layout_.site(place, lane)[3]) ? 1U : 0U) << lane;
    ++place[3];
  }
}

void LinkField::update(const std::array<Stream, 4>& streams, const std::optional<Slabs>& frozen, const Kernel& kernel) {
  if (frozen) freeze(*frozen);
  const auto pass_of = [&](int colour) {
    LinkPass pass = view(colour / 2, colour % 2);
    pass.updated = storage_.data();
    pass.stream = streams[pass.mu];
    if (frozen && pass.mu != 3) pass.frozen_lanes = frozen_lanes_.data();
    return pass;
  };
  if (layout_.tiled()) {
    const Coord& size = layout_.inner().size;
    for_each_tile(size[2], size[3], [&](int colour, int first, int end) {
      update_sheets(pass_of(colour), colour % 2, first, end, kernel);
    });
    return;
  }
  for (int colour = 0; colour < 8; ++colour) {
    kernel(pass_of(colour));
    exchange(colour / 2, colour % 2);
  }
}

void LinkField::update_sheets(LinkPass pass, int parity, int first, int end, const Kernel& kernel) {
  const Coord& stored = layout_.stored().size;
  const int from = first * stored[0] * stored[1];
  const int to = end * stored[0] * stored[1];
  const auto part = [&](const auto& sorted, auto packet) {
    return std::span(std::ranges::lower_bound(sorted, from, {}, packet),
                     std::ranges::lower_bound(sorted, to, {}, packet));
  };
  const std::span packets = part(colours_[parity].packets, &LinkPacket::index);
  pass.places += (packets.data() - pass.packets) * layout_.lanes();
  pass.numbers += (packets.data() - pass.packets) * layout_.lanes();
  pass.packets = packets.data();
  pass.count = std::ssize(packets);
  kernel(pass);
  const std::span copies = part(colours_[parity].copies[pass.mu], &LaneCopy::to);
  kernels_->copy_lanes(storage_.data(), pass.mu, copies.data(), std::ssize(copies));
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
    team_->exchange(domain_.neighbours(nu), out_, in_);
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

bool LinkField::copies_agree() const {
  LinkField refreshed = *this;
  refreshed.exchange_all();
  return refreshed.storage_ == storage_;
}

}  // namespace dualym::euclidean
