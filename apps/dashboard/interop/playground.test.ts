import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pack } from 'msgpackr';
import { expect, it, onTestFinished } from 'vitest';
import { serve, useBrowser } from './support.js';

const newPage = useBrowser();

async function open(options = {}) {
  const page = await newPage(options);
  await page.goto(await serve('dist'));
  await page.getByText('telemetry.bin: 1,000 rows').waitFor();
  return page;
}

const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const texts = (page, selector) => eventually(() => page.locator(selector).allTextContents());
const text = (page, selector) => eventually(() => page.textContent(selector));
const choose = (page, name, bytes) => page.setInputFiles('#files', { name, mimeType: '', buffer: Buffer.from(bytes) });

async function download(page, format) {
  await page.getByLabel('Format to download').selectOption(format);
  const [file] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download' }).click(),
  ]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

it('shows a sample at once, without isolation, and lights up the field of a byte', async () => {
  const page = await open();
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  await page.click('#bytes [data-cell="25"]');
  await text(page, '#place').toBe('Byte 25: row 1, Tick.');
  await texts(page, '#bytes .lit').toEqual(['e9', '03', '00', '00']);
  await texts(page, '#rows .lit').toEqual(['1001']);
  await texts(page, '#layout tr.lit > *').toEqual(['Tick', 'u32', '0', '4']);
  await page.click('#bytes [data-cell="6"]');
  await text(page, '#place').toBe('Byte 6: row 0, padding.');
  await texts(page, '#rows .lit').toEqual([]);
});

it('reads a pasted .proto and a dropped file, and makes no request for it', async () => {
  const page = await open();
  const requests = [];
  page.context().on('request', (request) => requests.push(request.url()));
  await page.getByRole('textbox', { name: 'Schema' }).fill('syntax = "proto3"; message Test { int32 a = 1; }');
  await text(page, '#summary').toContain('Drop a data file');
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([Uint8Array.of(0x08, 0x96, 0x01)], 'one.bin'));
    return transfer;
  });
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await page.locator('summary').click();
  await page.getByLabel('The file is one message').check();
  await texts(page, '#rows td').toEqual(['150']);
  await page.click('#rows td');
  await texts(page, '#bytes .lit').toEqual(['08', '96', '01']);
  expect(requests).toEqual([]);
});

it('reads a UTF-16 source file with the options that an error asks for', async () => {
  const page = await open();
  await choose(page, 'Flag.cs', Buffer.from('\ufeffstruct Flag { bool On; byte N; }', 'utf16le'));
  await text(page, '#problem').toContain('layout');
  await choose(page, 'flags.dat', [1, 7]);
  await page.locator('summary').click();
  await page.selectOption('[name=layout]', 'memory');
  await texts(page, '#rows td').toEqual(['true', '7']);
});

it('marks the byte of an error, and keeps the rows before it', async () => {
  const page = await open();
  await page.fill('#source', '[MessagePackObject] class S { [Key(0)] public byte N; }');
  await choose(page, 'bad.msgpack', [0x92, 0x91, 1, 0x91, 0xcd, 1, 0]);
  await text(page, '#problem').toMatch(/rows\[1\]\.N: 256 does not fit u8 \(byte 4\)/);
  await texts(page, '#bytes .fault').toEqual(['cd']);
  await texts(page, '#rows td').toEqual(['1']);
  await page.getByRole('button', { name: 'A damaged file' }).click();
  await text(page, '#summary').toMatch(/quotes.* before the error/);
  await texts(page, '#bytes .fault').toHaveLength(1);
  await page.fill('#source', 'struct S {');
  await texts(page, '#bytes .fault').toEqual([]);
  await text(page, '#problem').toContain('line 1');
});

it('keeps text as text, in the page and in a CSV', async () => {
  const page = await open();
  const markup = '<img src="data:,"><i>';
  await page.fill('#source', '[MessagePackObject(true)] class S { public string Note; }');
  await choose(page, `${markup}.msgpack`, pack([{ Note: markup }, { Note: '=1+1' }]));
  await texts(page, '#rows td').toEqual([markup, '=1+1']);
  await text(page, '#summary').toContain(markup);
  expect(await page.locator('img, i').count()).toBe(0);
  expect(String((await download(page, 'csv')).bytes)).toBe(`Note\n"<img src=""data:,""><i>"\n'=1+1\n`);
});

it.each(['arrow', 'parquet', 'protobuf'])('reads its own %s download', async (format) => {
  const page = await open();
  await texts(page, '#rows td').toContain('1010');
  const cells = await page.locator('#rows td').allTextContents();
  const { name, bytes } = await download(page, format);
  await choose(page, name, bytes);
  await text(page, '#summary').toContain(`${name}: 1,000 rows from`);
  await texts(page, '#rows td').toEqual(cells);
});

it('works by keyboard', async () => {
  const page = await open({ permissions: ['clipboard-read', 'clipboard-write'] });
  async function tabTo(selector, ...keys) {
    for (let presses = 0; presses < 30 && !(await page.locator(`${selector}:focus`).count()); presses++) {
      await page.keyboard.press('Tab');
    }
    for (const key of keys) await page.keyboard.press(key);
  }
  await tabTo('button:text-is("Protobuf")', 'Enter');
  await text(page, '#summary').toContain('flights.pb: 1,000 rows');
  await tabTo('#rows', 'ArrowDown', 'ArrowRight');
  await texts(page, '#bytes .lit').toEqual(['12', '03', '43', '44', '47']);
  await tabTo('#offset', '2', 'Enter');
  await text(page, '#place').toBe('Byte 2: row 0, number.');
  await tabTo('#bytes', 'ArrowLeft');
  await text(page, '#place').toContain('Byte 1: no field');
  await page.keyboard.press('End');
  await text(page, '#place').toContain('row 999');
  await tabTo('#copy', 'Enter');
  await text(page, '#copied').toBe('Copied.');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain('export const FlightCodec');
});

it('draws rows and progress while it reads 100 MB, and reaches the last row', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'playground-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(
    join(folder, 'large.bin'),
    new Uint32Array(25_000_000).map((_, index) => index),
  );
  const page = await open();
  await page.fill('#source', 'struct Pair { uint Even; uint Odd; }');
  await text(page, '#summary').toContain('Drop a data file');
  await page.evaluate(() => {
    const bar = document.querySelector('progress');
    globalThis.painted = new Set();
    (function watch() {
      if (!bar.hidden && document.querySelector('#rows td')) globalThis.painted.add(bar.position);
      requestAnimationFrame(watch);
    })();
  });
  await page.setInputFiles('#files', join(folder, 'large.bin'));
  await text(page, '#summary').toBe('large.bin: 12,500,000 rows from 100,000,000 bytes');
  // Frames were drawn, with rows in them, at several stages of the read.
  expect(await page.evaluate(() => globalThis.painted.size)).toBeGreaterThan(3);

  await page.locator('#rows').evaluate((grid) => (grid.scrollTop = grid.scrollHeight));
  await texts(page, '#rows tr:last-child > *').toEqual(['12499999', '24999998', '24999999']);
  await page.hover('#rows');
  await page.mouse.wheel(0, -48);
  await text(page, '#rows tr:last-child th').toBe('12499997');
  await page.press('#bytes', 'End');
  await text(page, '#place').toBe('Byte 99999999: row 12499999, Odd.');
  expect(await page.locator('td').count()).toBeLessThan(300);
});

it('fits on a phone', async () => {
  const page = await open({ viewport: { width: 360, height: 740 } });
  await page.locator('summary').click();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

it('links to the benchmarks and back with the theme, and passes on a link to one of their views', async () => {
  const page = await open();
  await page.getByLabel('Theme').selectOption('dark');
  await page.getByRole('link', { name: 'Benchmarks' }).click();
  await page.waitForSelector('.cards');
  await page.getByRole('link', { name: 'Playground' }).click();
  await page.waitForURL('**/site/?theme=dark');
  await page.goto(page.url().replace('theme=dark', 'view=suites'), { waitUntil: 'commit' });
  await text(page, 'nav [aria-current]').toBe('Suites');
});
