import { h, note, table } from '../dom.js';
import type { Answer } from './client.js';

/** A record's fields, with their offsets and the padding between them where the format fixes those. */
export function layoutView({ fields, layout }: Answer<'open'>, lit: string[]): HTMLElement[] {
  const types = new Map(fields.map(({ name, type }) => [name, type]));
  const listing = (headings: string[], rows: string[][]) => {
    const element = table([headings, ...rows], 'Fields');
    element.querySelectorAll('tbody tr').forEach((row, at) => row.classList.toggle('lit', lit.includes(rows[at]![0]!)));
    return element;
  };
  if (!layout) return [note('In this format, fields have no fixed offsets.'), listing(['Field', 'Type'], [...types])];

  const parts = [...layout.fields, ...layout.padding.map((span) => ({ ...span, name: '' }))];
  parts.sort((a, b) => a.offset - b.offset);
  const blocks = parts.map(({ name, offset, size }) => {
    const style = `left: ${(100 * offset) / layout.size}%; width: ${(100 * size) / layout.size}%`;
    return h('span', { style, title: name, class: name ? (lit.includes(name) ? 'lit' : '') : 'padding' }, name);
  });
  return [
    note(`${layout.size} bytes, aligned to ${layout.align}.`),
    h('div', { class: 'struct', 'aria-hidden': 'true' }, ...blocks),
    listing(
      ['Field', 'Type', 'Offset', 'Size'],
      parts.map(({ name, offset, size }) => [name || '(padding)', types.get(name) ?? '', `${offset}`, `${size}`]),
    ),
  ];
}
