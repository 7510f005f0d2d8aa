#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "command_line.hpp"
#include "io/reading.hpp"
#include "io/samples.hpp"
#include "support/scratch_folder.hpp"

namespace loxia::test {
namespace {

// A program that hangs is killed after this long, so that its test fails.
constexpr unsigned kHangSeconds = 60;
constexpr useconds_t kDrainMicroseconds = 50'000;

// The built program, solving what it gets on standard input.
class Program {
 public:
  explicit Program(const char* time_limit = "inf") {
    int ends[2] = {};
    EXPECT_EQ(pipe(ends), 0);
    const std::string result = folder_.path("result.json");
    process_ = fork();
    if (process_ == 0) {
      dup2(ends[0], STDIN_FILENO);
      close(ends[1]);
      alarm(kHangSeconds);
      execl(LOXIA_PROGRAM, "loxia", "solve", "-", "--quiet", "--time-limit", time_limit, "--json",
            result.c_str(), nullptr);
      _exit(cli::kExitFailure);
    }
    close(ends[0]);
    input_ = fdopen(ends[1], "w");
  }
  ~Program() { end_input(); }
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  void feed(std::string_view text) {
    EXPECT_EQ(std::fwrite(text.data(), 1, text.size(), input_), text.size());
    std::fflush(input_);
  }
  void end_input() {
    if (input_ != nullptr) std::fclose(input_);
    input_ = nullptr;
  }
  void send(int signal) const { kill(process_, signal); }
  int exit_code() const {
    int status = 0;
    waitpid(process_, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }
  std::string result() const { return file_content(folder_.path("result.json")); }

 private:
  ScratchFolder folder_;
  pid_t process_ = 0;
  std::FILE* input_ = nullptr;
};

TEST(Program, ReadsStandardInput) {
  Program program;
  program.feed(kMpsSample);
  program.end_input();
  EXPECT_EQ(program.exit_code(), cli::kExitSuccess);
  EXPECT_TRUE(mentions(program.result(), "\"status\": \"optimal\""));
}

TEST(Program, SignalsEndItInOrder) {
  for (const int signal : {SIGINT, SIGTERM}) {
    Program program;
    // More than a pipe holds, so the program is reading by the time this returns.
    program.feed(std::string(2'000'000, '\n'));
    usleep(kDrainMicroseconds);  // Lets the signal find it waiting for more.
    program.send(signal);
    EXPECT_EQ(program.exit_code(), cli::kExitInterrupted);
    EXPECT_TRUE(mentions(program.result(), "\"status\": \"interrupted\""));
  }
}

TEST(Program, TheTimeLimitCoversReading) {
  const Program program("0.1");
  EXPECT_EQ(program.exit_code(), cli::kExitSuccess);
  EXPECT_TRUE(mentions(program.result(), "\"status\": \"time_limit\""));
}

}  // namespace
}  // namespace loxia::test
