import { $, h } from '../dom.js';
import { call, type Answer } from './client.js';
import { Grid } from './grid.js';
import { layoutView } from './layout.js';
import type { Place } from './worker/byte-map.js';

const HINT = 'Pick a byte to light up its field, or a cell to find its bytes.';
const [rowGrid, byteGrid] = [new Grid($('#rows')), new Grid($('#bytes'))];
const narrow = matchMedia('(max-width: 640px)');

let file = new Blob();
let record: Answer<'open'> | undefined;
let place: Place | null | undefined;
let faultAt: number | undefined;
let picks = 0;

const hex = (value: number) => value.toString(16).padStart(2, '0');
const heading = (role: 'row' | 'column', text: string) => h('th', { role: `${role}header`, title: text }, text);

function light(found: typeof place, text: string): void {
  place = found;
  $('#place').textContent = text;
  $('#layout').replaceChildren(...(record ? layoutView(record, place?.fields ?? []) : []));
  void rowGrid.draw();
  void byteGrid.draw();
}

function describe(found: typeof place): string {
  if (found === null) return 'fields are traced only in fixed C# layouts, MessagePack and protobuf';
  if (!found) return 'no field. It is outside the rows that were read, or in data whose fields cannot be traced';
  if (found.fields.length > 0) return `row ${found.row}, ${found.fields.join(' and ')}`;
  return `row ${found.row}, ${record?.layout ? 'padding' : 'no field. It is a header, or cannot be traced to the schema'}`;
}

/** Lights up the field that holds a byte. */
export async function pickByte(offset: number): Promise<void> {
  if (!(offset < file.size)) return light(undefined, `There is no byte ${offset}: the file has ${file.size}.`);
  void byteGrid.reveal(offset);
  const turn = ++picks;
  const found = record && (await call('locate', offset));
  if (turn !== picks) return;
  light(found, `Byte ${offset}: ${describe(found)}.`);
  if (!found) return;
  const column = record!.fields.findIndex(({ name }) => found.fields.includes(name));
  void rowGrid.reveal(found.row * record!.fields.length + Math.max(column, 0));
}

async function pickCell(row: number, field: string): Promise<void> {
  const turn = ++picks;
  const found = await call('locate', { row, field });
  if (turn !== picks) return;
  const bytes = found
    ? `bytes ${found.start} to ${found.end - 1}`
    : found === null
      ? describe(found)
      : 'no bytes found';
  light(found ?? { row, fields: [field], start: 0, end: 0 }, `Row ${row}, ${field}: ${bytes}.`);
  if (found) void byteGrid.reveal(found.start);
}

function byteCell(byte: number | undefined, offset: number): HTMLElement {
  const isLit = place && place.start <= offset && offset < place.end;
  return h('td', { class: offset === faultAt ? 'fault' : isLit ? 'lit' : '' }, byte === undefined ? '··' : hex(byte));
}

function showBytes(): void {
  const columns = narrow.matches ? 8 : 16;
  // Input that ends too soon is at fault after its last byte, which gets a cell of its own.
  const cellCount = file.size + Number(faultAt === file.size);
  byteGrid.show({
    columns,
    cellCount,
    headings: ['Byte', ...Array.from({ length: columns }, (_, at) => `${at}`.padStart(2, '0')), 'Text'].map((text) =>
      heading('column', text),
    ),
    async lines(start, end) {
      const bytes = new Uint8Array(await file.slice(start * columns, end * columns).arrayBuffer());
      return Array.from({ length: end - start }, (_, line) => {
        const [own, offset] = [bytes.subarray(line * columns, (line + 1) * columns), (start + line) * columns];
        const cells = Array.from({ length: Math.min(columns, cellCount - offset) }, (_, at) =>
          byteCell(own[at], offset + at),
        );
        const text = String.fromCharCode(...own).replace(/[^ -~]/g, '·');
        const gap = cells.length < columns ? [h('th', { colspan: String(columns - cells.length) })] : [];
        return [heading('row', String(offset)), ...cells, ...gap, h('th', {}, text)];
      });
    },
    onPick: pickByte,
  });
}
narrow.onchange = showBytes;

/** Starts again with a file, of which nothing is known yet. */
export function showFile(data: Blob): void {
  [file, record, faultAt] = [data, undefined, undefined];
  rowGrid.show();
  byteGrid.show();
  light(undefined, HINT);
  showBytes();
}

export function showRecord(opened: Answer<'open'>): void {
  record = opened;
  light(undefined, HINT);
  showRows(0);
}

/** Makes the table as long as what has been read. */
export function showRows(rowCount: number): void {
  const names = record!.fields.map(({ name }) => name);
  const cell = (text: string | null, row: number, column: number) => {
    const isLit = place?.row === row && place.fields.includes(names[column]!);
    return h(
      'td',
      { class: `${isLit ? 'lit' : ''} ${text === null ? 'null' : ''}`, title: text ?? '' },
      text ?? 'null',
    );
  };
  rowGrid.show({
    columns: names.length,
    cellCount: rowCount * names.length,
    headings: ['Row', ...names].map((name) => heading('column', name)),
    lines: async (start, end) =>
      (await call('rows', start, end)).map((texts, line) => [
        heading('row', String(start + line)),
        ...texts.map((text, column) => cell(text, start + line, column)),
      ]),
    onPick: (at) => pickCell(Math.floor(at / names.length), names[at % names.length]!),
  });
}

/** Marks the byte that an error names. */
export function showFault(offset: number): void {
  faultAt = offset;
  showBytes();
  void byteGrid.reveal(offset);
}
