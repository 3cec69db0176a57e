#include "dualym/engine/options/values.hpp"

#include <gtest/gtest.h>
#include <spdlog/fmt/fmt.h>

#include <cstddef>
#include <random>
#include <string_view>
#include <utility>
#include <vector>

#include "dualym/engine/options/coupling_lists.hpp"
#include "dualym/engine/options/text.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/euclidean/lattice/torus.hpp"
#include "dualym/euclidean/options/model_values.hpp"
#include "dualym/su2/action.hpp"

namespace dualym::euclidean {
namespace {

std::vector<double> parse_betas(std::string_view text) { return parse_coupling_list(text, parse_beta); }

TEST(Values, Lattices) {
  for (const char* text : {"8", "8x8x8x8", "8 X 8 x 8 x 8", "8×8×8×8", "8^4", "8⁴", "8 8 8 8", "8^3x8", " 8*8*8*8 "}) {
    EXPECT_EQ(parse_lattice(text).extents, (Coord{8, 8, 8, 8})) << text;
  }
  for (const char* text :
       {"", "7", "0", "-8", "258", "8x8", "8^3", "8^1", "8x8x8x8x8", "8xx8x8", "8.5", "8^4^4", "eight"}) {
    EXPECT_THROW(parse_lattice(text), InputError) << text;
  }
}

TEST(Values, Betas) {
  EXPECT_EQ(parse_betas("1.8,1.0, 1.4"), (std::vector{1.0, 1.4, 1.8}));
  EXPECT_EQ(parse_betas("1, 8"), (std::vector{1.0, 8.0}));
  EXPECT_EQ(parse_betas("1.0 : 1.3 : 0.1, 2"), (std::vector{1.0, 1.1, 1.2, 1.3, 2.0}));
  for (const char* text : {"", "0", "-1", "nan", "inf", "1,8", "1,5; 1,8", "1,0:2,0:0,1", "1:2:1e-12", "2:1:0.1",
                           "1:2:0.3", "1:2", "1.5,1.5", "1e9"}) {
    EXPECT_THROW(parse_betas(text), InputError) << text;
  }
}

TEST(Values, CutoffsCountsAndSeeds) {
  EXPECT_EQ(parse_cutoff("3/2"), 3);
  EXPECT_EQ(parse_cutoff("1.5"), 3);
  EXPECT_EQ(parse_cutoff("None"), Cutoff{});
  for (const char* text : {"0.7", "0", "-1", "1/3", "1/0", "0/0", "100", "1,5"})
    EXPECT_THROW(parse_cutoff(text), InputError) << text;
  EXPECT_EQ(parse_count("1e6", 1, 10000000), 1000000);
  for (const char* text : {"1.5", "0", "1e30", "10.000", "10,000"})
    EXPECT_THROW(parse_count(text, 1, 100000), InputError) << text;
  EXPECT_EQ(parse_seed("18446744073709551615"), parse_seed("-1"));
  EXPECT_THROW(parse_seed("18446744073709551616"), InputError);
}

TEST(Values, DurationsAndSizes) {
  const std::vector<std::pair<const char*, double>> durations{
      {"90s", 90},    {"30m", 1800},         {"1h30m", 5400}, {"12:00:00", 43200},
      {"10:30", 630}, {"1-00:00:00", 86400}, {"1-2", 93600},  {"0.5s", 0.5}};
  for (const auto& [text, seconds] : durations) EXPECT_EQ(parse_seconds(text), seconds) << text;
  for (const char* text : {"", "90", "-5s", "0s", "5x", "1:2:3:4", "s"})
    EXPECT_THROW(parse_seconds(text), InputError) << text;
  EXPECT_EQ(parse_bytes("4GiB"), 0x1p32);
  EXPECT_THROW(parse_bytes("400"), InputError);
}

TEST(Values, WhatIsFormattedParsesBack) {
  std::mt19937 random(10);
  for (int trial = 0; trial < 500; ++trial) {
    Coord extents{};
    for (int& extent : extents) extent = static_cast<int>(2 + 2 * (random() % 128));
    ASSERT_EQ(parse_lattice(format_extents(extents)).extents, extents);
    const Cutoff cutoff = 1 + random() % 12;
    ASSERT_EQ(parse_cutoff(format_cutoff(cutoff)), cutoff);

    const auto hundredths = [](auto n) { return fmt::format("{}.{:02}", n / 100, n % 100); };
    const auto first = 1 + random() % 300;
    const auto step = 1 + random() % 30;
    const auto steps = random() % 40;
    const std::vector<double> betas =
        parse_betas(hundredths(first) + ":" + hundredths(first + steps * step) + ":" + hundredths(step));
    ASSERT_EQ(betas.size(), steps + 1);
    for (std::size_t k = 0; k <= steps; ++k) ASSERT_EQ(betas[k], parse_number(hundredths(first + k * step)));
  }
}

TEST(Text, UsersTextStaysText) {
  EXPECT_EQ(json_string("a\"b\\c\n\xFFé"), "\"a\\\"b\\\\c\\u000a\\ufffdé\"");
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(csv_field("a,\"b\""), "\"a,\"\"b\"\"\"");
  EXPECT_EQ(printable("a\x1B[0m\n"), "a\\x1B[0m\\x0A");
}

}  // namespace
}  // namespace dualym::euclidean
