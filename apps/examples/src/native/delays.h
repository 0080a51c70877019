#ifndef DELAYS_H
#define DELAYS_H

#include <stdbool.h>

#include "flight.h" /* printed from the schema at build time */

/* Sets `late` on each flight whose delay is `minutes` or more, clears it on the others, and counts the former. */
size_t mark_late(Flight *flights, size_t count, int16_t minutes);

/* Calls `visit` with the index of each flight marked late, until it returns false. */
typedef bool Visit(size_t index, void *context);
void each_late(const Flight *flights, size_t count, Visit *visit, void *context);

/* Writes the minutes of delay for each mile flown. */
void delay_per_mile(double *out, const int16_t *delay, const uint16_t *distance, size_t count);

#endif
