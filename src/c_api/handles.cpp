#include "c_api/handles.hpp"

#include <new>
#include <system_error>

namespace loxia::c_api {
namespace {

int report(std::string& message, const char* text, int code) noexcept {
  try {
    message = text;
  } catch (const std::bad_alloc&) {
    message.clear();
  }
  return code;
}

}  // namespace

int current_error(std::string& message) noexcept {
  try {
    throw;
  } catch (const InputError& error) {
    return report(message, error.what(), LOXIA_ERROR_INPUT);
  } catch (const std::bad_alloc&) {
    return report(message, "out of memory", LOXIA_ERROR_MEMORY);
  } catch (const std::system_error& error) {
    return report(message, error.what(), LOXIA_ERROR_SYSTEM);
  } catch (const CallbackFailed& error) {
    return report(message, error.what(), LOXIA_ERROR_CALLBACK);
  } catch (const std::exception& error) {
    return report(message, error.what(), LOXIA_ERROR_INTERNAL);
  } catch (...) {
    return report(message, "unknown exception", LOXIA_ERROR_INTERNAL);
  }
}

void require_pointer(const void* pointer, std::string_view name) {
  if (pointer == nullptr) throw InputError(std::string(name) + " is NULL");
}

void require_array(const void* array, int count, std::string_view name) {
  if (count < 0) throw InputError("the length of " + std::string(name) + " is negative");
  if (count > 0) require_pointer(array, name);
}

std::vector<Term> terms_of(int count, const int* variables, const double* coefficients) {
  require_array(variables, count, "variables");
  require_array(coefficients, count, "coefficients");
  std::vector<Term> terms(count);
  for (int k = 0; k < count; ++k) terms[k] = {variables[k], coefficients[k]};
  return terms;
}

}  // namespace loxia::c_api
