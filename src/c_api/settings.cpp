#include <cmath>
#include <new>

#include "c_api/handles.hpp"

using namespace loxia;
using namespace loxia::c_api;

namespace {

// The table's texts and the version are views of string literals, so they end in a null.
const char* option_text(int index, std::string_view OptionInfo::*field) noexcept {
  try {
    const std::span<const OptionInfo> table = option_table();
    return index >= 0 && index < std::ssize(table) ? (table[index].*field).data() : nullptr;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

// Sets `hook` to `adapter`, or clears it if the caller's callback is NULL.
template <class Hook, class Callback, class Adapter>
int set_hook(loxia_model* model, Hook Hooks::*hook, Callback callback, const Adapter& adapter) {
  return exclusive(model,
                   [&] { model->hooks.*hook = callback == nullptr ? Hook() : Hook(adapter); });
}

}  // namespace

const char* loxia_version() { return version().data(); }

int loxia_set_option(loxia_model* model, const char* name, const char* value) {
  return exclusive(model,
                   [&] { model->options.set(text_of(name, "name"), text_of(value, "value")); });
}

int loxia_get_option(loxia_model* model, const char* name, const char** value) {
  return guarded(model, [&] {
    require_pointer(value, "value");
    model->option_value = model->options.get(text_of(name, "name"));
    *value = model->option_value.c_str();
  });
}

const char* loxia_option_name(int index) { return option_text(index, &OptionInfo::name); }

const char* loxia_option_help(int index) { return option_text(index, &OptionInfo::help); }

int loxia_add_start(loxia_model* model, int count, const double* x) {
  return exclusive(model, [&] {
    const std::span<const double> start = array_of(x, count, "x");
    if (count != loxia_variable_count(model)) {
      throw InputError("the start has " + std::to_string(count) + " values, but the model has " +
                       std::to_string(loxia_variable_count(model)) + " variables");
    }
    model->hooks.starts.emplace_back(start.begin(), start.end());
  });
}

int loxia_clear_starts(loxia_model* model) {
  return exclusive(model, [&] { model->hooks.starts.clear(); });
}

int loxia_set_log_callback(loxia_model* model, loxia_log_callback callback, void* data) {
  return set_hook(model, &Hooks::log, callback,
                  [=](std::string_view line) { callback(data, std::string(line).c_str()); });
}

int loxia_set_stop_callback(loxia_model* model, loxia_stop_callback callback, void* data) {
  return set_hook(model, &Hooks::stop, callback, [=] { return callback(data) != 0; });
}

int loxia_set_progress_callback(loxia_model* model, loxia_progress_callback callback, void* data) {
  return set_hook(model, &Hooks::progress, callback, [=](const Progress& now) {
    callback(data, now.nodes, now.open_nodes, now.objective.value_or(NAN), now.bound.value_or(NAN),
             now.gap.value_or(NAN), now.seconds);
  });
}

int loxia_set_incumbent_callback(loxia_model* model, loxia_incumbent_callback callback,
                                 void* data) {
  return set_hook(model, &Hooks::incumbent, callback, [=](const Solution& best) {
    callback(data, best.objective, static_cast<int>(best.x.size()), best.x.data());
  });
}

int loxia_set_lazy_callback(loxia_model* model, loxia_lazy_callback callback, void* data) {
  return set_hook(model, &Hooks::lazy_rows, callback, [=](std::span<const double> x) {
    loxia_lazy_rows added;
    const int code = callback(data, static_cast<int>(x.size()), x.data(), &added);
    if (added.failure) std::rethrow_exception(added.failure);
    if (code != 0) throw CallbackFailed("the lazy callback returned " + std::to_string(code));
    return std::move(added.rows);
  });
}

int loxia_add_lazy_row(loxia_lazy_rows* rows, int count, const int* variables,
                       const double* coefficients, double lower, double upper) {
  if (rows == nullptr) return LOXIA_ERROR_INPUT;
  try {
    rows->rows.push_back({terms_of(count, variables, coefficients), lower, upper});
    return LOXIA_OK;
  } catch (...) {
    rows->failure = std::current_exception();
    std::string message;  // `loxia_solve` reports it.
    return current_error(message);
  }
}
