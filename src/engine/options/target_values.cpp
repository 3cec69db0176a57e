#include "dualym/engine/options/target_values.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <cstddef>
#include <vector>

#include "dualym/engine/chain/point.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

/// A spin may be written as 1/2, and a distance as 4.0.
bool names_label(const std::string& typed, const Axis& axis, const std::string& label) {
  const std::string text = typed.starts_with(axis.name + "=") ? typed.substr(axis.name.size() + 1) : typed;
  if (text == label) return true;
  try {
    return fmt::format("{}", parse_fraction(text)) == label;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void parse_target(std::string_view text, Target& target) {
  std::string plain = normalise(text);
  if (plain == RunOption::kUnset) plain.clear();
  if (plain.ends_with(',') || plain.find_first_of(";!%*") != std::string::npos || plain.find("//") != std::string::npos)
    throw InputError("it is NAME or NAME:LABELS, as in force:4");
  const std::size_t colon = std::min(plain.find(':'), plain.size());
  target.result = trim(plain.substr(0, colon));
  std::ranges::replace(target.result, '-', '_');
  target.labels = words(plain.substr(colon), ":, ");
  if (target.labels.size() == 1 && target.labels[0].find_first_not_of("0123456789x") == std::string::npos)
    target.labels = words(target.labels[0], "x");
  if (colon < plain.size() && (target.result.empty() || target.labels.empty()))
    throw InputError("it is NAME or NAME:LABELS, as in force:4");
}

void parse_target_error(std::string_view text, Target& target) {
  std::string plain = normalise(text);
  target.error = 0;
  target.kind = plain == "any" ? Target::kAny : Target::kNone;
  if (plain == "any" || plain == RunOption::kUnset) return;
  target.kind = plain.ends_with('%') ? Target::kRelative : Target::kAbsolute;
  if (target.kind == Target::kRelative) plain.pop_back();
  target.error = with_context("it is a share of the mean as in 0.1%, an absolute error as in 1e-4, or any",
                              [&] { return parse_number(plain); });
  if (target.kind == Target::kRelative) target.error /= 100;
  if (!(target.error >= 1e-300)) throw InputError("an error must be positive");
}

std::string format_target(const Target& target) {
  if (!target.steers()) return RunOption::kUnset;
  return target.labels.empty() ? target.result : fmt::format("{}:{}", target.result, fmt::join(target.labels, ","));
}

std::string format_target_error(const Target& target) {
  if (target.kind == Target::kRelative) return fmt::format("{:.12g}%", 100 * target.error);
  if (target.kind == Target::kAbsolute) return fmt::format("{:.12g}", target.error);
  return target.kind == Target::kAny ? "any" : RunOption::kUnset;
}

std::string default_target(const Theory& theory, const AnyModel& model, const Design& design) {
  const Schema results{design.results()};
  for (const std::string& name : theory.preferred_targets) {
    if (results.find(name) != nullptr && !theory.comes_unasked(model, name)) return name;
  }
  return results.observables.front().name;
}

void resolve_target(const Theory& theory, const Design& design, Target& target) {
  const Schema results{design.results()};
  const Observable* observable = results.find(target.result);
  if (observable == nullptr) {
    std::vector<std::string_view> names;
    for (const Observable& result : results.observables) names.push_back(result.name);
    throw InputError(fmt::format("this run has no such result; it has {}", fmt::join(names, ", ")));
  }
  if (observable->width() == 0)
    throw InputError(fmt::format("it has no entry in this run; {}", theory.empty_result_remedy));
  if (target.labels.empty()) return;
  const std::vector<Axis>& axes = observable->axes;
  if (axes.empty()) throw InputError("it is a single number, and takes no label");
  if (target.labels.size() != axes.size()) {
    throw InputError(fmt::format("it needs a label for each of its axes, as in {}:{}", target.result,
                                 fmt::join(observable->labels(observable->width() - 1), ",")));
  }
  for (std::size_t k = 0; k < axes.size(); ++k) {
    const auto label = std::ranges::find_if(
        axes[k].labels, [&](const std::string& own) { return names_label(target.labels[k], axes[k], own); });
    if (label == axes[k].labels.end())
      throw InputError(fmt::format("its {} is one of {}", axes[k].name, fmt::join(axes[k].labels, ", ")));
    target.labels[k] = *label;
  }
  if (observable->hollow && target.covers(*observable, 0)) throw InputError("that entry is undefined");
}

}  // namespace dualym
