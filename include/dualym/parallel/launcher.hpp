#pragma once

#include <optional>
#include <string>

namespace dualym {

/// The variable, as NAME=VALUE, by which a launcher says that it started this process as one of several.
/// An allocation with several tasks, in which one process was started by hand, does not count.
std::optional<std::string> launched_with_others();

}  // namespace dualym
