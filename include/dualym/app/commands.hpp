// Each command takes the arguments after its name, and returns the exit status.
#pragma once

#include <string>
#include <vector>

namespace dualym {

using Arguments = std::vector<std::string>;

int run_command(const Arguments& arguments);
int summary_command(const Arguments& arguments);
int compare_command(const Arguments& arguments);
int merge_command(const Arguments& arguments);
int inspect_command(const Arguments& arguments);
int export_command(const Arguments& arguments);
int weight_command(const Arguments& arguments);

}  // namespace dualym
