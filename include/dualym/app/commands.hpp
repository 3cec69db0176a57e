// Each command takes the arguments after its name, and returns the exit status.
#pragma once

#include <string>

#include "dualym/app/command_line.hpp"

namespace dualym {

int run_command(const Theories& theories, const Arguments& arguments);
int exact_command(const Theories& theories, const Arguments& arguments);
int summary_command(const Theories& theories, const Arguments& arguments);
int compare_command(const Theories& theories, const Arguments& arguments);
int merge_command(const Theories& theories, const Arguments& arguments);
int inspect_command(const Theories& theories, const Arguments& arguments);
int export_command(const Theories& theories, const Arguments& arguments);
int weight_command(const Theories& theories, const Arguments& arguments);

}  // namespace dualym
