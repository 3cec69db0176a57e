#include "dualym/euclidean/samplers/ladder/sheet_geometry.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>

namespace dualym::euclidean {

Sheet canonical(const Torus& torus, Sheet sheet) {
  const int time = torus.extents[3];
  if (sheet.raised > 0 && sheet.raised == sheet.columns)
    sheet = {sheet.columns, sheet.height + 1, 0, 0, sheet.inverted};
  if (sheet.extra == std::min(sheet.height, time)) sheet = {sheet.columns + 1, sheet.height, 0, 0, sheet.inverted};
  if (sheet.columns == 0) sheet = {sheet.extra > 0 ? 1 : 0, sheet.extra};
  if (sheet.height >= time) sheet.height = Sheet::kRoundTime;
  if (sheet.inverted && sheet.height == Sheet::kRoundTime) return Sheet::strip(0, torus.extents[0] - sheet.columns);
  return sheet;
}

int sheet_area(const Torus& torus, const Sheet& sheet) {
  const int filled = sheet.columns * std::min(sheet.height, torus.extents[3]) + sheet.extra + sheet.raised;
  return sheet.inverted ? torus.extents[0] * torus.extents[3] - filled : filled;
}

int euler_characteristic(const Torus& torus, const Sheet& sheet) {
  if (sheet.columns == 0 || sheet.height + std::min(sheet.raised, 1) >= torus.extents[3]) return 0;
  return sheet.inverted ? -1 : 1;
}

std::string rung_name(const Sheet& sheet) {
  if (sheet.columns == 0) return "bare";
  const std::string extra = (sheet.extra > 0 ? fmt::format("+{}", sheet.extra) : "") +
                            (sheet.raised > 0 ? fmt::format("^{}", sheet.raised) : "");
  if (sheet.height == Sheet::kRoundTime) return fmt::format("pair-{}{}", sheet.columns, extra);
  return fmt::format("{}-{}x{}{}", sheet.inverted ? "hole" : "loop", sheet.columns, sheet.height, extra);
}

std::string describe_sheet(const Sheet& sheet) {
  if (sheet.columns == 0) return "the ladder's first rung, with no charges";
  const int more = sheet.extra + sheet.raised;
  const std::string widened = more > 0 ? fmt::format(", widened by {} plaquette{}", more, more > 1 ? "s" : "") : "";
  if (sheet.height == Sheet::kRoundTime) return fmt::format("a pair at distance {}{}", sheet.columns, widened);
  return fmt::format("{}a {}x{} loop{}", sheet.inverted ? "the far sheet of " : "", sheet.columns, sheet.height,
                     widened);
}

}  // namespace dualym::euclidean
