// The values of --target and --target-error, to and from text. Each parser throws InputError with the cause.
#pragma once

#include <string>
#include <string_view>

#include "dualym/engine/chain/target.hpp"
#include "dualym/engine/options/theory.hpp"

namespace dualym {

/// "force:4" or "wilson_loop:3,3".
void parse_target(std::string_view text, Target& target);
/// "0.1%", "1e-4", "any" or "none".
void parse_target_error(std::string_view text, Target& target);
std::string format_target(const Target& target);
std::string format_target_error(const Target& target);

/// The result that a run is steered by unless it is told another.
std::string default_target(const Theory& theory, const AnyModel& model, const Design& design);
/// Checks that the run has that entry, and writes its labels as the axes do.
void resolve_target(const Theory& theory, const Design& design, Target& target);

}  // namespace dualym
