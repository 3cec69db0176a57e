// No command writes over one of its own inputs.
#pragma once

#include <string>
#include <vector>

namespace dualym {

/// Throws InputError if the output is one of these files under any name, or would use one for its lock or its next
/// version.
void check_not_an_input(const std::string& output, const std::vector<std::string>& inputs);

}  // namespace dualym
