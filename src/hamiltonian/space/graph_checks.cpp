#include "dualym/hamiltonian/space/graph_checks.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <cmath>
#include <iterator>
#include <limits>
#include <set>
#include <utility>

#include "dualym/engine/support/errors.hpp"
#include "dualym/hamiltonian/space/lattice.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr double kLargestFactor = 1000;

template <class... Values>
[[noreturn]] void refuse(fmt::format_string<Values...> text, Values&&... values) {
  throw InputError(fmt::format(text, std::forward<Values>(values)...));
}

void check_sizes(const Graph& graph) {
  if (graph.links.empty() || graph.plaquettes.empty()) refuse("it needs at least one plaquette, and its links");
  if (std::max(graph.links.size(), graph.plaquettes.size()) > kMostMappedLinks)
    refuse("it has {} links and {} plaquettes, and the limit is {} of each", graph.links.size(),
           graph.plaquettes.size(), kMostMappedLinks);
}

/// Sites are numbered from 0 with no gap, so there are as many as the links name, or as have a position.
int count_sites(const Graph& graph) {
  std::set<int> named;
  for (const auto& ends : graph.links) named.insert(ends.begin(), ends.end());
  return static_cast<int>(graph.positions.empty() ? named.size() : graph.positions.size());
}

void check_links(const Graph& graph) {
  std::vector<int> legs(graph.sites);
  for (std::size_t link = 0; link < graph.links.size(); ++link) {
    for (const int site : graph.links[link]) {
      if (site < 0 || site >= graph.sites) {
        refuse("link {} goes to site {}, but the {} sites that {} are numbered from 0 to {}", link, site, graph.sites,
               graph.positions.empty() ? "the links name" : "have positions", graph.sites - 1);
      }
      ++legs[site];
    }
    if (graph.links[link][0] == graph.links[link][1])
      refuse("link {} joins site {} to itself", link, graph.links[link][0]);
  }
  for (int site = 0; site < graph.sites; ++site) {
    if (legs[site] > kChargeLeg) refuse("site {} has {} links, and the limit is {}", site, legs[site], kChargeLeg);
  }
}

void check_factors(const Graph& graph) {
  if (!graph.electric.empty() && graph.electric.size() != graph.links.size())
    refuse("electric has {} factors, for {} links", graph.electric.size(), graph.links.size());
  for (std::size_t link = 0; link < graph.electric.size(); ++link) {
    const double factor = graph.electric[link];
    if (factor < 0) refuse("electric: link {} has the negative factor {}", link, factor);
    if (factor > kLargestFactor)
      refuse("electric: link {} has the factor {}, and the limit is {}; --coefficients scales them all", link, factor,
             kLargestFactor);
  }
}

void check_one_piece(const Graph& graph) {
  boost::disjoint_sets_with_storage<> pieces(graph.sites);
  for (const auto& [from, to] : graph.links) pieces.union_set(from, to);
  for (int site = 1; site < graph.sites; ++site) {
    if (pieces.find_set(site) != pieces.find_set(0))
      refuse("it is in pieces: no path of links connects site 0 to site {}", site);
  }
}

void check_walk(const Graph& graph, std::size_t number) {
  const std::vector<int>& links = graph.plaquettes[number];
  if (links.size() < 2) refuse("plaquette {} does not close, as it has fewer than two links", number);
  if (links.size() > kLongestPlaquette)
    refuse("plaquette {} has {} links, and the limit is {}", number, links.size(), kLongestPlaquette);
  for (const int link : links) {
    if (link < 0 || link >= std::ssize(graph.links))
      refuse("plaquette {} has link {}, but the links are numbered from 0 to {}", number, link, graph.links.size() - 1);
    if (std::ranges::count(links, link) > 1)
      refuse("plaquette {} has link {} twice, and so meets its sites twice", number, link);
  }
  const std::optional<int> start = start_of_the_walk(graph, links);
  if (!start)
    refuse("plaquette {} does not close: its links {} are no path, in this order, that ends where it starts", number,
           fmt::join(links, ", "));
  std::vector<int> sites{*start};
  for (const int link : std::span(links).first(links.size() - 1)) {
    const int site = graph.links[link][0] + graph.links[link][1] - sites.back();
    if (std::ranges::count(sites, site) > 0) refuse("plaquette {} meets site {} twice", number, site);
    sites.push_back(site);
  }
}

void check_plaquettes(const Graph& graph) {
  constexpr int kMostOnALink = std::numeric_limits<Rank>::max();
  std::vector<int> plaquettes_of_links(graph.links.size());
  for (std::size_t number = 0; number < graph.plaquettes.size(); ++number) {
    check_walk(graph, number);
    for (const int link : graph.plaquettes[number]) ++plaquettes_of_links[link];
  }
  check_one_piece(graph);
  for (std::size_t link = 0; link < graph.links.size(); ++link) {
    const int count = plaquettes_of_links[link];
    if (count == 0) refuse("link {} is in no plaquette, so nothing could change its spin; leave it out", link);
    if (count > kMostOnALink) refuse("link {} is in {} plaquettes, and the limit is {}", link, count, kMostOnALink);
  }
}

}  // namespace

void complete_and_check(Graph& graph) {
  check_sizes(graph);
  graph.sites = count_sites(graph);
  check_links(graph);
  check_factors(graph);
  check_plaquettes(graph);
  if (std::ranges::all_of(graph.electric, [](double factor) { return factor == 1; })) graph.electric.clear();
  for (double& factor : graph.electric) factor = std::abs(factor);  // of -0
}

}  // namespace dualym::hamiltonian
