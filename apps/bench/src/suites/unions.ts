import { t } from '@byteloom/core';
import { DATA, type Row, type Source } from '../codecs/data.js';
import { CONTENDERS, WIRES } from '../codecs/registry.js';
import { faster, like, type Case, type Group } from '../plan.js';
import { assertSame } from '../same.js';

const Event = t.union({
  Departed: t.struct({ date: t.string, origin: t.string, destination: t.string }),
  Delayed: t.struct({ origin: t.string, delay: t.i16 }),
  Landed: t.struct({ destination: t.string, distance: t.u16 }),
});

type Pair = [key: number, member: Row];

/** The flight's distance picks the member, so that their order has no pattern. */
function pairOf({ date, delay, distance, origin, destination }: Row): Pair {
  const key = (distance as number) % 3;
  return [
    key,
    [
      { date, origin, destination },
      { origin, delay },
      { destination, distance },
    ][key]!,
  ];
}

const rowOf = ([key, member]: Pair) =>
  Object.fromEntries(Event.fields.map(({ name }, index) => [name, index === key ? member : null]));

/** A list of unions from MessagePack. The peers stop at its `[key, member]` pairs, which is less work. */
export function unionGroup(source: Source): Group {
  const [id, data] = ['msgpack/events/to-rows', { ...DATA['flights-20k'], schema: Event }];
  const pairs = async () => (await data.rows(source)).map(pairOf);
  const write = async () => [(await WIRES.msgpack())().writeOne!((await pairs()) as unknown as Row)];
  const input = async () => (await source.cached('msgpack-events', write))[0]!;

  function caseOf(name: 'byteloom' | 'msgpackr' | 'msgpack-js'): Case {
    const { label, role, load } = CONTENDERS[name];
    return {
      id: `${id}/${name}`,
      label,
      role,
      prepareInput: input,
      async open() {
        const [bytes, { toRows }] = [await input(), (await load('msgpack', 'events'))(data, source)];
        return {
          run: () => toRows!(bytes),
          items: 20_000,
          bytes: () => bytes.length,
          check: async (rows) => assertSame(rows, role === 'peer' ? await pairs() : (await pairs()).map(rowOf)),
        };
      },
    };
  }

  const peers = [caseOf('msgpackr'), caseOf('msgpack-js')];
  return {
    id,
    suite: 'msgpack',
    title: 'MessagePack to row objects: 20,000 events (a union of three records)',
    subject: caseOf('byteloom'),
    rivals: peers.map(like),
    targets: [faster(2, ...peers.map((peer) => peer.id))],
  };
}
