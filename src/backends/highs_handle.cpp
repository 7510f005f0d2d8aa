#include "backends/highs_handle.hpp"

#include <limits>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace loxia {
namespace {

// HiGHS drops smaller coefficients; this is the least value that it accepts for the option.
constexpr double kHighsSmallestCoefficient = 1e-12;

}  // namespace

HighsHandle::HighsHandle() : highs_(Highs_create()) {
  set_bool("output_flag", false);
  set_int("threads", 1);
  set_double("small_matrix_value", kHighsSmallestCoefficient);
  // Only infinity is infinite.
  for (const char* option : {"large_matrix_value", "infinite_bound", "infinite_cost"}) {
    set_double(option, std::numeric_limits<double>::infinity());
  }
}

HighsHandle::~HighsHandle() { Highs_destroy(highs_); }

void HighsHandle::require(HighsInt status, const char* what) {
  if (status == kHighsStatusError) throw std::runtime_error(std::string("HiGHS refused ") + what);
}

void HighsHandle::set_bool(const char* option, bool value) {
  require(Highs_setBoolOptionValue(highs_, option, value), option);
}

void HighsHandle::set_int(const char* option, int value) {
  require(Highs_setIntOptionValue(highs_, option, value), option);
}

void HighsHandle::set_double(const char* option, double value) {
  require(Highs_setDoubleOptionValue(highs_, option, value), option);
}

void HighsHandle::set_string(const char* option, const char* value) {
  require(Highs_setStringOptionValue(highs_, option, value), option);
}

void HighsHandle::add_columns(std::span<const double> costs, std::span<const double> lower,
                              std::span<const double> upper) {
  require(Highs_addCols(highs_, static_cast<HighsInt>(costs.size()), costs.data(), lower.data(),
                        upper.data(), 0, nullptr, nullptr, nullptr),
          "new columns");
}

void HighsHandle::add_rows(const SparseRows& rows, std::span<const double> lower,
                           std::span<const double> upper) {
  std::vector<HighsInt> start;
  std::vector<HighsInt> index;
  std::vector<double> value;
  for (int row = 0; row < rows.size(); ++row) {
    start.push_back(static_cast<HighsInt>(index.size()));
    for (const Entry& e : rows[row]) {
      index.push_back(e.index);
      value.push_back(e.value);
    }
  }
  require(Highs_addRows(highs_, rows.size(), lower.data(), upper.data(), rows.nonzeros(),
                        start.data(), index.data(), value.data()),
          "new rows");
}

HighsInt HighsHandle::run() {
  HighsInt status = Highs_run(highs_);
  // HiGHS keeps one scheduler per thread, and refuses to run if another user of the library has
  // started it with a different thread count. Zero threads accepts the scheduler as it is.
  if (!std::exchange(has_run_, true) && status == kHighsStatusError &&
      Highs_getModelStatus(highs_) == kHighsModelStatusNotset) {
    set_int("threads", 0);
    status = Highs_run(highs_);
  }
  return status == kHighsStatusError ? kHighsModelStatusSolveError : Highs_getModelStatus(highs_);
}

}  // namespace loxia
