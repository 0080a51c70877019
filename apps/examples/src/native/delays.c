/* Plain C that knows nothing of JavaScript. The addon and koffi both call it. */
#include "delays.h"

size_t mark_late(Flight *flights, size_t count, int16_t minutes) {
  size_t late = 0;
  for (size_t i = 0; i < count; i++) late += flights[i].late = flights[i].delay >= minutes;
  return late;
}

void each_late(const Flight *flights, size_t count, Visit *visit, void *context) {
  for (size_t i = 0; i < count; i++) {
    if (flights[i].late && !visit(i, context)) return;
  }
}

void delay_per_mile(double *out, const int16_t *delay, const uint16_t *distance, size_t count) {
  for (size_t i = 0; i < count; i++) out[i] = (double)delay[i] / distance[i];
}
