import type { WireReader } from '@byteloom/core/plugin';
import { ByteloomError, checkMap, once } from '@byteloom/core/runtime';
import type { Parts } from './parts.js';
import { eachEntry, eachItem, skipValue } from './read-any.js';
import { expectOpen } from './read-leaf.js';
import { OPEN_ARRAY, OPEN_OBJECT, peek, repeatedKey } from './tokens.js';
import { writeArray, writeObject } from './write-leaf.js';

/** Maps: objects if their keys have a text form, and otherwise arrays of pairs. */
export const maps: Parts['maps'] = {
  decoder(type, child, keyForm) {
    const sides = once(() => [child(type.key), child(type.value)] as const);

    function readPair(reader: WireReader): [unknown, unknown] {
      expectOpen(reader, OPEN_ARRAY);
      const pair: unknown[] = [];
      const count = eachItem(reader, (side) => pair.push((sides()[side]?.read ?? skipValue)(reader)));
      if (count === 2) return pair as [unknown, unknown];
      throw new ByteloomError('mismatch', `expected a key and a value, found ${count} items`);
    }

    return {
      kind: 'map',
      get children() {
        return sides();
      },
      read(reader) {
        const entries = new Map<unknown, unknown>();
        function add(key: unknown, value: unknown) {
          if (entries.has(key)) throw repeatedKey(key, reader);
          entries.set(key, value);
        }
        if (keyForm && peek(reader) !== OPEN_ARRAY) {
          expectOpen(reader, OPEN_OBJECT);
          eachEntry(reader, (key) => add(keyForm.parse(key), sides()[1].read(reader)));
        } else {
          expectOpen(reader, OPEN_ARRAY);
          eachItem(reader, () => add(...readPair(reader)));
        }
        return entries;
      },
    };
  },

  encoder(type, child, keyForm) {
    const sides = once(() => [child(type.key), child(type.value)] as const);
    return {
      kind: 'map',
      get children() {
        return sides();
      },
      write(writer, value) {
        const pairs = [...checkMap(value)];
        if (keyForm) {
          const entries = pairs.map(([key, item]) => [keyForm.format(key), item] as const);
          return writeObject(writer, entries, (item) => sides()[1].write(writer, item));
        }
        writeArray(writer, pairs, (pair) =>
          writeArray(writer, pair as unknown[], (item, side) => sides()[side]!.write(writer, item)),
        );
      },
    };
  },
};
