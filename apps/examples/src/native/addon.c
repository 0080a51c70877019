/* Node-API glue for delays.c: a plain call, a callback, and a promise from a background thread. */
#include <stdlib.h>

#include "arguments.h"

/* Missing arguments arrive as undefined. */
static bool get_arguments(napi_env env, napi_callback_info info, size_t count, napi_value *args) {
  return ok(env, napi_get_cb_info(env, info, &count, args, NULL, NULL));
}

static napi_value markLate(napi_env env, napi_callback_info info) {
  napi_value args[2], result;
  Array flights;
  int16_t minutes;
  if (!get_arguments(env, info, 2, args)) return NULL;
  if (!get_flights(env, args[0], &flights) || !get_minutes(env, args[1], &minutes)) return NULL;
  size_t late = mark_late(flights.data, flights.length, minutes);
  return ok(env, napi_create_double(env, (double)late, &result)) ? result : NULL;
}

typedef struct {
  napi_env env;
  napi_value bytes, callback;
  Array flights;
} Visitor;

static bool call_back(const Visitor *visitor, size_t index) {
  napi_env env = visitor->env;
  napi_value receiver, argument;
  Array now;
  if (!ok(env, napi_get_undefined(env, &receiver))) return false;
  if (!ok(env, napi_create_double(env, (double)index, &argument))) return false;
  if (!ok(env, napi_call_function(env, receiver, visitor->callback, 1, &argument, NULL))) return false;
  /* The callback may have transferred or shrunk the buffer that the C loop is still reading. */
  if (!get_array(env, visitor->bytes, napi_uint8_array, "flights must be a Uint8Array", &now)) return false;
  if (now.data == visitor->flights.data && now.length / sizeof(Flight) >= visitor->flights.length) return true;
  napi_throw_error(env, "detached", "the callback shrank the memory that holds the flights");
  return false;
}

/* A scope for each call, or the handles of all calls would pile up until the loop ends. */
static bool visit(size_t index, void *context) {
  const Visitor *visitor = context;
  napi_handle_scope scope;
  if (!ok(visitor->env, napi_open_handle_scope(visitor->env, &scope))) return false;
  bool proceed = call_back(visitor, index);
  napi_close_handle_scope(visitor->env, scope);
  return proceed;
}

static napi_value eachLate(napi_env env, napi_callback_info info) {
  napi_value args[2];
  napi_valuetype type;
  Array flights;
  if (!get_arguments(env, info, 2, args) || !get_flights(env, args[0], &flights)) return NULL;
  if (!ok(env, napi_typeof(env, args[1], &type))) return NULL;
  if (type != napi_function) refuse(env, "visit must be a function");
  else each_late(flights.data, flights.length, visit, &(Visitor){env, args[0], args[1], flights});
  return NULL;
}

enum { OUT, DELAY, DISTANCE, COLUMNS };

typedef struct {
  Array columns[COLUMNS];
  /* These keep the arrays from being collected while the thread uses them. */
  napi_ref references[COLUMNS];
  napi_deferred deferred;
  napi_async_work work;
} Job;

static bool overlaps(Array out, Array input) {
  uintptr_t a = (uintptr_t)out.data, b = (uintptr_t)input.data;
  return a < b + input.length * sizeof(int16_t) && b < a + out.length * sizeof(double);
}

static bool hold_columns(napi_env env, napi_callback_info info, Job *job) {
  napi_value args[COLUMNS];
  Array *columns = job->columns;
  if (!get_arguments(env, info, COLUMNS, args) ||
      !get_array(env, args[OUT], napi_float64_array, "out must be a Float64Array", &columns[OUT]) ||
      !get_array(env, args[DELAY], napi_int16_array, "delay must be an Int16Array", &columns[DELAY]) ||
      !get_array(env, args[DISTANCE], napi_uint16_array, "distance must be a Uint16Array", &columns[DISTANCE])) {
    return false;
  }
  for (int k = 0; k < COLUMNS; k++) {
    if (columns[k].length != columns[OUT].length) return refuse(env, "the columns must have one length");
    /* A reference does not stop an ArrayBuffer from being transferred or shrunk. Shared memory allows neither. */
    if (!columns[k].shared) return refuse(env, "background work needs shared memory; use { shared: true } or toShared");
    if (k != OUT && overlaps(columns[OUT], columns[k])) return refuse(env, "out must not overlap delay or distance");
    if (!ok(env, napi_create_reference(env, args[k], 1, &job->references[k]))) return false;
  }
  return true;
}

/* On a thread of libuv's pool, where JavaScript values are out of bounds. */
static void run_job(napi_env env, void *data) {
  (void)env;
  const Array *columns = ((Job *)data)->columns;
  delay_per_mile(columns[OUT].data, columns[DELAY].data, columns[DISTANCE].data, columns[OUT].length);
}

/* Rejects with the pending exception if there is one, and frees the job either way. */
static void end_job(napi_env env, napi_status status, void *data) {
  Job *job = data;
  napi_value outcome;
  if (ok(env, status)) {
    if (napi_get_undefined(env, &outcome) == napi_ok) napi_resolve_deferred(env, job->deferred, outcome);
  } else if (napi_get_and_clear_last_exception(env, &outcome) == napi_ok) {
    napi_reject_deferred(env, job->deferred, outcome);
  }
  for (int k = 0; k < COLUMNS; k++) {
    if (job->references[k]) napi_delete_reference(env, job->references[k]);
  }
  if (job->work) napi_delete_async_work(env, job->work);
  free(job);
}

static napi_value delayPerMile(napi_env env, napi_callback_info info) {
  napi_value promise, name;
  Job *job = calloc(1, sizeof(Job));
  if (!ok(env, job ? napi_create_promise(env, &job->deferred, &promise) : napi_generic_failure)) {
    free(job);
    return NULL;
  }
  if (!hold_columns(env, info, job) || !ok(env, napi_create_string_utf8(env, "delayPerMile", NAPI_AUTO_LENGTH, &name)) ||
      !ok(env, napi_create_async_work(env, NULL, name, run_job, end_job, job, &job->work)) ||
      !ok(env, napi_queue_async_work(env, job->work))) {
    end_job(env, napi_pending_exception, job);
  }
  return promise;
}

/* It keeps no state, so every worker thread may load it. */
NAPI_MODULE_INIT() {
  const napi_property_descriptor functions[] = {
      {.utf8name = "markLate", .method = markLate, .attributes = napi_enumerable},
      {.utf8name = "eachLate", .method = eachLate, .attributes = napi_enumerable},
      {.utf8name = "delayPerMile", .method = delayPerMile, .attributes = napi_enumerable},
  };
  return ok(env, napi_define_properties(env, exports, sizeof functions / sizeof *functions, functions)) ? exports : NULL;
}
