// What `run` is asked for: its command line, its parameter file, and the file that it resumes.
#pragma once

#include <exception>
#include <optional>

#include "dualym/app/command_line.hpp"
#include "dualym/engine/parallel/world.hpp"
#include "dualym/engine/schedule/saving/run_file.hpp"

namespace dualym {

/// The help lists the options of the theory that the arguments name, or else of the default one. Nothing if the user
/// asked for it.
std::optional<GivenOptions> given_options(const Theories& theories, const Arguments& arguments);

/// What needs a child process, which some networks do not allow once MPI has started. The input is read here too, as
/// it may come through a pipe. If the launcher hid that this process is the root, it does without those children.
class Prelude {
 public:
  Prelude(const Theories& theories, const Arguments& arguments);

  /// The root reads and checks the input, as the other ranks may not see the file. Nothing after --help.
  std::optional<Settings> shared_settings(const World& world, std::optional<RunFile>& file);

  double job_end = kInfinity;  ///< of the SLURM job, on wall_seconds()

 private:
  const std::optional<GivenOptions>& given();

  const Theories* theories_;
  const Arguments* arguments_;
  bool read_ = false;
  std::optional<GivenOptions> given_;
  std::exception_ptr failure_;
};

}  // namespace dualym
