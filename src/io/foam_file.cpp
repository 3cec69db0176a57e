#include "dualym/io/foam_file.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <map>

#include "dualym/io/text.hpp"
#include "dualym/io/values.hpp"
#include "dualym/support/errors.hpp"

namespace dualym {
namespace {

std::vector<std::string> fields_of(std::string_view line) {
  std::string plain = normalise(line.substr(0, line.find('#')));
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
  std::map<std::pair<Coord, int>, std::size_t> first_lines;
  for (std::size_t number = 1; number <= lines.size(); ++number) {
    const std::vector<std::string> fields = fields_of(lines[number - 1]);
    if (fields.empty() || fields == header) continue;
    with_context(fmt::format("line {}", number), [&] {
      const Plaquette& plaquette = plaquettes.emplace_back(parse_plaquette(fields, torus));
      if (const auto [first, added] = first_lines.emplace(std::pair{plaquette.x, plaquette.plane}, number); !added) {
        throw InputError(fmt::format("the plaquette is repeated; line {} gives it already", first->second));
      }
    });
  }
  return plaquettes;
}

}  // namespace dualym
