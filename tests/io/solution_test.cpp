#include "io/solution.hpp"

#include <sys/resource.h>

#include <cmath>
#include <csignal>
#include <filesystem>

#include "io/output_file.hpp"
#include "io/reading.hpp"
#include "io/samples.hpp"
#include "support/scratch_folder.hpp"

namespace loxia::test {
namespace {

// Users keep such files: this text must stay readable in every release.
constexpr std::string_view kSolutionFormat1 = R"(# Loxia solution, format 1
# Objective value = 2998.15
x 0.1
y 3
)";

std::vector<double> sample_solution(std::string_view text) {
  return io::parse_solution(parse(kMpsSample), io::unpack_text("f", std::string(text), {}), {});
}

TEST(Solution, Format1IsFrozen) {
  const std::vector<double> x = {0.1, 3};
  EXPECT_EQ(sample_solution(kSolutionFormat1), x);
  EXPECT_EQ(io::solution_text(parse(kMpsSample), x), kSolutionFormat1);
}

TEST(Solution, ReadsTheFilesOfOtherSolvers) {
  for (const char* text :
       {"y 3\r\nx 1D-1", "# Loxia solution, format 1 edited 2 times\nx 0.1\ny 3\n",
        "=obj= 5\nx 0.1\ny 3\n", "# Solution for model m\nx .1 # remark\ny 3\n",
        "solution status: optimal\nobjective value: 5\nx 0.1 \t(obj:1.5)\ny 3 \t(obj:1000)\n"}) {
    EXPECT_EQ(sample_solution(text), (std::vector<double>{0.1, 3})) << text;
  }
}

TEST(Solution, MissingValuesAreNan) {
  const std::vector<double> x = sample_solution("y 2\n");
  EXPECT_TRUE(std::isnan(x[0]));
  EXPECT_EQ(io::solution_text(parse(kMpsSample), x), "# Loxia solution, format 1\ny 2\n");
}

TEST(Solution, BadFilesNameLineAndCause) {
  const auto error = [](std::string_view text) { return error_of([&] { sample_solution(text); }); };
  EXPECT_TRUE(mentions(error("x 1\nz 2\n"), "f:2: the model has no variable 'z'"));
  EXPECT_TRUE(mentions(error("x 1\nx 1\n"), "f:2: 'x' already has a value on line 1"));
  EXPECT_TRUE(mentions(error("x 1\ny\n"), "f:2: expected"));
  EXPECT_TRUE(mentions(error("x 1,5\n"), "comma"));
  EXPECT_TRUE(mentions(error("\n"), "empty"));
  EXPECT_TRUE(mentions(error("x nan\n"), "not a number"));
  EXPECT_TRUE(mentions(error(with(kSolutionFormat1, "format 1", "format 2")), "newer Loxia"));
  EXPECT_THROW(io::solution_text(parse(kMpsSample), std::vector{1.0}), InputError);
}

TEST(Solution, AnyNamesAndValuesComeBack) {
  Model model;
  std::vector<double> x;
  for (const char* name : {"", "x0", "a b", "a_b", "#1", "=obj=", "\xE9", "a\xC2\xA0", "\n"}) {
    x.push_back(std::pow(1.0 / 3, 70 * model.add_variable({.name = name})));
  }
  const ScratchFolder folder;
  write_solution(model, x, folder.path("a.sol.gz"));
  EXPECT_EQ(read_solution(model, folder.path("a.sol.gz")), x);
}

TEST(OutputFile, ReplacesTheTargetOfALinkAndKeepsItsMode) {
  namespace fs = std::filesystem;
  const ScratchFolder folder;
  const std::string target = folder.write("target", "old");
  fs::permissions(target, fs::perms::owner_read | fs::perms::owner_write);
  fs::create_symlink("target", folder.path("link"));
  io::require_writable(folder.path("link"));
  EXPECT_EQ(file_content(target), "old");
  io::write_file(folder.path("link"), "new");
  EXPECT_EQ(file_content(target), "new");
  EXPECT_EQ(fs::status(target).permissions(), fs::perms::owner_read | fs::perms::owner_write);
  EXPECT_TRUE(io::same_file(folder.path("link"), folder.path("./target")));
  EXPECT_EQ(folder.file_count(), 2);
}

TEST(OutputFile, AFailedWriteLeavesTheOldFile) {
  const ScratchFolder folder;
  const std::string path = folder.write("a.sol", "old");
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tiny{10, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tiny);
  EXPECT_THROW(io::write_file(path, std::string(100, 'x')), std::system_error);
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  EXPECT_EQ(file_content(path), "old");
  EXPECT_EQ(folder.file_count(), 1);
}

TEST(OutputFile, UnwritablePathsAreInputErrors) {
  const ScratchFolder folder;
  for (const std::string& path : {folder.path("none/a"), folder.path(""), std::string()}) {
    EXPECT_TRUE(mentions(error_of([&] { io::require_writable(path); }), "cannot be written"));
  }
}

}  // namespace
}  // namespace loxia::test
