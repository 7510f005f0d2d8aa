#pragma once

#include <interfaces/highs_c_api.h>

#include <span>

#include "linalg/sparse_rows.hpp"

namespace loxia {

/// Owns one silent, single-threaded HiGHS instance. Only the C API is used, as it works with any
/// build of HiGHS. A call that HiGHS refuses throws `std::runtime_error`.
class HighsHandle {
 public:
  HighsHandle();
  ~HighsHandle();
  HighsHandle(const HighsHandle&) = delete;
  HighsHandle& operator=(const HighsHandle&) = delete;

  void* get() const { return highs_; }

  void set_bool(const char* option, bool value);
  void set_int(const char* option, int value);
  void set_double(const char* option, double value);
  void set_string(const char* option, const char* value);

  void add_columns(std::span<const double> costs, std::span<const double> lower,
                   std::span<const double> upper);
  void add_rows(const SparseRows& rows, std::span<const double> lower,
                std::span<const double> upper);

  /// Solves, and returns the model status; `kHighsModelStatusSolveError` after an error.
  HighsInt run();

  /// Throws if `status`, the result of the call named `what`, is an error.
  static void require(HighsInt status, const char* what);

 private:
  void* highs_;
  bool has_run_ = false;
};

}  // namespace loxia
