#include "dualym/hamiltonian/space/lattice.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

#include "dualym/hamiltonian/space/rows.hpp"

namespace dualym::hamiltonian {
namespace {

bool leads_back_to(int start, const Graph& graph, std::span<const int> links) {
  int site = start;
  for (const int link : links) {
    const auto [from, to] = graph.links[link];
    if (site != from && site != to) return false;
    site = from + to - site;
  }
  return site == start;
}

Corner corner_between(int site, int in, int out) {
  return {.site = site,
          .in = in,
          .out = out,
          .turns = {Turn(in, -1, out, -1), Turn(in, 1, out, -1), Turn(in, -1, out, 1), Turn(in, 1, out, 1)}};
}

}  // namespace

std::optional<int> start_of_the_walk(const Graph& graph, std::span<const int> links) {
  for (const int start : graph.links[links.front()]) {
    if (leads_back_to(start, graph, links)) return start;
  }
  return {};
}

Lattice::Lattice(const Graph& graph) : plaquettes_of_links(graph.links.size()), first_ends_(graph.sites) {
  add_links(graph);
  for (const std::vector<int>& sides : graph.plaquettes) add_plaquette(sides, start_of_the_walk(graph, sides).value());
  rank_corners();
}

Lattice::Lattice(const Tiling& its_tiling) : Lattice(its_tiling.graph()) {
  tiling = its_tiling;
  cubes = cubes_of(*tiling);
  planes = planes_of(*tiling);
  add_strips_and_belts(*this);
}

void Lattice::add_links(const Graph& graph) {
  legs.assign(graph.sites, {kNoLink, kNoLink, kNoLink, kNoLink, kNoLink, kNoLink});
  const auto attach = [&](int link, int end) {
    auto& own = legs[graph.links[link][end]];
    const auto leg = graph.legs.empty() ? std::ranges::find(own, kNoLink) - own.begin() : graph.legs[link][end];
    own.at(leg) = link;
    return static_cast<int>(leg);
  };
  for (int link = 0; link < std::ssize(graph.links); ++link) {
    const auto [from, to] = graph.links[link];
    links.push_back({from, to, attach(link, 0), attach(link, 1), graph.electric.empty() ? 1 : graph.electric[link]});
    first_ends_[from] |= 1U << links.back().leg_at_from;
  }
}

// A corner matrix joins its two legs by the antisymmetric tensor, from the lower to the higher. A link does so from its
// first site to its second. Each of these that the path takes backwards brings a minus sign.
void Lattice::add_plaquette(const std::vector<int>& sides, int first_site) {
  const auto leg_at = [&](int site, int link) {
    return links[link].from == site ? links[link].leg_at_from : links[link].leg_at_to;
  };
  Plaquette plaquette{.links = sides};
  int site = first_site;
  int behind = sides.back();
  for (const int link : sides) {
    const Corner& corner =
        plaquette.corners.emplace_back(corner_between(site, leg_at(site, behind), leg_at(site, link)));
    if ((corner.in > corner.out) != (links[link].to == site)) plaquette.sign = -plaquette.sign;
    plaquettes_of_links[link].push_back(plaquette_count());
    site = links[link].from + links[link].to - site;
    behind = link;
  }
  plaquettes.push_back(std::move(plaquette));
}

void Lattice::rank_corners() {
  constexpr int kPairsOfLegs = Turn::kCount / 4;
  std::vector<std::array<Rank, kPairsOfLegs>> met(legs.size());
  for (Plaquette& plaquette : plaquettes) {
    for (Corner& corner : plaquette.corners) {
      corner.rank = met[corner.site][corner.turns[0].legs()]++;
      has_ranks = has_ranks || corner.rank > 0;
    }
  }
}

int Lattice::most_legs() const {
  std::ptrdiff_t most = 0;
  for (const auto& own : legs) most = std::max(most, kChargeLeg - std::ranges::count(own, kNoLink));
  return static_cast<int>(most);
}

std::vector<int> Lattice::boundary_of(std::span<const int> faces) const {
  std::vector<int> met;
  std::map<int, int> times;
  for (const int face : faces) {
    for (const int link : plaquettes[face].links) {
      if (times[link]++ == 0) met.push_back(link);
    }
  }
  std::erase_if(met, [&](int link) { return times[link] % 2 == 0; });
  return met;
}

std::string Lattice::link_label(int link) const { return tiling ? tiling->link_label(link) : std::to_string(link); }

std::string Lattice::plaquette_label(int plaquette) const {
  return tiling ? tiling->plaquette_label(plaquette) : std::to_string(plaquette);
}

}  // namespace dualym::hamiltonian
