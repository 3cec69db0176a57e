#include "dualym/engine/store/leftover.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <string>

#include "dualym/engine/store/output_lock.hpp"
#include "dualym/engine/store/replacement.hpp"

namespace dualym {
namespace {

void interrupt_a_replacement(const std::string& output) {
  remove_leftovers_on_signals();
  const OutputLock lock(output);
  const Replacement replacement(output);
  if (exists(replacement.partial())) std::raise(SIGINT);
}

TEST(LeftoverDeathTest, AnInterruptedWriteLeavesTheOldFileAndNoOther) {
  const std::string output = ::testing::TempDir() + "dualym-leftover-" + std::to_string(getpid()) + ".h5";
  std::ofstream(output) << "old";
  EXPECT_EXIT(interrupt_a_replacement(output), ::testing::KilledBySignal(SIGINT), "");
  EXPECT_FALSE(std::filesystem::exists(output + ".partial"));
  EXPECT_FALSE(std::filesystem::exists(output + ".lock"));
  EXPECT_EQ(std::filesystem::file_size(output), 3);
  std::filesystem::remove(output);
}

}  // namespace
}  // namespace dualym
