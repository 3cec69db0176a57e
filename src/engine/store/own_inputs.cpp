#include "dualym/engine/store/own_inputs.hpp"

#include <filesystem>
#include <system_error>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/errors.hpp"

namespace dualym {

void check_not_an_input(const std::string& output, const std::vector<std::string>& inputs) {
  std::error_code absent;
  const std::string target = std::filesystem::weakly_canonical(output, absent).string();
  for (const std::string& input : inputs) {
    if (std::filesystem::equivalent(output, input, absent))
      throw InputError("output " + in_quotes(output) + " is one of the inputs; choose another --output");
    for (const char* suffix : {".lock", ".partial", ".linked"}) {
      if (std::filesystem::equivalent(target + suffix, input, absent))
        throw InputError("output " + in_quotes(output) + " needs the name of the input " + in_quotes(input) +
                         "; choose another --output");
    }
  }
}

}  // namespace dualym
