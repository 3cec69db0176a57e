#include "dualym/engine/store/output_lock.hpp"

#include <gtest/gtest.h>

#include <fstream>

#include "dualym/engine/support/errors.hpp"

namespace dualym {
namespace {

/// A job on another node, on a file system whose locks do not reach this one, shows only in the lock file.
class OtherNode : public ::testing::Test {
 protected:
  void beat(int count) const {
    std::ofstream(output + ".lock", count == 0 ? std::ios::out : std::ios::in)
        << "host elsewhere, process 1, beat " << count;
  }
  void TearDown() override { std::filesystem::remove(output + ".lock"); }

  std::string output = ::testing::TempDir() + "dualym-lock-" + std::to_string(getpid()) + ".h5";
};

TEST_F(OtherNode, IsRespectedWhileItLives) {
  beat(0);
  const std::jthread other([&](const std::stop_token& stop) {
    for (int count = 1; !stop.stop_requested(); ++count) {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      beat(count);
    }
  });
  EXPECT_THROW(OutputLock(output, 20), InputError);
}

TEST_F(OtherNode, BlocksNothingOnceItIsDead) {
  beat(0);
  EXPECT_NO_THROW(OutputLock(output, 0.2));
  EXPECT_FALSE(std::filesystem::exists(output + ".lock"));
}

}  // namespace
}  // namespace dualym
