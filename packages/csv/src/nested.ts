// Values that hold others, as JSON text in one cell.
import { ByteloomError, type Schema } from '@byteloom/core';
import * as plugin from '@byteloom/core/plugin';
import { isScalar, mismatch, unwrap, within, type LeafNode, type Row, type TextForm } from '@byteloom/core/plugin';

// JSON.parse would round numbers and reorder keys such as "17". So both are first turned into strings that start
// with a lone surrogate, which no valid text has.
const MARK = '\udc00';
const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|"[^]*/g;

function parseMarked(text: string): unknown {
  const marked = text.replace(TOKEN, (token, string?: string, colon?: string) =>
    colon ? `"${MARK}${token.slice(1)}` : string || token[0] === '"' ? token : `"${MARK}${token}"`,
  );
  try {
    return JSON.parse(marked);
  } catch {
    throw mismatch('JSON text', text);
  }
}

const numberIn = (node: unknown) => (typeof node === 'string' && node[0] === MARK ? node.slice(1) : undefined);

const entriesOf = (node: unknown) =>
  Object.entries(plugin.checkRecord(node)).map(([key, item]) => [plugin.check.string(key.slice(1)), item] as const);

function at<T>(step: string | number, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw within(error, step);
  }
}

function untypedNumber(text: string): number | bigint {
  if (/^-?\d{1,5000}$/.test(text)) return Number.isSafeInteger(+text) ? +text : BigInt(text);
  if (plugin.fitsDouble(text)) return +text;
  throw new ByteloomError('range', `a double cannot hold ${plugin.describe(text)} exactly`);
}

const forms = /* @__PURE__ */ new WeakMap<LeafNode, TextForm>();
const formOf = (type: LeafNode) => forms.get(type) ?? forms.set(type, plugin.textFormOf(type)).get(type)!;

/** A map whose keys have no text form is an array of pairs. */
function keyFormOf(key: Schema): TextForm | undefined {
  const { type, nullable } = unwrap(key);
  return !nullable && isScalar(type) && type.kind !== 'any' ? formOf(type) : undefined;
}

/** The text form of a list, a map, a record or `t.any`. */
export function nestedForm(root: Schema, maxDepth: number): TextForm {
  function deeper(depth: number): number {
    if (depth >= maxDepth) throw plugin.tooDeep(maxDepth);
    return depth + 1;
  }

  function read(schema: Schema, node: unknown, depth: number): unknown {
    const { type, nullable } = unwrap(schema);
    if (node == null && (nullable || type.kind === 'any')) return null;
    const number = numberIn(node);
    const child = (step: string | number, of: Schema, item: unknown) => at(step, () => read(of, item, deeper(depth)));
    if (type.kind === 'any') {
      if (typeof node === 'string') return number ? untypedNumber(number) : plugin.check.string(node);
      if (Array.isArray(node)) return node.map((item, index) => child(index, type, item));
      if (typeof node !== 'object') return node;
      return Object.fromEntries(entriesOf(node).map(([key, item]) => [key, child(key, type, item)]));
    }
    if (isScalar(type)) {
      if (typeof node === 'object' || node === undefined) throw mismatch(plugin.refinedKind(type), node);
      return formOf(type).parse(number ?? String(node));
    }
    if (number) throw mismatch(plugin.refinedKind(type), +number);
    if (type.kind === 'struct') {
      const given = new Map(entriesOf(node));
      if (type.union) plugin.checkUnion(type, Object.fromEntries(given));
      return Object.fromEntries(type.fields.map(({ name, type }) => [name, child(name, type, given.get(name))]));
    }
    if (type.kind !== 'map') {
      const items = Array.from(plugin.checkList(type, node), (item, index) => child(index, type.item, item));
      return type.kind === 'vector' ? plugin.checkVector(type, items) : items;
    }
    const keyForm = keyFormOf(type.key);
    if (keyForm)
      return new Map(entriesOf(node).map(([key, item]) => [keyForm.parse(key), child(key, type.value, item)]));
    const isPair = (pair: unknown) => Array.isArray(pair) && pair.length === 2;
    if (!Array.isArray(node) || !node.every(isPair)) throw mismatch('an array of key and value pairs', node);
    return new Map(node.map(([key, item], index) => [child(index, type.key, key), child(index, type.value, item)]));
  }

  function write(schema: Schema, value: unknown, depth: number): string {
    const { type, nullable } = unwrap(schema);
    if (value == null && nullable) return 'null';
    const child = (step: string | number, of: Schema, item: unknown) => at(step, () => write(of, item, deeper(depth)));
    const array = (items: ArrayLike<unknown>, of: Schema) => `[${Array.from(items, (item, k) => child(k, of, item))}]`;
    const entry = (key: string, of: Schema, item: unknown) =>
      `${JSON.stringify(plugin.check.string(key))}:${child(key, of, item)}`;
    if (type.kind === 'any') {
      const simple = plugin.simplify(value);
      if (Array.isArray(simple)) return array(simple, type);
      if (simple instanceof Map) return `{${[...simple].map(([key, item]) => entry(key, type, item))}}`;
      if (typeof simple !== 'number') return typeof simple === 'string' ? JSON.stringify(simple) : String(simple);
      if (Number.isFinite(simple)) return plugin.floatText(simple);
      throw new ByteloomError('range', `JSON text in a cell has no ${simple}`, { advice: 'Declare it as f64.' });
    }
    if (isScalar(type)) {
      const text = formOf(type).format(value);
      const spelling = plugin.scalarOf(type).text;
      return spelling === 'boolean' || (spelling === 'number' && /\d$/.test(text)) ? text : JSON.stringify(text);
    }
    if (type.kind === 'struct') {
      const row: Row = plugin.checkRecord(value);
      return `{${type.fields.map(({ name, type }) => entry(name, type, plugin.getField(row, name)))}}`;
    }
    if (type.kind !== 'map') return array(plugin.checkList(type, value), type.item);
    const pairs = [...plugin.checkMap(value)];
    const keyForm = keyFormOf(type.key);
    if (keyForm) return `{${pairs.map(([key, item]) => entry(keyForm.format(key), type.value, item))}}`;
    return `[${pairs.map(([key, item], k) => `[${child(k, type.key, key)},${child(k, type.value, item)}]`)}]`;
  }

  return { format: (value) => write(root, value, 1), parse: (text) => read(root, parseMarked(text), 1) };
}

const JSON_START = /^\s*(?:[[{"]|-?\d[\d.eE+-]*\s*$|(?:true|false|null)\s*$)/;
const NON_FINITE = ['NaN', 'Infinity', '-Infinity'];

/** For a `t.any` cell: what is JSON text is that value, and other text stands for itself, without JSON's quotes. */
export function untypedForm(nested: TextForm): TextForm {
  function parse(text: string): unknown {
    if (NON_FINITE.includes(text)) return Number(text);
    try {
      return JSON_START.test(text) ? nested.parse(text) : text;
    } catch (error) {
      if (error instanceof ByteloomError && error.code !== 'limit') return text;
      throw error;
    }
  }
  return {
    parse,
    format(value) {
      if (typeof value === 'number') return plugin.floatText(value);
      const simple = plugin.simplify(value);
      const isItself = typeof simple === 'string' && !JSON_START.test(simple) && !NON_FINITE.includes(simple);
      return isItself ? simple : nested.format(simple);
    },
  };
}
