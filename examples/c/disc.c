/* Maximizes 3 x + 2 y over the integer points of the disc of radius 4.5. */
#include <loxia/loxia.h>
#include <math.h>
#include <stdio.h>

static void print_line(void* stream, const char* line) { fprintf(stream, "%s\n", line); }

static int build(loxia_model* model) {
  /* The members of the cone are (4.5, x, y): the first has no terms, the others have one each. */
  const int starts[] = {0, 0, 1, 2};
  const int variables[] = {0, 1};
  const double coefficients[] = {1, 1};
  const double constants[] = {4.5, 0, 0};
  return loxia_set_sense(model, LOXIA_MAXIMIZE) ||
         loxia_add_variable(model, -INFINITY, INFINITY, 3, 1, "x") ||
         loxia_add_variable(model, -INFINITY, INFINITY, 2, 1, "y") ||
         loxia_add_cone(model, LOXIA_CONE_SECOND_ORDER, 3, starts, variables, coefficients,
                        constants, 0, NULL, "disc");
}

int main(void) {
  loxia_model* model = loxia_model_create();
  loxia_result* result = NULL;
  const int failed = build(model) || loxia_set_option(model, "time_limit", "60") ||
                     loxia_set_log_callback(model, print_line, stderr) ||
                     loxia_solve(model, &result);
  if (failed) {
    fprintf(stderr, "error: %s\n", loxia_model_error(model));
  } else {
    const double* x = loxia_result_x(result);
    printf("%s", loxia_result_status_name(result));
    if (x != NULL) printf(": %g at (%g, %g)", loxia_result_objective(result), x[0], x[1]);
    printf("\n");
  }
  loxia_result_free(result);
  loxia_model_free(model);
  return failed;
}
