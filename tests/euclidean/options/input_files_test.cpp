#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "dualym/euclidean/samplers/parameters.hpp"
#include "dualym/su2/action.hpp"
#include "euclidean/parse_anything.hpp"

namespace dualym::euclidean {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

std::string as_utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : boost::locale::conv::utf_to_utf<char16_t>(text)) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

/// One file, as someone might have typed and saved it.
std::string untidy_parameters(std::mt19937& random) {
  const auto one_of = [&](std::vector<std::string> choices) { return choices[random() % choices.size()]; };
  const std::string line_end = one_of({"\n", "\r\n", "\r"});
  std::string text = one_of({"", "\uFEFF"});
  for (const auto& [name, value] : std::vector<std::pair<std::string, std::string>>{
           {"lattice", one_of({"8", "8 x 8 x 8 x 8", "8×8×8×8", "8^4"})},
           {"beta", one_of({"1.5,1.8", "1.5, 1.8", "1.5:1.8:0.3"})},
           {one_of({"time-limit", "time_limit"}), one_of({"90m", "1:30:00", "1.5H"})},
           {"action", one_of({"wilson", "WILSON"})},
           {"output", "Bob's β.h5"}}) {
    const std::string quote = name == "output" ? one_of({"", "\""}) : one_of({"", "\"", "'"});
    const auto space = [&] { return one_of({"", " ", "\t", "\u00A0 "}); };
    for (const std::string& part :
         {one_of({"", line_end, "# a = b" + line_end}), space(), one_of({name, boost::to_upper_copy(name)}), space(),
          std::string("="), space(), quote, value, quote, one_of({"", " ", "\t# it's \"so\""}), line_end}) {
      text += part;
    }
  }
  if (random() % 2 == 0) text.resize(text.size() - line_end.size());
  return random() % 2 == 0 ? text : as_utf16(text, random() % 2 == 0);
}

TEST(ParameterFile, AnyWayOfSavingItGivesTheSameRun) {
  std::mt19937 random(11);
  for (int trial = 0; trial < 500; ++trial) {
    const Settings settings = testing::settings_from(untidy_parameters(random));
    ASSERT_EQ(parameters_of(settings.model).model.torus.extents, (Coord{8, 8, 8, 8}));
    ASSERT_EQ(settings.couplings.at("beta"), (std::vector{1.5, 1.8}));
    ASSERT_EQ(settings.time_limit, 5400);
    ASSERT_EQ(parameters_of(settings.model).model.action, Action::kWilson);
    ASSERT_EQ(settings.output, "Bob's β.h5");
  }
}

TEST(ParameterFile, TheHabitsOfOtherCodesGiveTheSameRun) {
  for (const char* text :
       {"[run]\nlattice = 8 ; big\nbeta = 1.5, 1.8 ; two\noutput = out.h5 ; first try\nsweeps = 2000\noverwrite\n",
        "&run\n lattice = 8,\n beta = 1.5d0, 1.8d0, ! two\n output = 'out.h5' ! first try\n sweeps = 2000\n"
        " overwrite = .true.\n/\n",
        "&run lattice=8, beta=1.5,1.8, output='out.h5', sweeps=2000, overwrite=T /",
        "/* a\n run */\nint lattice = 8; // big\nbeta = {1.5, 1.8};\noutput = \"out.h5\";\nsweeps = 2000; /* few */\n"
        "bool overwrite = true;",
        "---\nrun:\n  lattice: 8\n  beta:\n    - 1.5\n    - 1.8\n  output: out.h5  # first\n  sweeps: 2e3\n"
        "  overwrite: yes",
        "lattice = (8, 8, 8, 8)\nbeta = [1.5, 1.8]\noutput = 'out.h5'\nsweeps = 2_000\noverwrite = True",
        "{\n\"lattice\": [8, 8, 8, 8],\n\"beta\": [1.5, 1.8],\n\"output\": \"out.h5\",\n\"sweeps\": 2000,\n"
        "\"overwrite\": true\n}",
        "lattice   8 8 8 8\nbeta      1.5 1.8\noutput    out.h5 ! first try\nsweeps\t2000\noverwrite 1"}) {
    SCOPED_TRACE(text);
    const Settings settings = testing::settings_from(text);
    EXPECT_EQ(parameters_of(settings.model).model.torus.extents, (Coord{8, 8, 8, 8}));
    EXPECT_EQ(settings.couplings.at("beta"), (std::vector{1.5, 1.8}));
    EXPECT_EQ(settings.output, "out.h5");
    EXPECT_EQ(settings.sweeps, 2000);
    EXPECT_TRUE(settings.overwrite);
  }
}

TEST(ParameterFile, PathsAreExpandedAndOddNamesKept) {
  setenv("HOME", "/home/me", 1);
  setenv("SCRATCH", "/scratch/me", 1);
  unsetenv("NOWHERE");
  const std::vector<std::pair<std::string, std::string>> names{{"~/a.h5", "/home/me/a.h5"},
                                                               {"$SCRATCH/a.h5", "/scratch/me/a.h5"},
                                                               {"\"${SCRATCH}/b c.h5\"", "/scratch/me/b c.h5"},
                                                               {"$NOWHERE/a.h5", "$NOWHERE/a.h5"},
                                                               {"a;b!c%d~.h5", "a;b!c%d~.h5"},
                                                               {"runs//a.h5", "runs//a.h5"}};
  for (const auto& [typed, meant] : names)
    EXPECT_EQ(testing::options_from("output = " + typed).at("output").value, meant);
}

TEST(FoamFile, MayHaveATitleAndOtherComments) {
  EXPECT_EQ(parse_foam("A foam of 2 faces\n! why\n0 0 0 0 0 1 1/2 ; one\n1 1 1 1 2 3 1 // two", {{2, 2, 2, 2}}).size(),
            2);
}

TEST(ParameterFile, MistakesAreNamedWithTheirLine) {
  const std::vector<std::pair<const char*, const char*>> mistakes{{"sweps = 5", "nearest known name is 'sweeps'"},
                                                                  {"LATTICE = 4", "repeated"},
                                                                  {"beta = 1,8", "one value or two"},
                                                                  {"= 1.8", "name = value"},
                                                                  {"beta =", "missing"},
                                                                  {"output = \"a", "not closed"},
                                                                  {"output = a#1.h5", "ambiguous"}};
  for (const auto& mistake : mistakes) {
    EXPECT_THAT([&] { testing::settings_from(std::string("lattice = 4\n\n") + mistake.first); },
                ThrowsMessage<InputError>(AllOf(HasSubstr("line 3"), HasSubstr(mistake.second))));
  }
}

TEST(FoamFile, TakesEitherOrderOfDirectionsAndAnyEncoding) {
  const auto foam = parse_foam(as_utf16("\uFEFF# a face\r\n\r\n0\t0 1 0  3 0 \"1/2\" # why\r\n1,1,1,1,2,3,1.5", false),
                               {{2, 2, 2, 2}});
  ASSERT_EQ(foam.size(), 2);
  EXPECT_EQ(foam[0].x, (Coord{0, 0, 1, 0}));
  EXPECT_EQ(kPlanes[foam[0].plane], (std::array{0, 3}));
  EXPECT_EQ(foam[0].two_j, 1);
  EXPECT_EQ(foam[1].two_j, 3);
}

TEST(FoamFile, MistakesAreNamedWithTheirLine) {
  const std::vector<std::pair<const char*, const char*>> mistakes{{"0 0 0 0 1 0 1", "repeated"},
                                                                  {"0 2 0 0 0 1 1", "outside the lattice"},
                                                                  {"0 0 0 0 2 2 1", "the same"},
                                                                  {"0 0 0 0 2 3 0,5", "7 fields"},
                                                                  {"0 0 0 0 2 3 0.7", "multiple of 1/2"}};
  for (const auto& mistake : mistakes) {
    EXPECT_THAT(
        [&] {
          parse_foam(std::string("0 0 0 0 0 1 1\n") + mistake.first, {{2, 2, 2, 2}});
        },
        ThrowsMessage<InputError>(AllOf(HasSubstr("line 2"), HasSubstr(mistake.second))));
  }
}

TEST(Parsers, RefuseMangledInputWithoutCrashing) {
  std::mt19937 random(12);
  int taken = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    std::string bytes = trial % 2 == 0 ? untidy_parameters(random)
                                       : std::array{"8^3x4", "1:2:0.5", "1-2:3", "0 0 0 0 0 1 1/2"}[trial / 2 % 4];
    for (auto edits = random() % 3; edits > 0; --edits) bytes[random() % bytes.size()] = static_cast<char>(random());
    ASSERT_NO_THROW(taken += testing::parse_anything(bytes)) << printable(bytes);
  }
  EXPECT_GT(taken, 1500);
}

}  // namespace
}  // namespace dualym::euclidean
