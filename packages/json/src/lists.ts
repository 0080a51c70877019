import { checkLength, checkList, checkVector, once } from '@byteloom/core/runtime';
import type { Parts } from './parts.js';
import { eachItem } from './read-any.js';
import { expectOpen } from './read-leaf.js';
import { OPEN_ARRAY } from './tokens.js';
import { writeArray } from './write-leaf.js';

/** Lists and vectors, as arrays. */
export const lists: Parts['lists'] = {
  decoder(type, child) {
    const item = once(() => child(type.item));
    return {
      kind: 'list',
      get children() {
        return [item()];
      },
      read(reader) {
        expectOpen(reader, OPEN_ARRAY);
        const items: unknown[] = [];
        checkLength(
          type,
          eachItem(reader, () => items.push(item().read(reader))),
        );
        return type.kind === 'vector' ? checkVector(type, items) : items;
      },
    };
  },

  encoder(type, child) {
    const item = once(() => child(type.item));
    return {
      kind: 'list',
      get children() {
        return [item()];
      },
      write(writer, value) {
        const items = checkList(type, value instanceof Set ? [...value] : value);
        writeArray(writer, items, (each) => item().write(writer, each));
      },
    };
  },
};
