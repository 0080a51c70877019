/* Checks on what JavaScript passes. Each returns false with an exception pending. */
#ifndef ARGUMENTS_H
#define ARGUMENTS_H

#define NAPI_VERSION 8
#include <node_api.h>

#include "delays.h"

typedef struct {
  void *data;
  size_t length;
  bool shared;
} Array;

static bool refuse(napi_env env, const char *message) {
  napi_throw_type_error(env, "argument", message);
  return false;
}

/* Makes sure that a failed Node-API call leaves an exception, which not all of them do. */
static bool ok(napi_env env, napi_status status) {
  bool pending = false;
  if (status == napi_ok) return true;
  napi_is_exception_pending(env, &pending);
  if (!pending) napi_throw_error(env, NULL, "a Node-API call failed");
  return false;
}

/* A TypedArray that lost its memory reports a length of zero; only its methods tell it from an empty one. */
static bool check_attached(napi_env env, napi_value value) {
  napi_value at, ignored;
  if (!ok(env, napi_get_named_property(env, value, "at", &at))) return false;
  if (napi_call_function(env, value, at, 0, NULL, NULL) == napi_ok) return true;
  napi_get_and_clear_last_exception(env, &ignored);
  napi_throw_error(env, "detached", "the memory was transferred, or a resize left the view out of bounds");
  return false;
}

/* The memory of a TypedArray, in place. `data` already includes its byteOffset. */
static bool get_array(napi_env env, napi_value value, napi_typedarray_type wanted, const char *expected, Array *array) {
  napi_typedarray_type type;
  napi_value buffer;
  bool ordinary;
  if (napi_get_typedarray_info(env, value, &type, &array->length, &array->data, &buffer, NULL) != napi_ok ||
      type != wanted) {
    return refuse(env, expected);
  }
  if (!ok(env, napi_is_arraybuffer(env, buffer, &ordinary))) return false;
  array->shared = !ordinary;
  return array->length > 0 || check_attached(env, value);
}

/* A Uint8Array as an array of Flight. The length counts flights. */
static bool get_flights(napi_env env, napi_value value, Array *array) {
  if (!get_array(env, value, napi_uint8_array, "flights must be a Uint8Array", array)) return false;
  if (array->length % sizeof(Flight) != 0) return refuse(env, "flights must hold a whole number of Flight structs");
  if (array->length > 0 && (uintptr_t)array->data % _Alignof(Flight) != 0) {
    return refuse(env, "flights is not aligned for Flight; copy it with new Uint8Array(flights)");
  }
  array->length /= sizeof(Flight);
  return true;
}

/* Read as a double, since napi_get_value_int32 would wrap a large number and cut a fraction. */
static bool get_minutes(napi_env env, napi_value value, int16_t *minutes) {
  double number;
  if (napi_get_value_double(env, value, &number) != napi_ok || !(number >= INT16_MIN && number <= INT16_MAX) ||
      number != (int16_t)number) {
    return refuse(env, "minutes must be a whole number from -32768 to 32767");
  }
  *minutes = (int16_t)number;
  return true;
}

#endif
