#pragma once

#include <exception>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "loxia/error.hpp"
#include "loxia/loxia.h"
#include "loxia/solve.hpp"

struct loxia_model {
  loxia::Model problem;
  loxia::Options options;
  loxia::Hooks hooks;
  bool busy = false;  ///< A call that runs callbacks is under way.
  std::string error;
  std::string option_value;
};

struct loxia_result {
  loxia::Result answer;
  std::string status_name;
};

struct loxia_lazy_rows {
  std::vector<loxia::Row> rows;
  std::exception_ptr failure;
};

namespace loxia::c_api {

struct CallbackFailed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Returns the code of the exception being handled, and sets `message`.
int current_error(std::string& message) noexcept;

/// Runs `action`, which only reads the model, and turns an exception into a code and a message.
template <class Action>
int guarded(loxia_model* model, const Action& action) noexcept {
  if (model == nullptr) return LOXIA_ERROR_INPUT;
  try {
    action();
    return LOXIA_OK;
  } catch (...) {
    return current_error(model->error);
  }
}

/// As `guarded`, for an action that changes the model or runs callbacks. These cannot nest.
template <class Action>
int exclusive(loxia_model* model, const Action& action) noexcept {
  if (model != nullptr && model->busy) {
    return guarded(model, [] { throw InputError("a callback cannot change or solve its model"); });
  }
  if (model != nullptr) model->busy = true;
  const int code = guarded(model, action);
  if (model != nullptr) model->busy = false;
  return code;
}

/// Each throws `InputError`, with the name of the argument, for NULL or a negative count.
void require_pointer(const void* pointer, std::string_view name);
void require_array(const void* array, int count, std::string_view name);

template <class T>
std::span<const T> array_of(const T* array, int count, std::string_view name) {
  require_array(array, count, name);
  return {array, static_cast<std::size_t>(count)};
}

inline std::string text_of(const char* text, std::string_view name) {
  require_pointer(text, name);
  return text;
}

std::vector<Term> terms_of(int count, const int* variables, const double* coefficients);

}  // namespace loxia::c_api
