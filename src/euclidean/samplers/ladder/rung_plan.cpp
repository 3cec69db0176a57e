#include "dualym/euclidean/samplers/ladder/rung_plan.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

namespace dualym::euclidean {
namespace {

const std::array<std::string, 3> kFarNames{"left-out", "swapped", "separate"};

std::string sheet_text(const Sheet& sheet) {
  return fmt::format("{} {} {} {} {:d} {}", sheet.columns, sheet.height, sheet.extra, sheet.first, sheet.inverted,
                     sheet.raised);
}

std::istream& operator>>(std::istream& words, Sheet& sheet) {
  return words >> sheet.columns >> sheet.height >> sheet.extra >> sheet.first >> sheet.inverted >> sheet.raised;
}

}  // namespace

std::string RungPlan::text() const {
  std::string words = fmt::format("sheet {} far {} winds {:d} {:d}", sheet_text(sheet),
                                  kFarNames[static_cast<int>(far)], winds[0], winds[1]);
  for (const SheetStep& step : steps) words += " step " + sheet_text(step.smaller) + " to " + sheet_text(step.larger);
  return words;
}

RungPlan RungPlan::parse(const std::string& text) {
  RungPlan plan;
  std::istringstream words(text);
  std::string key;
  std::string far;
  words >> key >> plan.sheet >> key >> far >> key >> plan.winds[0] >> plan.winds[1];
  plan.far = static_cast<FarSheet>((std::ranges::find(kFarNames, far) - kFarNames.begin()) % kFarNames.size());
  for (SheetStep step; words >> key >> step.smaller >> key >> step.larger;) plan.steps.push_back(step);
  if (plan.text() != text || plan.steps.size() > kMostSteps)
    throw std::runtime_error("a rung's definition is malformed");
  return plan;
}

}  // namespace dualym::euclidean
