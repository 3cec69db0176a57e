#include "dualym/hamiltonian/theory/option_table.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cstddef>
#include <functional>
#include <iterator>
#include <optional>
#include <span>
#include <string_view>

#include "dualym/engine/options/common_options.hpp"
#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::hamiltonian {
namespace {

using Text = std::string_view;
using enum RunOption::Scope;
using enum RunOption::Storage;

constexpr int kLargestExtent = 1024;
constexpr int kMostSites = 1 << 18;
const std::vector<Text> kBoundaryNames{"open", "periodic", "o", "p"};

bool is_known(const Shape& shape) { return shape.extents != widest_model().shape.extents; }

void parse_shape(Text text, Model& model) {
  const std::vector<std::string> sides = parse_sides(text, 4);
  if (sides.size() != 2 && sides.size() != 3)
    throw InputError(fmt::format(
        "the Hamiltonian theory needs two or three extents of space, as in 8x8 or 4^3, and this has {}", sides.size()));
  Shape shape{.dimensions = static_cast<int>(sides.size())};
  for (int mu = 0; mu < shape.dimensions; ++mu)
    shape.extents[mu] = static_cast<int>(parse_count(sides[mu], 2, kLargestExtent));
  if (shape.cells() > kMostSites)
    throw InputError(fmt::format("it has {} sites, and the limit is {}", shape.cells(), kMostSites));
  model.shape = shape;
}

void parse_boundary(Text text, Model& model) {
  Shape& shape = model.shape;
  const std::vector<std::string> names = words(normalise(text), ", ");
  if (names.empty() || names.size() > 3 ||
      (names.size() != 1 && is_known(shape) && std::ssize(names) != shape.dimensions))
    throw InputError("it needs one word for all directions, or one for each, as in periodic,open");
  shape.periodic.fill(true);
  for (int mu = 0; mu < (names.size() == 1 ? shape.dimensions : std::ssize(names)); ++mu)
    shape.periodic[mu] = parse_choice(names[names.size() == 1 ? 0 : mu], kBoundaryNames) % 2 == 1;
}

Place parse_place(const std::string& text, const Shape& shape) {
  const std::vector<std::string> numbers = words(text, "(), ");
  if (numbers.size() > 3 || (is_known(shape) && std::ssize(numbers) != shape.dimensions))
    throw InputError("a charge needs a coordinate for each direction, as in 1,2:5,3");
  Place x{};
  for (std::size_t mu = 0; mu < numbers.size(); ++mu) {
    x[mu] = with_context(fmt::format("a charge is outside the box along {}", kDirections[mu]),
                         [&] { return static_cast<int>(parse_count(numbers[mu], 0, shape.extents[mu] - 1)); });
  }
  return x;
}

int parse_separation(Text text, const Shape& shape) {
  return with_context("a charge is outside the box along x",
                      [&] { return static_cast<int>(parse_count(text, 1, shape.extents[0] - 1)); });
}

void parse_charges(Text text, Model& model) {
  const std::vector<std::string> places = split(normalise(text), ":");
  if (places.size() > 2) throw InputError("it is two places, as in 1,2:5,3, or a distance along x");
  ChargePair pair{};
  if (places.size() == 1) {
    pair[1][0] = parse_separation(text, model.shape);
  } else {
    pair = {parse_place(places[0], model.shape), parse_place(places[1], model.shape)};
  }
  if (pair[0] == pair[1]) throw InputError("the two charges must be on different sites");
  std::ranges::sort(pair);
  model.sector.charges = pair;
}

void parse_winding(Text text, Model& model) {
  const std::vector<Text> names{"x", "y", "z"};
  model.sector.winding = {};
  for (const std::string& name : words(normalise(text), ", ")) {
    const std::size_t mu = parse_choice(name, {names.begin(), names.begin() + model.shape.dimensions});
    if (!model.shape.periodic[mu])
      throw InputError(fmt::format("the direction {} is open, so no flux can wind round it", name));
    model.sector.winding[mu] = true;
  }
}

double parse_j_max(Text text) {
  const int top = parse_twice_spin(text, kMaxTwoJ);
  if (top == 0) throw InputError("the lowest cut-off is 1/2");
  return top / 2.0;
}

double parse_within(Text text, const char* name, double least, double most) {
  const double value = parse_decimal(text);
  if (value < least || value > most)
    throw InputError(fmt::format("{} must lie within the limits {} and {}", name, least, most));
  return value;
}

double parse_g2(Text text) { return parse_within(text, "g^2", 0.01, 1000); }

double parse_temperature(Text text) {
  return parse_decimal(text) == 0 ? 0 : parse_within(text, "a temperature other than 0", 1 / kLongestTime, 1e4);
}

/// A row whose value lies in the Model. It takes "none" if it need not be set.
RunOption model_option(RunOption row, void (*apply)(Text, Model&), OptionText (*format)(const Model&),
                       RunOption::Storage storage = kText, Syntax syntax = Syntax::kWord) {
  const bool may_be_unset = !row.is_switch() && row.fallback.empty() && syntax != Syntax::kSides;
  row.apply = [=](Text text, Settings& settings) {
    if (!may_be_unset || normalise(text) != RunOption::kUnset) apply(text, model_of(settings.model));
  };
  row.format = [format](const Settings& settings) { return format(model_of(settings.model)); };
  row.storage = storage;
  row.syntax = syntax;
  return row;
}

/// A cut-off has no decimal comma, so 1,2 is a list.
RunOption cutoff_option() {
  RunOption row = coupling_option(
      "cutoff", "J", "", "j_max, the highest spin of a link, from 1/2 to 6; or a list such as 1/2,1,3/2 (required)",
      parse_j_max);
  row.apply = [apply = row.apply](Text text, Settings& settings) {
    apply(boost::replace_all_copy(std::string(text), ",", ", "), settings);
  };
  return row;
}

}  // namespace

Model widest_model() { return {.shape = {3, {kLargestExtent, kLargestExtent, kLargestExtent}}}; }

std::string format_shape(const Shape& shape) {
  return fmt::format("{}", fmt::join(shape.extents.begin(), shape.extents.begin() + shape.dimensions, "x"));
}

std::string format_boundary(const Shape& shape) {
  const auto periodic = std::span(shape.periodic).first(shape.dimensions);
  const bool alike = std::ranges::count(periodic, periodic[0]) == shape.dimensions;
  return joined(periodic.first(alike ? 1 : periodic.size()), ",",
                [](bool wraps) { return kBoundaryNames[wraps ? 1 : 0]; });
}

OptionText format_charges(const Model& model) {
  const auto place = [&](const Place& x) {
    return fmt::format("{}", fmt::join(x.begin(), x.begin() + model.shape.dimensions, ","));
  };
  return if_set(model.sector.charges, [&](const ChargePair& pair) { return joined(pair, ":", place); });
}

OptionText format_winding(const Model& model) {
  return model.sector.winds() ? OptionText(model.sector.windings_in_words()) : std::nullopt;
}

// They are applied in this order, so all that follows is checked against the lattice and its boundary.
std::vector<RunOption> hamiltonian_options() {
  return with_common_options(
      {model_option(
           {"lattice", kTheory, "L", "",
            "two or three extents of space, in sites, from 2 up: 8x8, 9x2 or 4^3 (required)"},
           parse_shape, [](const Model& m) { return OptionText(format_shape(m.shape)); }, kText, Syntax::kSides),
       model_option(
           {"boundary", kTheory, "NAME", "periodic", "periodic, open, or one for each direction, as in periodic,open"},
           parse_boundary, [](const Model& m) { return OptionText(format_boundary(m.shape)); }),
       coupling_option("g2", "G", "", "the coupling g^2: 1.5, or 1.0,1.5, or 1.0:2.0:0.1 (required)", parse_g2),
       cutoff_option(),
       coupling_option("temperature", "T", "0", "lists and ranges too; 0 is the ground state", parse_temperature),
       model_option(
           {"charges", kTheory, "A:B", "",
            "the sector with two static charges, as 1,2:5,3; 3 is short for the origin and the site 3 along x"},
           parse_charges, format_charges, kText, Syntax::kList),
       model_option({"winding", kTheory, "X", "", "the directions that a flux of spin 1/2 winds, as x or x,y"},
                    parse_winding, format_winding),
       model_option(
           {"polyakov", kPool, "R", "", "measure the potential and the force of a pair along x, for r = 1 to R"},
           [](Text v, Model& m) { m.polyakov = parse_separation(v, m.shape); },
           [](const Model& m) { return count_or_unset(m.polyakov); }, kInteger),
       model_option(
           {"flux-tube", kPool, "R", "", "measure the electric field of such a pair at distance R"},
           [](Text v, Model& m) { m.flux_tube = parse_separation(v, m.shape); },
           [](const Model& m) { return count_or_unset(m.flux_tube); }, kInteger),
       model_option(
           {"gap", kPool, "", "",
            "measure the correlator of K in time, and in the ground state the lowest level with no momentum, which may "
            "lie above the true gap"},
           [](Text v, Model& m) { m.gap = parse_switch(v); },
           [](const Model& m) { return OptionText(fmt::to_string(m.gap)); }, kInteger),
       model_option(
           {"projection", kPool, "TIME", "",
            "the 1 / T that stands for the ground state (default: a guess, which a run with a target lengthens as "
            "needed)"},
           [](Text v, Model& m) { m.projection = parse_within(v, "it", 1e-3, Model::kLongestProjection); },
           [](const Model& m) { return if_set(m.projection, [](double time) { return fmt::to_string(time); }); }),
       model_option(
           {"twice-highest-cutoff", kPool, "N"},
           [](Text v, Model& m) { m.highest_top = static_cast<int>(parse_count(v, 1, kMaxTwoJ)); },
           [](const Model& m) { return count_or_unset(m.highest_top); }, kInteger),
       model_option(
           {"several-cutoffs", kExtent}, [](Text v, Model& m) { m.several_cutoffs = parse_switch(v); },
           [](const Model& m) { return OptionText(fmt::to_string(m.several_cutoffs)); }, kInteger),
       common_option("algorithm", "continuous-time, which is the only one; see also 'dualym exact'"),
       common_option("target-error"),
       common_option("target",
                     "the result to spend the time on: NAME, or NAME:LABELS as in force:4 (default: plaquette, or the "
                     "potential or the flux tube if asked for)")});
}

}  // namespace dualym::hamiltonian
