import { t, type Infer } from '@byteloom/core';
import type { Row } from '../data.js';
import { NESTED } from './messages.js';

const Event = t.nullable(t.struct({ time: t.f64 }));
const Stop = t.struct({ id: t.string, arrival: Event, departure: Event });
const Trip = t.struct({ id: t.string, day: t.string, route: t.string });
export const Entity = t.struct({ id: t.string, update: t.nullable(t.struct({ trip: Trip, stops: t.list(Stop) })) });

/** Thirty polls of the transit feed. */
export const entities = () =>
  Array.from({ length: 30 }, NESTED.transit.value).flatMap(({ entities }) => entities as Infer<typeof Entity>[]);

/** A row for each stop, as a program without `flatten` would make them. */
export function stopsByLoop(rows: Infer<typeof Entity>[]): Row[] {
  const stops = [];
  for (const { id, update } of rows) {
    if (!update) continue;
    const { trip } = update;
    for (const stop of update.stops) {
      stops.push({
        id,
        'update.trip.id': trip.id,
        'update.trip.day': trip.day,
        'update.trip.route': trip.route,
        'update.stops.id': stop.id,
        'update.stops.arrival.time': stop.arrival?.time ?? null,
        'update.stops.departure.time': stop.departure?.time ?? null,
      });
    }
  }
  return stops;
}
