import { parquetMetadata, parquetReadObjects } from 'hyparquet';
import { describe, expect, it } from 'vitest';
import { workspace } from './support.js';

const bufferOf = (bytes: Uint8Array) => new Uint8Array(bytes).buffer;
const columnsOf = (bytes: Uint8Array) => parquetMetadata(bufferOf(bytes)).schema.slice(1);

describe('Parquet output', () => {
  it('has the scale of the finest decimal, however late it comes, also from a pipe', () => {
    const { exec, bytes } = workspace({ 'row.cs': 'public class Row { public decimal Price; }' });
    const line = 'convert - out.parquet --from csv -s row.cs --row-group-rows 2';
    expect(exec(line, 'Price\n1.5\n2\n3\n4\n0.00125\n').stderr).toBe('');
    expect(columnsOf(bytes('out.parquet'))[0]!.logical_type).toMatchObject({ type: 'DECIMAL', scale: 5 });
    const back = exec('convert - - --from parquet --to csv', bytes('out.parquet'));
    expect(back.stdout).toBe('Price\n1.50000\n2.00000\n3.00000\n4.00000\n0.00125\n');
  });

  it('has dates and times where text spells them, unless that is turned off', async () => {
    const { run, bytes } = workspace({ 'in.csv': 'day,at\n2024-03-04,2024-03-04T09:30:00Z\n' });
    await run('convert in.csv a.parquet');
    expect(await parquetReadObjects({ file: bufferOf(bytes('a.parquet')) })).toEqual([
      { day: new Date('2024-03-04'), at: new Date('2024-03-04T09:30:00Z') },
    ]);
    await run('convert in.csv b.parquet --no-infer-times');
    expect(columnsOf(bytes('b.parquet')).map(({ type }) => type)).toEqual(['BYTE_ARRAY', 'BYTE_ARRAY']);
  });

  it('has a DateOnly as a date', async () => {
    const source = '[MessagePackObject] public class Row { [Key(0)] public DateOnly Day; }';
    // MessagePack-CSharp writes the days since year 1, of which 1970 has 719,162.
    const { run, bytes } = workspace({ 'row.cs': source, 'in.msgpack': Buffer.from('9191ce000af93b', 'hex') });
    await run('convert in.msgpack out.parquet -s row.cs --no-single');
    expect(await parquetReadObjects({ file: bufferOf(bytes('out.parquet')) })).toEqual([
      { Day: new Date('1970-01-02') },
    ]);
  });
});
