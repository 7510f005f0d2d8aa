#include "support/long_work.hpp"

#include <utility>

namespace loxia {
namespace {

class OpenPoll {
 public:
  explicit OpenPoll(std::size_t& count) : count_(count) { ++count_; }
  ~OpenPoll() { --count_; }
  OpenPoll(const OpenPoll&) = delete;
  OpenPoll& operator=(const OpenPoll&) = delete;

 private:
  std::size_t& count_;
  WorkWatch hooks_obey_nothing_{nullptr};
};

}  // namespace

WorkWatch::WorkWatch(const Stop* stop, std::int64_t grace)
    : stop_(stop), grace_(grace), outer_(std::exchange(innermost_, this)) {}

WorkWatch::~WorkWatch() { innermost_ = outer_; }

void WorkWatch::poll() {
  const std::int64_t work = std::exchange(unpolled_, 0);
  const WorkWatch* watch = innermost_;
  if (watch == nullptr || watch->stop_ == nullptr) return;
  const OpenPoll open(open_polls_);
  if (watch->stop_->reached() && watch->stop_->add_overrun(work) > watch->grace_)
    throw WorkAbandoned();
}

void WorkWatch::poll_without_grace() {
  if (innermost_ == nullptr) return;
  const WorkWatch strict(innermost_->stop_);
  count(kWorkBetweenPolls);
}

}  // namespace loxia
