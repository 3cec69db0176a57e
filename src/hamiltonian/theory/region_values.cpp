#include "dualym/hamiltonian/theory/region_values.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/engine/support/fields.hpp"
#include "dualym/hamiltonian/theory/model_values.hpp"

namespace dualym::hamiltonian {
namespace {

int directions_of(const Model& model) { return model.graph ? 1 : model.shape.dimensions; }

std::pair<int, int> parse_range(const std::string& text, int end) {
  const std::vector<std::string> ends = split(text, "-");
  if (ends.size() > 2 || std::ranges::any_of(ends, [](const std::string& one) { return trim(one).empty(); }))
    throw InputError(in_quotes(text) + " is neither a number from 0 up nor a range such as 0-3");
  const auto first = static_cast<int>(parse_count(ends.front(), 0, end - 1));
  const auto last = static_cast<int>(parse_count(ends.back(), 0, end - 1));
  if (last < first) throw InputError("a range must rise; for one that wraps round, join two boxes with a colon");
  return {first, last};
}

SiteBox parse_box(const std::string& text, const Model& model) {
  std::vector<std::string> ranges = words(text, "(),");
  SiteBox box;
  const bool is_known = model.graph || has_a_shape(model);
  if (ranges.size() == 3 && (model.geometry == Geometry::kHoneycomb ||
                             (!is_known && std::ranges::count(kKindsOfSites, trim(ranges.back())) > 0))) {
    box.kind = static_cast<int>(parse_choice(ranges.back(), kKindsOfSites));
    ranges.pop_back();
  }
  if (ranges.empty() || ranges.size() > 3 || (is_known && std::ssize(ranges) != directions_of(model))) {
    throw InputError(model.graph ? "on a graph it is sites' numbers or ranges of them, joined by colons, as in 0-5:9"
                                 : "a box needs a coordinate or a range for each direction, as in 0-3,0");
  }
  for (std::size_t mu = 0; mu < ranges.size(); ++mu) {
    std::tie(box.first[mu], box.last[mu]) = with_context(
        model.graph ? "the sites" : fmt::format("along {}", kDirections[mu]),
        [&] { return parse_range(ranges[mu], model.graph ? model.graph->graph.sites : model.box().extents[mu]); });
  }
  return box;
}

std::string format_box(const SiteBox& box, const Model& model) {
  std::vector<std::string> ranges;
  ranges.reserve(directions_of(model) + 1);
  for (int mu = 0; mu < directions_of(model); ++mu)
    ranges.push_back(box.first[mu] == box.last[mu] ? std::to_string(box.first[mu])
                                                   : fmt::format("{}-{}", box.first[mu], box.last[mu]));
  if (box.kind) ranges.emplace_back(kKindsOfSites[*box.kind]);
  return fmt::format("{}", fmt::join(ranges, ","));
}

}  // namespace

void parse_region(std::string_view text, Model& model) {
  model.region.clear();
  for (const std::string& box : split(normalise(text), ":")) model.region.push_back(parse_box(box, model));
}

OptionText format_region(const Model& model) {
  if (model.region.empty()) return {};
  return joined(model.region, ":", [&](const SiteBox& box) { return format_box(box, model); });
}

void check_region(const Model& model) {
  if (model.region.empty()) return;
  const auto count_sites = [&](const Region& region) {
    return std::ranges::count(sites_of(region, model.lattice()), true);
  };
  for (const SiteBox& box : model.region) {
    if (count_sites({box}) == 0)
      throw InputError(fmt::format("--region: the lattice has no site at {}; docs/lattices.md draws its corners",
                                   format_box(box, model)));
  }
  if (count_sites(model.region) == model.lattice().sites())
    throw InputError(
        fmt::format("--region '{}' has all of the lattice's sites, so it cuts no link", format_region(model).value()));
}

}  // namespace dualym::hamiltonian
