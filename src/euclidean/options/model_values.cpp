#include "dualym/euclidean/options/model_values.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <limits>
#include <set>
#include <vector>

#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/spins.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/su2/spin.hpp"

namespace dualym::euclidean {
namespace {

const std::vector<std::string_view> kActionNames{"heat-kernel", "wilson"};
const std::vector<std::string_view> kStartNames{"cold", "hot", "file"};
const std::vector<std::string_view> kEstimatorNames{"plain", "improved"};

/// Four numbers, or one that stands for all.
Coord parse_four(std::string_view text, const char* what, int least) {
  std::vector<std::string> parts = parse_sides(text, 4);
  if (parts.size() == 1 && text.find('^') == std::string::npos) parts.resize(4, std::string(parts[0]));
  if (parts.size() != 4) throw InputError(fmt::format("it needs four {}s, as in 8x8x8x4, or one for all", what));
  Coord result{};
  for (int mu = 0; mu < 4; ++mu) result[mu] = static_cast<int>(parse_count(parts[mu], least, kMaxExtent));
  return result;
}

}  // namespace

double parse_beta(std::string_view text) {
  const double beta = parse_decimal(text);
  if (beta <= 0) throw InputError("beta must be positive");
  if (beta < kMinBeta || beta > kMaxBeta)
    throw InputError(fmt::format("beta must lie within the limits {} and {}", kMinBeta, kMaxBeta));
  return beta;
}

int parse_two_j(std::string_view text) { return parse_twice_spin(text, kMaxTwoJ); }

Torus parse_lattice(std::string_view text) {
  const Coord extents = parse_four(text, "extent", 2);
  for (const int extent : extents) {
    if (extent % 2 != 0)
      throw InputError(fmt::format("the extent {} is odd; extents must be even, from 2 to {}", extent, kMaxExtent));
  }
  return {extents};
}

Coord parse_grid(std::string_view text) { return parse_four(text, "rank count", 1); }

Cutoff parse_cutoff(std::string_view text) {
  if (normalise(text) == "none") return {};
  const int two_j = parse_two_j(text);
  if (two_j == 0) throw InputError("the lowest cut-off is 1/2");
  return two_j;
}

Action parse_action(std::string_view text) { return static_cast<Action>(parse_choice(text, kActionNames)); }

int parse_distance(std::string_view text, const Torus& torus) {
  const int most = torus.extents[0] / 2;
  return with_context(
      fmt::format("the distances that fit {} are 1 to {}, which is L0 / 2", format_extents(torus.extents), most),
      [&] { return static_cast<int>(parse_count(text, 1, most)); });
}

void parse_tubes(std::string_view text, const Torus& torus, Charges& charges) {
  std::set<int> distances;
  for (const std::string& word : words(text, ", ")) distances.insert(parse_distance(word, torus));
  charges.flux_tube = distances.empty() ? parse_distance(text, torus) : *distances.rbegin();
  distances.erase(charges.flux_tube);
  charges.shorter_tubes.assign(distances.begin(), distances.end());
}

OptionText format_tubes(const Charges& charges) {
  const std::vector<int> all = charges.tubes();
  return all.empty() ? OptionText() : fmt::format("{}", fmt::join(all.rbegin(), all.rend(), ","));
}

void parse_loop(std::string_view text, const Torus& torus, Charges& charges) {
  const std::vector<std::string> sides = parse_sides(text, 2);
  const int most_r = torus.extents[0] - 1;
  const int most_t = torus.extents[3] - 1;
  with_context(fmt::format("the loops that fit {} are 1x1 to {}x{}", format_extents(torus.extents), most_r, most_t),
               [&] {
                 if (sides.size() != 2) throw InputError("it needs the two sides RxT");
                 charges.loop_r = static_cast<int>(parse_count(sides[0], 1, most_r));
                 charges.loop_t = static_cast<int>(parse_count(sides[1], 1, most_t));
               });
}

std::optional<SlabScheme> parse_multilevel(std::string_view text) {
  constexpr int kMostSubUpdates = 1000000;
  if (normalise(text) == "auto") return {};
  if (normalise(text) == "off") return SlabScheme{};
  return with_context("it is auto, off or a number of sub-updates, which may have a thickness as in 100:4 or 20:4/8:2",
                      [&] {
                        std::vector<int> numbers;
                        const std::vector<std::string> levels = split(text, "/");
                        for (const std::string& level : levels) {
                          const std::vector<std::string> parts = split(level, ":");
                          if (levels.size() > 2 || parts.size() > 2 || parts.size() < levels.size())
                            throw InputError("this is none of those");
                          numbers.push_back(static_cast<int>(parse_count(parts[0], 1, kMostSubUpdates)));
                          if (parts.size() == 2)
                            numbers.push_back(static_cast<int>(parse_count(parts[1], 1, kMaxExtent)));
                        }
                        numbers.resize(4);
                        return SlabScheme{numbers[0], numbers[1], numbers[2], numbers[3]};
                      });
}

Start parse_start(std::string_view text) { return static_cast<Start>(parse_choice(text, kStartNames)); }

bool parse_estimator(std::string_view text) { return parse_choice(text, kEstimatorNames) == 1; }

// Offsets into a tensor have 32 bits.
double parse_contraction_memory(std::string_view text) {
  const double bytes = parse_bytes(text);
  if (bytes > 0x1p34) throw InputError("the limit is 16G");
  return bytes;
}

double parse_contraction_work(std::string_view text) {
  return static_cast<double>(parse_count(text, 1, 1'000'000'000'000));
}

std::string format_extents(const Coord& extents) { return fmt::format("{}", fmt::join(extents, "x")); }

double top_spin(Cutoff cutoff) { return cutoff ? *cutoff / 2.0 : std::numeric_limits<double>::infinity(); }

std::string format_multilevel(const std::optional<SlabScheme>& multilevel) {
  if (!multilevel) return "auto";
  const auto [updates, thickness, inner_updates, inner_thickness] = *multilevel;
  if (thickness == 0) return updates == 0 ? "off" : std::to_string(updates);
  return fmt::format("{}:{}", updates, thickness) +
         (inner_updates > 0 ? fmt::format("/{}:{}", inner_updates, inner_thickness) : "");
}

std::string format_start(Start start) { return std::string(kStartNames[static_cast<int>(start)]); }

std::string format_action(Action action) { return std::string(kActionNames[static_cast<int>(action)]); }

std::string format_estimator(bool improved) { return std::string(kEstimatorNames[improved ? 1 : 0]); }

std::string format_cutoff(Cutoff cutoff) { return cutoff ? format_twice_spin(*cutoff) : "none"; }

OptionText format_loop(const Charges& charges) {
  if (charges.loop_r == 0) return {};
  return fmt::format("{}x{}", charges.loop_r, charges.loop_t);
}

}  // namespace dualym::euclidean
