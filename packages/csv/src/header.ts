// Which row is the header, and which of its cells is which field.
import { ByteloomError } from '@byteloom/core';
import { describe } from '@byteloom/core/plugin';
import type { Cell } from './cells.js';
import { judgeRow } from './first-row.js';
import { marksOf } from './numbers.js';
import type { Sample, SampleRow } from './sample.js';

/** A distinct name for each cell of a header: `column3` for an empty one, and `id_2` for a second `id`. */
export function namesOf(cells: readonly Cell[]): string[] {
  const given = cells.map((cell, index) => cell?.trim() || `column${index + 1}`);
  const taken = new Set(given);
  const repeats = new Map<string, number>();
  // A name that needs no trimming keeps it, as `matchFields` looks for exact names first.
  const isExact = (index: number) => Number(cells[index] === given[index]);
  for (const index of [...given.keys()].sort((a, b) => isExact(b) - isExact(a))) {
    const name = given[index]!;
    let count = (repeats.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name}_${count}`)) count++;
    repeats.set(name, count);
    if (count > 1) taken.add((given[index] = `${name}_${count}`));
  }
  return given;
}

const fold = (name: string) => name.trim().normalize().toLowerCase();

/** For each field, the index of its cell or -1. An exact name wins over one in another letter case. */
export function matchFields(cells: readonly Cell[], fields: readonly string[]): number[] {
  const names = namesOf(cells);
  const places = fields.map(() => -1);
  const used = new Set<number>();
  for (const [spelled, key] of [
    [cells, String],
    [names, String],
    [names.map(fold), fold],
  ] as const) {
    const indexes = new Map<Cell, number>();
    for (let index = spelled.length - 1; index >= 0; index--) if (!used.has(index)) indexes.set(spelled[index]!, index);
    fields.forEach((field, k) => {
      const index = indexes.get(key(field));
      if (places[k]! >= 0 || index === undefined || used.has(index)) return;
      used.add((places[k] = index));
    });
  }
  return places;
}

/** Refuses a header in which a field's name stands again, on a column that no other field takes. */
export function checkRepeats(cells: readonly Cell[], places: readonly number[], offset: number): void {
  const used = new Set(places);
  const taken = new Set(places.map((place) => cells[place]?.trim()));
  const twin = cells.find((cell, index) => !used.has(index) && cell?.trim() && taken.has(cell.trim()));
  if (twin == null) return;
  const advice = `Rename one, or declare the second as ${describe(`${twin.trim()}_2`)}.`;
  throw new ByteloomError('mismatch', `the header has two columns called ${describe(twin)}`, { offset, advice });
}

/** The most common number of cells above one, and how many rows have it. */
export function usualWidth(rows: readonly SampleRow[]): { width: number; count: number } {
  const counts = new Map<number, number>();
  for (const { cells } of rows) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  const [width = 1, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { width, count };
}

const isNumber = (cell: Cell | undefined) => marksOf(cell?.trim() ?? '').length > 0;

export function twoTables(sample: Sample, row: SampleRow): ByteloomError {
  const advice = `Split the file, or pass skipLines: ${sample.linesAbove(row)} to start here.`;
  const problem = 'a second table seems to start here, below the first';
  return new ByteloomError('mismatch', problem, { offset: row.start, advice });
}

/** Whether rows have a name with only numbers under it. One `Year,2025` under another note is too little. */
function isTable([names, ...rows]: readonly SampleRow[]): boolean {
  const isColumn = (name: Cell, k: number) =>
    name !== null && !isNumber(name) && rows.length > Math.min(k, 1) && rows.every(({ cells }) => isNumber(cells[k]));
  return names!.cells.some(isColumn);
}

/** How many of the first rows are comments. A header may start with `#` too, as in `#,name` or `# x,y` above numbers. */
function countComments(sample: Sample): number {
  const { rows } = sample;
  const count = rows.findIndex((row) => !sample.startsWith(row, '#'));
  if (count <= 0) return 0;
  const [last, below] = [rows[count - 1]!, rows.slice(count)];
  const { width } = usualWidth(below);
  const fits = ({ cells, filled }: SampleRow) => cells.length === width || (width > 1 && filled === width);
  const isProse = (row: SampleRow) => sample.startsWith(row, '# ');
  const verdict = judgeRow(below);
  if (!fits(last) || verdict === 'names' || (isProse(last) && verdict === 'likelyNames')) return count;
  if (verdict !== 'data' && isProse(last)) {
    const advice = `Pass comment: '#' if it is a comment, or skipLines: ${sample.linesAbove(last)} if it is the header.`;
    throw new ByteloomError('mismatch', 'this line may be a comment or the header', { offset: last.start, advice });
  }
  // Rows of data may start so too, as colours do.
  return rows.slice(0, count).some((row) => fits(row) && !isProse(row) && row !== last) ? 0 : count - 1;
}

/** Whether one cell directly above wider rows is a title. It may also name one column whose text holds the delimiter. */
function isTitle({ cells }: SampleRow, below: readonly SampleRow[]): boolean {
  const verdict = judgeRow(below);
  const isPadded = cells.length > 1;
  // An index column has no name, so in ",a" above two columns the lone cell names the second.
  if (cells[0] === null && below[0]!.cells.length === 2) return false;
  if (verdict === 'names' || verdict === 'likelyNames') return true;
  return verdict === 'unknown'
    ? isPadded || /\S\s+\S/.test(cells[0]!)
    : cells.some((cell) => cell?.trim().includes(' ')) && isPadded;
}

/**
 * The index of the table's first row among rows whose names are not known. Rows above it are dropped, so it is the
 * first row unless those are clearly no part of the table.
 */
export function findHeader(sample: Sample): number {
  const comments = countComments(sample);
  const rows = sample.rows.slice(comments);
  const { width, count } = usualWidth(rows);
  let above = rows[0]!.filled;
  for (let index = 1; index < rows.length && above < width; index++) {
    const row = rows[index]!;
    const { cells, filled, afterBlank } = row;
    if (cells.length === width && filled > Math.max(above, 1)) {
      // Years may name columns, but "1,5" and "Smith, Ann" under one name are more likely values.
      const allNames = cells.every((cell, k) => !isNumber(cell) || (k > 0 && width > 2 && /^\d{4}$/.test(cell!)));
      const likeValues = !allNames || (width === 2 && cells[1]?.[0] === ' ');
      const underTitle = above === 1 && !likeValues && count > index && isTitle(rows[0]!, rows.slice(index));
      const startsTable = count > 1 && 2 * count > rows.length - index && index + 1 < rows.length;
      if (startsTable && (underTitle || (afterBlank && (above === 1 ? !isNumber(cells[0]) : allNames)))) {
        if (isTable(rows.slice(0, index))) throw twoTables(sample, row);
        return comments + index;
      }
      const unnamed = rows[0]!.cells.slice(0, width - 1).filter((cell) => cell === null).length;
      if (index === 1 && unnamed > 0 && width - above > 1 && allNames && rows[2]?.cells.some(isNumber)) {
        const [first, second] = [sample.linesAbove(rows[0]!), sample.linesAbove(row)];
        const advice = `Pass skipLines: ${second} to take the names from the second, or ${first} for the first.`;
        throw new ByteloomError('mismatch', 'the header seems to take two rows', { offset: row.start, advice });
      }
      break;
    }
    above = Math.max(above, filled);
  }
  return comments;
}
