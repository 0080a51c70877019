import type { Schema, StructNode } from '@byteloom/core';
import { refinedKind, scalarOf, unwrap, vectorClass } from '@byteloom/core/plugin';

/** Words that cannot name both a constant and a type, or that the printed code uses for something else. */
const TAKEN =
  `t Infer Schema Date Map NonNullable arguments await break case catch class const continue debugger default delete do
  else enum eval export extends false finally for function if implements import in instanceof interface let new null
  package private protected public return static super switch this throw true try typeof var void while with yield
  any as bigint boolean keyof infer never number object readonly string symbol undefined unique unknown`.split(/\s+/);

const IDENTIFIER = /^[A-Za-z_$][\w$]*$/;

const quote = (text: string) =>
  `'${JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\.|'/g, (found) => ({ '\\"': '"', "'": "\\'" })[found] ?? found)
    .replace(/[\u007f-\u009f\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)}'`;

// Written plainly, a key named __proto__ would set the prototype.
const key = (name: string) => (name === '__proto__' ? `[${quote(name)}]` : IDENTIFIER.test(name) ? name : quote(name));

function literal(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  const entries = Object.entries(value).map(([name, item]) => `${key(name)}: ${literal(item)}`);
  return entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}';
}

const block = (open: string, lines: string[], close: string) =>
  lines.length > 0
    ? `${open}\n${lines.map((line) => `  ${line.replaceAll('\n', '\n  ')}\n`).join('')}${close}`
    : open + close;

const recordType = ({ fields }: StructNode, typeOf: (field: Schema, position: number) => string) =>
  block(
    '{',
    fields.map(({ name, type }, k) => `${key(name)}: ${typeOf(type, k)};`),
    '}',
  );

/** Whether a schema's TypeScript type has a `|` at its top. */
const hasAlternatives = (schema: Schema) => schema.kind === 'nullable' || (schema.kind === 'struct' && !!schema.union);

/** A union's member without the `nullable` that `t.union` will put back. */
const declaredMember = (field: Schema) =>
  field.kind === 'nullable' && !field.hints && field.inner.kind !== 'nullable' ? field.inner : field;

/** A module that exports each schema, and under the same name the type of its values. */
export function printTypeScript(roots: readonly (readonly [name: string, schema: Schema])[]): string {
  const names = new Map<Schema, string>();
  const taken = new Set(TAKEN);
  const declared = new Map<Schema, string>();
  /** TypeScript cannot infer a type that contains itself, so what a `lazy` points to is spelled out. */
  const lazies = new Set<Schema>();
  let needsSchema = false;

  function nameFor(schema: Schema, wanted = (schema as { name?: string }).name?.split('.').at(-1) ?? 'Type'): string {
    if (names.has(schema)) return names.get(schema)!;
    const stem = wanted.replace(/[^\w$]/g, '_').replace(/^(?=\d|$|\w+\dArray$)/, '_');
    let name = stem;
    for (let n = 2; taken.has(name); n++) name = `${stem}${n}`;
    taken.add(name);
    names.set(schema, name);
    return name;
  }

  function valueType(schema: Schema): string {
    switch (schema.kind) {
      case 'lazy':
        return nameFor(schema.target);
      case 'nullable':
        return `${valueType(schema.inner)} | null`;
      case 'list':
        return hasAlternatives(schema.item) ? `(${valueType(schema.item)})[]` : `${valueType(schema.item)}[]`;
      case 'vector':
        return vectorClass(schema.item.kind).name;
      case 'map':
        return `Map<${valueType(schema.key)}, ${valueType(schema.value)}>`;
      case 'struct':
        if (!schema.union) return recordType(schema, valueType);
        return schema.fields
          .map((_, set) => recordType(schema, (type, k) => (k === set ? memberType(type) : 'null')))
          .join(' | ');
      default:
        return scalarOf(schema).value;
    }
  }

  function memberType(field: Schema): string {
    if (field.kind === 'nullable') return memberType(field.inner);
    const { type, nullable } = unwrap(field);
    return nullable || type.kind === 'any' ? `NonNullable<${valueType(field)}>` : valueType(field);
  }

  function bare(schema: Schema): string {
    switch (schema.kind) {
      case 'lazy':
        lazies.add(schema.target);
        needsSchema = true;
        return `t.lazy((): Schema<${nameFor(schema.target)}> => ${nameFor(schema.target)})`;
      case 'nullable':
        return `t.nullable(${use(schema.inner)})`;
      case 'list':
      case 'vector':
        return `t.${schema.kind}(${use(schema.item)}${schema.length === undefined ? '' : `, ${schema.length}`})`;
      case 'map':
        return `t.map(${use(schema.key)}, ${use(schema.value)})`;
      case 'enum':
        return `t.enum(${literal(schema.members)}${schema.base === 'i32' ? '' : `, t.${schema.base}`})`;
      case 'timestamp':
      case 'duration':
        if (refinedKind(schema) === 'date') return 't.date';
        return `t.${refinedKind(schema)}(${schema.unit === 'ms' ? '' : quote(schema.unit)})`;
      case 'struct': {
        const { name, union } = schema;
        const fields = schema.fields.map((field) => (union ? { ...field, type: declaredMember(field.type) } : field));
        const options = name === undefined ? '' : `, ${literal({ name })}`;
        // An object would move names that look like integers to the front, and order matters in binary data.
        const inOrder = Object.keys(Object.fromEntries(fields.map((field) => [field.name, 0]))).every(
          (each, k) => each === fields[k]!.name,
        );
        if (inOrder)
          return `t.${refinedKind(schema)}(${block(
            '{',
            fields.map((field) => `${key(field.name)}: ${use(field.type)},`),
            '}',
          )}${options})`;
        needsSchema = true;
        const pairs = block(
          '[',
          fields.map((field) => `[${quote(field.name)}, ${use(field.type)}],`),
          ']',
        );
        return `t.${refinedKind(schema)}(${pairs}${options}) as unknown as Schema<${valueType(schema)}>`;
      }
      default:
        return `t.${schema.kind}`;
    }
  }

  const expression = (schema: Schema) =>
    schema.hints ? `t.hint(${bare(schema)}, ${literal(schema.hints)})` : bare(schema);

  function declare(schema: Schema): string {
    const name = nameFor(schema);
    if (!declared.has(schema)) declared.set(schema, expression(schema));
    return name;
  }

  function use(schema: Schema): string {
    if (schema.kind !== 'struct' && schema.kind !== 'enum') return expression(schema);
    if (names.has(schema)) return declare(schema);
    // A hint copies a type but not its fields or members, so the copy can be given as the original and its hints.
    const parts = (node: Schema) => (node.kind === 'struct' ? node.fields : node.kind === 'enum' && node.members);
    const { hints = {} } = schema;
    const isBase = (node: Schema) =>
      parts(node) === parts(schema) &&
      Object.entries(node.hints ?? {}).every(([format, own]) =>
        Object.keys(own).every((hint) => hint in (hints[format] ?? {})),
      );
    const base = [...names.keys()].find(isBase);
    if (!base) return schema.kind === 'struct' && schema.name !== undefined ? declare(schema) : expression(schema);
    return literal(base.hints ?? {}) === literal(hints) ? declare(base) : `t.hint(${declare(base)}, ${literal(hints)})`;
  }

  // One schema may be exported under two names.
  const own = roots.map(([name, schema]) => {
    const root = names.has(schema) ? ({ ...schema } as Schema) : schema;
    nameFor(root, name);
    return root;
  });
  own.forEach(declare);
  for (const target of lazies) declare(target);

  const parts = [...declared].map(([schema, text]) => {
    const name = names.get(schema)!;
    const type = lazies.has(schema) ? valueType(schema) : `Infer<typeof ${name}>`;
    return `export const ${name} = ${text};\nexport type ${name} = ${type};\n`;
  });
  const imports = ['t', lazies.size < declared.size && 'type Infer', needsSchema && 'type Schema'].filter(Boolean);
  return [`import { ${imports.join(', ')} } from '@byteloom/core';\n`, ...parts].join('\n');
}
