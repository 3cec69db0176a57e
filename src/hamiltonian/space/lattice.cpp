#include "dualym/hamiltonian/space/lattice.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "dualym/engine/support/limits.hpp"
#include "dualym/hamiltonian/space/embedding.hpp"
#include "dualym/hamiltonian/space/homology.hpp"
#include "dualym/hamiltonian/space/rows.hpp"
#include "dualym/su2/algebra.hpp"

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

double electric_energy(const Lattice& lattice, std::span<const int> spins) {
  double sum = 0;
  for (int link = 0; link < lattice.link_count(); ++link) sum += lattice.links[link].factor * casimir(spins[link]);
  return sum;
}

std::optional<int> start_of_the_walk(const Graph& graph, std::span<const int> links) {
  for (const int start : graph.links[links.front()]) {
    if (leads_back_to(start, graph, links)) return start;
  }
  return {};
}

Lattice::Lattice(const Graph& graph, LegOrder order) {
  build(graph, order);
  if (std::ranges::any_of(plaquettes_of_links, [](const std::vector<int>& own) { return own.size() > 2; }))
    dimensions_ = 3;
  for (Surface& surface : closed_surfaces(*this))
    (surface.size() <= kFacesOfACube ? cubes : planes).push_back(std::move(surface));
}

Lattice::Lattice(const Tiling& its_tiling, LegOrder order)
    : tiling(its_tiling), dimensions_(its_tiling.box.dimensions) {
  build(its_tiling.graph(), order);
  for (int link = 0; link < link_count(); ++link) links[link].boundaries = its_tiling.boundaries_crossed(link);
  cubes = cubes_of(its_tiling);
  planes = planes_of(its_tiling);
  add_strips_and_belts(*this);
}

void Lattice::build(Graph graph, LegOrder order) {
  if (order == LegOrder::kRound) {
    build(graph, LegOrder::kAny);
    graph.legs = legs_round_the_sites(*this);
  }
  add_links(graph);
  plaquettes.clear();
  plaquettes_of_links.assign(links.size(), {});
  for (const std::vector<int>& sides : graph.plaquettes) add_plaquette(sides, start_of_the_walk(graph, sides).value());
  rank_corners();
  weigh_loops();
}

void Lattice::add_links(const Graph& graph) {
  links.clear();
  first_ends_.assign(graph.sites, 0);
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
    site = links[link].other_end(site);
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

void Lattice::weigh_loops() {
  has_factors = std::ranges::any_of(links, [](const Link& link) { return link.factor != 1; });
  least_loop = kInfinity;
  double sum = 0;
  for (Plaquette& plaquette : plaquettes) {
    for (const int link : plaquette.links) plaquette.loop += casimir(1) * links[link].factor;
    least_loop = std::min(least_loop, plaquette.loop);
    sum += plaquette.loop;
  }
  mean_loop = sum / plaquette_count();
}

int Lattice::legs_at(int site) const { return kChargeLeg - static_cast<int>(std::ranges::count(legs[site], kNoLink)); }

bool Lattice::is_on_an_edge(int site) const {
  return std::ranges::any_of(legs[site],
                             [&](int link) { return link != kNoLink && plaquettes_of_links[link].size() == 1; });
}

int Lattice::most_legs() const {
  int most = 0;
  for (int site = 0; site < sites(); ++site) most = std::max(most, legs_at(site));
  return most;
}

std::vector<int> Lattice::plaquettes_at(std::span<const int> some_sites) const {
  std::set<int> found;
  for (const int site : some_sites) {
    for (const int link : legs[site]) {
      if (link != kNoLink) found.insert(plaquettes_of_links[link].begin(), plaquettes_of_links[link].end());
    }
  }
  return {found.begin(), found.end()};
}

std::vector<int> Lattice::corners_of(std::span<const int> faces) const {
  std::vector<int> found;
  for (const int face : faces) {
    for (const Corner& corner : plaquettes[face].corners) found.push_back(corner.site);
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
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
