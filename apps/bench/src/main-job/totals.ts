/** One airport's part of the answer. */
export interface Delay {
  airport: string;
  flights: number;
  meanDelay: number;
}

/** The plain way to the answer: a Map, and one flight at a time. */
export class Totals {
  readonly #byAirport = new Map<string, { flights: number; minutes: number }>();

  add(origin: string, delay: number): void {
    let total = this.#byAirport.get(origin);
    if (!total) this.#byAirport.set(origin, (total = { flights: 0, minutes: 0 }));
    total.flights++;
    total.minutes += delay;
  }

  /** The worst first. */
  ranked(): Delay[] {
    const delays = Array.from(this.#byAirport, ([airport, total]) => {
      return { airport, flights: total.flights, meanDelay: total.minutes / total.flights };
    });
    return delays.sort((a, b) => b.meanDelay - a.meanDelay || a.airport.localeCompare(b.airport));
  }
}
