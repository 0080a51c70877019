import koffi from 'koffi';

koffi.proto('bool Visit(size_t index, void *context)');

/** The functions of delays.h from their prototypes alone. Nothing checks `count` against the arrays. */
export function bindLibrary(path: string) {
  const library = koffi.load(path);
  return {
    markLate: library.func('size_t mark_late(void *flights, size_t count, int16_t minutes)'),
    eachLate: library.func('void each_late(const void *flights, size_t count, Visit *visit, void *context)'),
    delayPerMile: library.func(
      'void delay_per_mile(double *out, const int16_t *delay, const uint16_t *distance, size_t count)',
    ),
  };
}
