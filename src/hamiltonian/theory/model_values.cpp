#include "dualym/hamiltonian/theory/model_values.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>
#include <vector>

#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/engine/support/fields.hpp"

namespace dualym::hamiltonian {
namespace {

constexpr const char* kEveryWinding = "all";

using Text = std::string_view;

constexpr int kLargestExtent = 1024;
constexpr int kMostSites = 1 << 18;
const std::vector<Text> kBoundaryNames{"open", "periodic", "o", "p"};
const std::vector<Text> kGeometryNames{"square", "triangular", "honeycomb"};

void refuse_with_a_graph(const Model& model, const char* reason) {
  if (model.graph) throw InputError(fmt::format("it cannot go with --graph, {}", reason));
}

constexpr const char* kWholeLattice = "which is the whole lattice";

Part parse_site_of_a_graph(const std::string& text, const Graph& graph) {
  if (words(text, "(), ").size() != 1) throw InputError("on a graph it is the numbers of two sites, as in 0:7");
  return {{static_cast<int>(with_context("the graph has no such site",
                                         [&] { return parse_count(words(text, "(), ")[0], 0, graph.sites - 1); }))}};
}

Part parse_site(const std::string& text, const Model& model) {
  if (model.graph) return parse_site_of_a_graph(text, model.graph->graph);
  std::vector<std::string> numbers = words(text, "(), ");
  Part site;
  const bool may_name_its_kind = model.geometry == Geometry::kHoneycomb ||
                                 (!has_a_shape(model) && !numbers.empty() && !all_digits(numbers.back()));
  if (may_name_its_kind && numbers.size() == 3) {
    site.kind = static_cast<int>(parse_choice(numbers.back(), {kKindsOfSites[0], kKindsOfSites[1], "0", "1"}) % 2);
    numbers.pop_back();
  }
  if (numbers.size() > 3 || (has_a_shape(model) && std::ssize(numbers) != model.shape.dimensions))
    throw InputError("a charge needs a coordinate for each direction, as in 1,2:5,3");
  for (std::size_t mu = 0; mu < numbers.size(); ++mu) {
    const int end = has_a_shape(model) ? model.box().extents[mu] : kMostSites;
    site.cell[mu] = with_context(fmt::format("a charge is outside the box along {}", kDirections[mu]),
                                 [&] { return static_cast<int>(parse_count(numbers[mu], 0, end - 1)); });
  }
  return site;
}

std::string format_site(const Part& site, const Model& model) {
  const std::span coordinates = std::span(site.cell).first(model.graph ? 1 : model.shape.dimensions);
  return fmt::format("{}{}", fmt::join(coordinates, ","),
                     site.kind == 0 ? "" : fmt::format(",{}", kKindsOfSites[site.kind]));
}

}  // namespace

Model widest_model() { return {.shape = {3, {kLargestExtent, kLargestExtent, kLargestExtent}}}; }

bool has_a_shape(const Model& model) { return model.shape.extents != widest_model().shape.extents; }

void parse_geometry(Text text, Model& model) {
  refuse_with_a_graph(model, kWholeLattice);
  model.geometry = static_cast<Geometry>(parse_choice(text, kGeometryNames));
}

void parse_shape(Text text, Model& model) {
  refuse_with_a_graph(model, kWholeLattice);
  const std::vector<std::string> sides = parse_sides(text, 4);
  if (model.geometry != Geometry::kSquare && sides.size() != 2)
    throw InputError(fmt::format("--geometry {} needs two extents, as in 6x6, and this has {}",
                                 format_geometry(model).value(), sides.size()));
  if (sides.size() != 2 && sides.size() != 3)
    throw InputError(fmt::format(
        "the Hamiltonian theory needs two or three extents of space, as in 8x8 or 4^3, and this has {}", sides.size()));
  Shape shape{.dimensions = static_cast<int>(sides.size())};
  for (int mu = 0; mu < shape.dimensions; ++mu)
    shape.extents[mu] = static_cast<int>(parse_count(sides[mu], 1, kLargestExtent));
  const std::size_t sites = shape.cells() * unit_cell(model.geometry).sites.size();
  if (sites > kMostSites) throw InputError(fmt::format("it has {} sites, and the limit is {}", sites, kMostSites));
  model.shape = shape;
}

void parse_boundary(Text text, Model& model) {
  refuse_with_a_graph(model, kWholeLattice);
  Shape& shape = model.shape;
  const std::vector<std::string> names = words(normalise(text), ", ");
  if (names.empty() || names.size() > 3 ||
      (names.size() != 1 && has_a_shape(model) && std::ssize(names) != shape.dimensions))
    throw InputError("it needs one word for all directions, or one for each, as in periodic,open");
  shape.periodic.fill(true);
  for (int mu = 0; mu < (names.size() == 1 ? shape.dimensions : std::ssize(names)); ++mu)
    shape.periodic[mu] = parse_choice(names[names.size() == 1 ? 0 : mu], kBoundaryNames) % 2 == 1;
}

int parse_separation(Text text, const Model& model) {
  refuse_with_a_graph(model, "which has no axis; give the numbers of two sites, as in --charges 0:7");
  return with_context("a charge is outside the box along x",
                      [&] { return static_cast<int>(parse_count(text, 1, model.box().extents[0] - 1)); });
}

void parse_charges(Text text, Model& model) {
  const std::vector<std::string> places = split(normalise(text), ":");
  if (places.size() > 2) throw InputError("it is two places, as in 1,2:5,3, or a distance along x");
  std::array<Part, 2> pair{};
  if (places.size() == 1) {
    pair[1].cell[0] = parse_separation(text, model);
  } else {
    pair = {parse_site(places[0], model), parse_site(places[1], model)};
  }
  if (pair[0] == pair[1]) throw InputError("the two charges must be on different sites");
  std::ranges::sort(pair);
  model.charges = pair;
}

void parse_winding(Text text, Model& model) {
  model.windings = 0;
  model.has_every_winding = normalise(text) == kEveryWinding;
  if (model.has_every_winding) return;
  refuse_with_a_graph(model,
                      "whose sector is that of the state with no flux, or of a shortest string between the charges");
  const std::vector<Text> names{"x", "y", "z"};
  for (const std::string& name : words(normalise(text), ", ")) {
    const std::size_t mu = parse_choice(name, {names.begin(), names.begin() + model.shape.dimensions});
    if (!model.shape.periodic[mu])
      throw InputError(fmt::format("the direction {} is open, so no flux can wind round it", name));
    model.windings |= 1U << mu;
  }
}

void parse_coefficients(Text text, Model& model) {
  constexpr double kLargest = 1e6;
  const std::string plain = normalise(text);
  const std::vector<std::string> numbers = words(plain == "kss" ? "1/2,1,0" : plain, "[](), ");
  if (numbers.size() != 3)
    throw InputError("it is the A,B,C of H = A g^2 K + (B / g^2) sum (C - tr U), as in 1/2,2,2, or else kss");
  const Coefficients given{parse_fraction(numbers[0]), parse_fraction(numbers[1]), parse_fraction(numbers[2]) + 0.0};
  if (given.electric <= 0) throw InputError("A must be positive");
  if (given.magnetic == 0) throw InputError("B must not be 0");
  const auto [least, most] = std::minmax({given.electric, std::abs(given.magnetic)});
  if (least < 1 / kLargest || std::max(most, std::abs(given.constant)) > kLargest)
    throw InputError(fmt::format("A and B must lie within the limits {:g} and {:g} in size, and C under the second",
                                 1 / kLargest, kLargest));
  model.coefficients = given;
}

double parse_within(Text text, const char* name, double least, double most) {
  const double value = parse_decimal(text);
  if (value < least || value > most)
    throw InputError(fmt::format("{} must lie within the limits {} and {}", name, least, most));
  return value;
}

OptionText format_geometry(const Model& model) {
  return model.graph ? std::nullopt : OptionText(kGeometryNames[static_cast<std::size_t>(model.geometry)]);
}

OptionText format_shape(const Model& model) {
  if (model.graph) return {};
  return fmt::format("{}", fmt::join(std::span(model.shape.extents).first(model.shape.dimensions), "x"));
}

OptionText format_boundary(const Model& model) {
  if (model.graph) return {};
  const auto periodic = std::span(model.shape.periodic).first(model.shape.dimensions);
  const bool alike = std::ranges::count(periodic, periodic[0]) == model.shape.dimensions;
  return joined(periodic.first(alike ? 1 : periodic.size()), ",",
                [](bool wraps) { return kBoundaryNames[wraps ? 1 : 0]; });
}

OptionText format_charges(const Model& model) {
  if (!model.charges) return {};
  return joined(*model.charges, ":", [&](const Part& site) { return format_site(site, model); });
}

OptionText format_winding(const Model& model) {
  if (model.has_every_winding) return kEveryWinding;
  return model.windings == 0 ? std::nullopt : OptionText(windings_in_words(model.windings));
}

OptionText format_coefficients(const Model& model) {
  const auto& [a, b, c] = model.coefficients;
  return fmt::format("{},{},{}", a, b, c);
}

}  // namespace dualym::hamiltonian
