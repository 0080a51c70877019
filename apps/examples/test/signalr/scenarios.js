// What is asked of the probe hub, from Node, from Chromium and again from recorded frames. Each scenario is given
// `connect(change)`, which starts a typed connection; `change` may alter the hub's declaration first.
import { t } from '@byteloom/core';
import { Subject } from '@microsoft/signalr';

const BIG = 2n ** 53n + 1n;

/** As ProbeHub.QuoteAt. */
export const quoteAt = (n) => ({
  Id: BIG + BigInt(n),
  Symbol: `S${n % 7}`,
  Price: n + 0.5,
  Volume: 100 * n,
  Trend: n % 3,
  Time: new Date(1000 * n),
});
const quotes = (count) => Array.from({ length: count }, (_, n) => quoteAt(n));

export const failureOf = (promise) => promise.then(String, (error) => `failed: ${error.message}`);

/** Every item of a stream, and then its error if it has one. */
export const itemsOf = (stream) =>
  new Promise((resolve) => {
    const items = [];
    stream.subscribe({
      next: (item) => items.push(item),
      complete: () => resolve(items),
      error: (error) => resolve([...items, error.message]),
    });
  });

const nextCall = (connection, name) => new Promise((resolve) => connection.on(name, (...args) => resolve(args)));

/** A change to one method's declaration. */
const declare = (side, name, parts) => (hub) => ({
  ...hub,
  [side]: { ...hub[side], [name]: { ...hub[side][name], ...parts } },
});

const record = (fields) => t.hint(t.struct(fields), { msgpack: { layout: 'array' } });
const Short = record({ Id: t.i64, Symbol: t.string, Price: t.f64, Volume: t.i16 });
const Narrow = record({ Id: t.i64, Symbol: t.string, Price: t.f64, Volume: t.u8 });

const shape = (member) => ({ Circle: null, Square: null, Label: null, ...member });

/** `expected` gets `like`, which makes a matcher of a pattern. `plain` needs the default resolver. */
export const SCENARIOS = {
  'keeps 64-bit integers with no schema': {
    async run(connect) {
      const connection = await connect(() => ({}));
      const [id, symbol, , , , time] = await connection.invoke('Get', 2);
      return [await connection.invoke('Next', BIG), id, symbol, time, await connection.invoke('Get', -1)];
    },
    expected: () => [BIG + 1n, BIG + 2n, 'S2', new Date(2000), null],
  },

  'names and types results and arguments, in any case': {
    async run(connect) {
      const connection = await connect();
      return [
        await connection.invoke('gET', 4),
        await connection.invoke('Get', -1),
        await connection.invoke('Next', 1),
        await connection.invoke('describe', quoteAt(1)),
        await connection.invoke('NameOf', 2),
        await connection.invoke('Held', 3),
        await connection.invoke('Nothing'),
      ];
    },
    expected: () => [quoteAt(4), null, 2n, `${BIG + 1n} S1 1.5 Up 1970-01-01T00:00:01.0000000Z`, 'Down', 3, null],
  },

  'writes a plain class, with a Map in it': {
    plain: true,
    run: async (connect) => (await connect()).invoke('Annotate', { Text: 'é', Trend: 1, Counts: new Map([[7, BIG]]) }),
    expected: () => ({ Text: 'é!', Trend: 1, Counts: new Map([[7, BIG]]) }),
  },

  'reads a list as rows and as a table': {
    async run(connect) {
      const rows = await (await connect()).invoke('Many', 12);
      const connection = await connect(declare('server', 'Many', { result: { table: Short } }));
      return [rows, (await connection.invoke('Many', 12)).column('Id').values];
    },
    expected: () => [quotes(12), BigInt64Array.from(quotes(12), ({ Id }) => Id)],
  },

  'reads each argument of a call from the server on its own': {
    async run(connect) {
      const args = [t.string, { table: Short, columns: ['Volume'] }, t.any];
      const connection = await connect(declare('client', 'Batch', { args }));
      const [[title, table, again]] = await Promise.all([
        nextCall(connection, 'batch'),
        connection.send('PushBatch', 6),
      ]);
      return [title, table.column('Volume').values, again.map(([id]) => id)];
    },
    expected: () => ['batch', Int16Array.of(0, 100, 200, 300, 400, 500), quotes(6).map(({ Id }) => Id)],
  },

  'streams from the server, and cancels': {
    async run(connect) {
      const connection = await connect();
      const items = await itemsOf(connection.stream('Watch', 3));
      const cancelled = nextCall(connection, 'Tick');
      const subscription = connection.stream('Endless').subscribe({
        next: (item) => (items.push(item), subscription.dispose()),
      });
      return [await cancelled, items];
    },
    expected: () => [[quoteAt(99)], [...quotes(3), -(2n ** 63n)]],
  },

  'streams to the server, also two streams at once': {
    async run(connect) {
      const connection = await connect();
      const [upload, names, trends] = [new Subject(), new Subject(), new Subject()];
      const total = connection.invoke('Total', BIG, upload);
      for (const quote of quotes(4)) upload.next(quote);
      upload.complete();
      await total;
      const zipped = connection.invoke('Zip', names, trends);
      names.next('ACME');
      trends.next(1);
      return [await total, await zipped];
    },
    expected: () => [BIG + 600n, 'ACME Up'],
  },

  'answers the server': {
    async run(connect) {
      const connection = await connect();
      connection.on('Question', ({ Id }) => Id + 10n);
      return connection.invoke('AskBack', 1);
    },
    expected: () => `${BIG + 11n}`,
  },

  "passes on the server's error": {
    run: async (connect) => failureOf((await connect()).invoke('Fail')),
    expected: (like) => like(/^failed: .*The market is closed/),
  },

  'reads unions in a list, and alone where only one member fits': {
    async run(connect) {
      const connection = await connect();
      return [
        await connection.invoke('Shapes', [{ Square: { Side: 2 } }, { Label: { Text: 'a' } }]),
        await connection.invoke('Shape', { Label: { Text: 'a'.repeat(80) } }),
        await connection.invoke('Shape', null),
        await failureOf(connection.invoke('Shape', { Square: { Side: 2 } })),
      ];
    },
    expected: (like) => [
      [shape({ Square: { Side: 2 } }), shape({ Label: { Text: 'a' } })],
      shape({ Label: { Text: 'a'.repeat(80) } }),
      null,
      like(/^failed: Shape\.result: the value may be Circle or Square/),
    ],
  },

  'fails only the call or the stream whose value does not fit': {
    async run(connect) {
      const narrow = (name) => declare('server', name, { result: Narrow });
      const connection = await connect((hub) => narrow('Get')(narrow('Watch')(hub)));
      return [
        await failureOf(connection.invoke('Get', 3)),
        await failureOf(connection.invoke('Get', 'three')),
        (await connection.invoke('Get', 2)).Volume,
        (await itemsOf(connection.stream('Watch', 4))).map((item) => item.Volume ?? item),
      ];
    },
    expected: (like) => [
      like(/^failed: Get\.result\.Volume: 300 /),
      like(/^failed: Get\.args\[0\]: /),
      200,
      [0, 100, 200, like(/^Watch\.result\.Volume: 300 /)],
    ],
  },

  'tells the server of a call, a result or an item that does not fit': {
    async run(connect) {
      const connection = await connect(declare('client', 'Question', { args: [Narrow] }));
      connection.on('Question', () => 'ten');
      const answers = [await connection.invoke('AskBack', 3), await connection.invoke('AskBack', 1)];
      const upload = new Subject();
      const total = failureOf(connection.invoke('Total', 0, upload));
      upload.next({ ...quoteAt(1), Volume: 0.5 });
      return [...answers, await total];
    },
    expected: (like) => [
      like(/^Question\.args\[0\]\.Volume: 300 /),
      like(/^Question\.result: /),
      like(/^failed: .*Total\.uploads\[0\]\.Volume: /),
    ],
  },
};

/** Runs a scenario on connections from `open(hub)`, and stops them. */
export async function play(name, hub, open) {
  const connections = [];
  try {
    return await SCENARIOS[name].run(async (change = (same) => same) => {
      connections.push(open(change(hub)));
      await connections.at(-1).start();
      return connections.at(-1);
    });
  } finally {
    for (const connection of connections) await connection.stop();
  }
}
