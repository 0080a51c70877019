import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const root = dirname(createRequire(import.meta.url).resolve('@mapbox/mvt-fixtures'));

export const tileProto = readFileSync(join(root, 'vector-tile-spec/2.1/vector_tile.proto'), 'utf8');

/** The real map tiles of each place. */
export const places = readdirSync(join(root, 'real-world'))
  .filter((place) => place !== 'compressed')
  .map((place) => {
    const folder = join(root, 'real-world', place);
    return { place, read: () => readdirSync(folder).map((name) => readFileSync(join(folder, name))) };
  });
