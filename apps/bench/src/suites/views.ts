import type { Infer } from '@byteloom/core';
import { inputOf } from '../codecs/cases.js';
import type { InPlace } from '../codecs/contenders/hand-telemetry.js';
import { DATA, type Source, type Telemetry } from '../codecs/data.js';
import { like, within, type Case, type Group } from '../plan.js';
import { assertSame } from '../same.js';

type Packet = Infer<typeof Telemetry>;

const CONTENDERS = {
  byteloom: { label: 'Byteloom', role: 'byteloom', load: () => import('../codecs/contenders/byteloom-csharp.js') },
  'hand-written': {
    label: 'hand-written loop',
    role: 'native',
    load: () => import('../codecs/contenders/hand-telemetry.js'),
  },
} as const;

const EXPECTED = {
  read: (packets: Packet[]) =>
    packets.reduce((sum, p) => sum + (p.sequence + p.latitude + p.altitude + p.rpm2 + p.temp1 + p.charge), 0),
  write: (packets: Packet[]) =>
    packets.map((packet, i) => ({ ...packet, sequence: i, time: i / 8, voltage: packet.current, checksum: i })),
};

export function viewGroups(source: Source): Group[] {
  const input = inputOf(source, 'csharp', 'telemetry');

  function viewCase(job: keyof InPlace, name: keyof typeof CONTENDERS): Case {
    const { label, role, load } = CONTENDERS[name];
    return {
      id: `csharp/telemetry/view-${job}/${name}`,
      label,
      role,
      prepareInput: input.bytes,
      async open() {
        const [bytes, operation] = [await input.bytes(), (await load()).inPlace()[job]];
        return {
          run: () => operation(bytes),
          items: (await input.rows()).length,
          bytes: () => bytes.length,
          async check(result) {
            const found = job === 'read' ? result : (await input.wire()).read(bytes);
            assertSame(found, EXPECTED[job]((await input.rows()) as Packet[]));
          },
        };
      },
    };
  }

  return (['read', 'write'] as const).map((job) => ({
    id: `csharp/telemetry/view-${job}`,
    suite: 'csharp',
    title: `C# structs, ${job === 'read' ? 'reading' : 'writing'} fields in place: ${DATA.telemetry.about}`,
    subject: viewCase(job, 'byteloom'),
    rivals: [like(viewCase(job, 'hand-written'))],
    // A view checks each index and each value that it writes, and the loop checks neither.
    targets: [within(1.25, viewCase(job, 'hand-written').id)],
  }));
}
