#include "dualym/euclidean/options/foam_file.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <iterator>
#include <map>
#include <string>
#include <utility>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/options/model_values.hpp"

namespace dualym::euclidean {
namespace {

bool is_numeric(const std::string& field) { return field.find_first_not_of("0123456789./+-") == std::string::npos; }

/// Whether a line above the plaquettes is a title or a header. Throws if it announces columns other than ours.
bool is_heading(const std::vector<std::string>& fields) {
  if (2 * std::ranges::count_if(fields, is_numeric) > std::ssize(fields)) return false;
  const auto at = [&](const char* name) {
    return static_cast<std::size_t>(std::ranges::find(fields, name) - fields.begin());
  };
  if (fields.size() != 7 || std::min({at("mu"), at("x0"), at("x"), at("x1")}) == 7) return true;
  const bool in_order = (at("x0") == 0 && at("x1") == 1 && at("x2") == 2) ||
                        (at("x") == 0 && at("y") == 1 && at("z") == 2) || (at("x1") == 0 && at("x4") == 3);
  if (in_order && std::min(at("spin"), at("j")) == 6) return true;
  throw InputError("this header names other columns than 'x0 x1 x2 x3 mu nu spin', where the spin is j and not 2j");
}

std::vector<std::string> fields_of(std::string_view line) {
  std::string plain =
      normalise(line.substr(0, std::min({line.find_first_of("#!%"), line.find("//"), line.find("/*")})));
  // A semicolon parts fields, unless a word follows it where a comment could start.
  for (std::size_t k = plain.find(';'); k != std::string::npos; k = plain.find(';', k + 1)) {
    const std::string_view rest = trim(std::string_view(plain).substr(k + 1));
    const bool placed = k == 0 || std::ranges::count_if(words(plain.substr(0, k), " ,;"), is_numeric) >= 7;
    if (placed && !rest.empty() && rest[0] >= 'a' && rest[0] <= 'z') plain.resize(k);
    if (k > 200) break;
  }
  for (const char* quote : {"\u201C", "\u201D", "\u2018", "\u2019"}) boost::replace_all(plain, quote, " ");
  return words(plain, " ,;\"'");
}

Plaquette parse_plaquette(const std::vector<std::string>& fields, const Torus& torus) {
  if (fields.size() != 7) {
    throw InputError(fmt::format(
        "expected the 7 fields 'x0 x1 x2 x3 mu nu spin', with a spin such as 1/2 or 0.5, but found {}", fields.size()));
  }
  Plaquette plaquette;
  for (int mu = 0; mu < 4; ++mu) {
    plaquette.x[mu] = with_context(fmt::format("the site is outside the lattice, or malformed, at x{}", mu),
                                   [&] { return static_cast<int>(parse_count(fields[mu], 0, torus.extents[mu] - 1)); });
  }
  const auto direction = [&](int k) {
    return with_context("direction", [&] { return static_cast<int>(parse_count(fields[k], 0, 3)); });
  };
  std::array<int, 2> directions{direction(4), direction(5)};
  if (directions[0] == directions[1]) throw InputError("the two directions are the same");
  std::ranges::sort(directions);
  plaquette.plane = static_cast<int>(std::ranges::find(kPlanes, directions) - kPlanes.begin());
  plaquette.two_j = with_context("spin " + in_quotes(fields[6]), [&] { return parse_two_j(fields[6]); });
  return plaquette;
}

}  // namespace

std::vector<Plaquette> parse_foam(std::string_view bytes, const Torus& torus) {
  const std::vector<std::string> header{"x0", "x1", "x2", "x3", "mu", "nu", "spin"};
  const std::vector<std::string> lines = decode_lines(bytes);
  std::vector<Plaquette> plaquettes;
  std::size_t title = 0;
  std::map<std::pair<Coord, int>, std::size_t> first_lines;
  for (std::size_t number = 1; number <= lines.size(); ++number) {
    const std::vector<std::string> fields = fields_of(lines[number - 1]);
    if (fields.empty() || fields == header) continue;
    with_context(fmt::format("line {}", number), [&] {
      if (plaquettes.empty() && is_heading(fields)) {
        title = title == 0 ? number : title;
        return;
      }
      const Plaquette& plaquette = plaquettes.emplace_back(parse_plaquette(fields, torus));
      if (const auto [first, added] = first_lines.emplace(std::pair{plaquette.x, plaquette.plane}, number); !added) {
        throw InputError(fmt::format("the plaquette is repeated; line {} gives it already", first->second));
      }
    });
  }
  if (title > 0 && plaquettes.empty()) {
    throw InputError(
        fmt::format("line {}: expected the 7 fields 'x0 x1 x2 x3 mu nu spin', on this line or below it", title));
  }
  return plaquettes;
}

}  // namespace dualym::euclidean
