import { ByteloomError, t, type Schema } from '@byteloom/core';
import { checkOptionNames } from '@byteloom/core/plugin';
import { choose } from '../layout/choose.js';
import { tryPlace } from '../layout/placement.js';
import { arrayShape, structShape, type Member, type Shape, type StructShape } from '../layout/shape.js';
import { settingsOf, type LayoutOptions } from '../options.js';
import { indented, Names, rootOf } from './names.js';

/** C's and C++'s keywords, and what the included headers and compilers define. */
const RESERVED = `alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char16_t char32_t
  char8_t class compl concept const const_cast consteval constexpr constinit continue co_await co_return co_yield decltype
  default delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline int linux
  long mutable namespace new noexcept not not_eq NULL nullptr offsetof operator or or_eq private protected ptrdiff_t public
  register reinterpret_cast requires restrict return short signed size_t sizeof static static_assert static_cast struct
  switch template this thread_local throw true try typedef typeid typename typeof union unix unsigned using virtual void
  volatile wchar_t while xor xor_eq int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t`;

const namesOf = (taken: Iterable<string> = []) => new Names(/\W/gu, [...RESERVED.split(/\s+/), ...taken]);

class HeaderPrinter {
  readonly blocks: string[] = [];
  readonly #types = namesOf();
  readonly #printed = new Map<Shape, string>();

  /** The C type under any arrays, and what follows the member's name. */
  #typeOf(shape: Shape, fallback: string): { type: string; suffix: string; note?: string } {
    if (shape.kind === 'struct') return { type: this.struct(shape, shape.type.name ?? fallback), suffix: '' };
    if (shape.kind === 'array') {
      const items = arrayShape(shape.type, shape.item, shape.length, shape.align);
      if (items.size < shape.size) {
        // Only a struct can have padding after its items.
        const member = { name: 'items', offset: 0, shape: items, nullable: false };
        return this.#typeOf(structShape(t.struct({ items: shape.type }), [member], shape.size, shape.align), fallback);
      }
      const item = this.#typeOf(shape.item, fallback);
      return { ...item, suffix: `[${shape.length}]${item.suffix}` };
    }
    const note = /^([iu]\d+|f32|f64)$/.test(shape.name) ? undefined : shape.name.replace(/^bool\d/, 'bool');
    return { type: shape.c, suffix: shape.units ? `[${shape.units}]` : '', note };
  }

  struct(shape: StructShape, wanted: string): string {
    if (this.#printed.has(shape)) return this.#printed.get(shape)!;
    const name = this.#types.claim(wanted);
    this.#printed.set(shape, name);
    const sorted = shape.members.toSorted((a, b) => a.offset - b.offset);
    const types = sorted.map((member) => this.#typeOf(member.shape, `${name}_${member.name}`));
    // In C++, a member may not hide a type that its struct uses.
    const names = namesOf([name, ...types.map(({ type }) => type)]);
    const members = sorted.map((member, k) => {
      const [{ type, suffix, note }, id] = [types[k]!, names.claim(member.name)];
      return { ...member, id, line: `${type} ${id}${suffix};${note ? ` /* ${note} */` : ''}` };
    });
    const pad = (size: number) => (size > 0 ? [`uint8_t ${names.claim('padding')}[${size}];`] : []);

    const keys =
      shape.tag && shape.members.map((member) => `${this.#types.claim(`${name}_${member.name}_key`)} = ${member.key},`);
    const key = shape.tag && { id: names.claim('key'), offset: 0 };
    const body = key ? [`${shape.tag!.c} ${key.id}; /* says which member is set */`] : [];
    let end = shape.tag?.size ?? 0;
    for (const group of overlapping(members)) {
      const { offset: start, line } = group[0]!;
      body.push(...pad(start - end));
      const arms = group.flatMap(({ offset, line }) =>
        offset === start ? [line] : [`struct { ${pad(offset - start)} ${line} };`],
      );
      body.push(...(group.length === 1 ? [line] : ['union {', ...indented(arms), '};']));
      end = group.reduce((last, { offset, shape: { size } }) => Math.max(last, offset + size), 0);
    }
    body.push(...pad(shape.size - end));

    // All padding is spelled out, so Pack need only keep the compiler from adding its own.
    const natural =
      !shape.isUnion &&
      shape.size % shape.align === 0 &&
      members.every(({ offset, shape: { align } }) => offset % Math.min(align, shape.align) === 0);
    const check = (value: string, expected: number, what: string) =>
      `static_assert(${value} == ${expected}, "${what}");`;
    const lines = [
      ...(keys ? ['enum {', ...indented(keys), '};'] : []),
      `#pragma pack(push, ${natural ? shape.align : 1})`,
      `typedef struct ${name} {`,
      ...indented(body),
      `} ${name};`,
      '#pragma pack(pop)',
      check(`sizeof(${name})`, shape.size, `size of ${name}`),
      ...[...(key ? [key] : []), ...members].map(({ id, offset }) =>
        check(`offsetof(${name}, ${id})`, offset, `offset of ${name}.${id}`),
      ),
    ];
    this.blocks.push(lines.join('\n'));
    return name;
  }
}

/** Runs of members that share bytes, from members in order of offset. */
function overlapping<T extends Member>(members: readonly T[]): T[][] {
  const groups: T[][] = [];
  let end = 0;
  for (const member of members) {
    if (member.offset >= end) groups.push([]);
    groups.at(-1)!.push(member);
    end = Math.max(end, member.offset + member.shape.size);
  }
  return groups;
}

/**
 * A C11 header with the same bytes, which asserts every size and offset. Without `layout` it is the marshalled one,
 * which P/Invoke passes, unless only `memory` is possible.
 */
export function printCHeader(schema: Schema, options: LayoutOptions & { name?: string } = {}): string {
  checkOptionNames(options, ['name']);
  const root = rootOf(schema, options.name);
  const marshals = !options.layout && !(tryPlace(root.schema, settingsOf(options)) instanceof ByteloomError);
  const { shape, settings } = choose(root.schema, marshals ? { ...options, layout: 'marshal' } : options);
  if (shape.size === 0) throw new ByteloomError('schema', 'C has no struct of zero bytes');
  const printer = new HeaderPrinter();
  const guard = `BYTELOOM_${printer.struct(shape as StructShape, root.name).toUpperCase()}_H`;
  const head = [
    `/* Layout: ${settings.layout}, ${settings.little ? 'little' : 'big'}-endian. */`,
    `#ifndef ${guard}\n#define ${guard}\n`,
    ...['assert', 'stddef', 'stdint'].map((header) => `#include <${header}.h>`),
  ];
  return [head.join('\n'), ...printer.blocks, '#endif\n'].join('\n\n');
}
