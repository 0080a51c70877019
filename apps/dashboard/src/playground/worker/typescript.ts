import { schemaFromJSON, schemaToJSON, type Format, type Schema, type StructNode } from '@byteloom/core';
import { generateCodec } from '@byteloom/core/generate';
import { scalarOf, unwrap, vectorClass } from '@byteloom/core/plugin';
import type { Options } from './formats.js';

const quote = JSON.stringify;
const identifier = (name: string) => name.replace(/^.*\./, '').replace(/\W/g, '_').replace(/^\d/, '_$&');

/** An interface for each record, the root's first. A suffix keeps their names apart from keywords and built-ins. */
function interfacesOf(root: Schema, stem: string): string[] {
  const names = new Map([[unwrap(root).type as StructNode, `${stem}Row`]]);

  function bareType(type: ReturnType<typeof unwrap>['type']): string {
    if (type.kind === 'list') return `Array<${typeOf(type.item)}>`;
    if (type.kind === 'vector') return vectorClass(type.item.kind).name;
    if (type.kind === 'map') return `Map<${typeOf(type.key)}, ${typeOf(type.value)}>`;
    if (type.kind !== 'struct') return scalarOf(type).value;
    if (!names.has(type)) {
      const name = `${identifier(type.name ?? '')}Row`;
      names.set(type, [...names.values()].includes(name) ? name + names.size : name);
    }
    return names.get(type)!;
  }

  function typeOf(schema: Schema): string {
    const { type, nullable } = unwrap(schema);
    return bareType(type) + (nullable ? ' | null' : '');
  }

  // The map grows as its records name others, and the iterator follows.
  return Array.from(names, ([{ fields }, name]) => {
    const lines = fields.map(
      ({ name, type }) => `  ${/^[a-z_]\w*$/i.test(name) ? name : quote(name)}: ${typeOf(type)};`,
    );
    return [`export interface ${name} {`, ...lines, '}'].join('\n');
  });
}

function codecOf(format: Format, schema: Schema, reference: string, options: Options) {
  if (format.modules) return generateCodec(format, schema, { reference, options, tables: true, typescript: true });
  const { name } = format;
  return {
    imports: { [`$${name}`]: `@byteloom/${name}` },
    source: `$${name}.${name}.codec(${reference}, ${quote(options)})`,
  };
}

/** A module with the types of a record's rows, its schema and its codec. */
export function moduleOf(name: string, record: Schema, format: Format, options: Options): string {
  const [stem, saved] = [identifier(name), quote(JSON.parse(schemaToJSON(record)))];
  // Generated code reaches into its schema by path, so it is written for the one that the module will read.
  const schema = schemaFromJSON(saved);
  const { imports, source } = codecOf(format, schema, `${stem}Schema`, options);
  const from = Object.entries({ core: '@byteloom/core', ...imports });
  return `${[
    from.map(([local, path]) => `import * as ${local} from '${path}';`).join('\n'),
    ...interfacesOf(schema, stem),
    `export const ${stem}Schema = core.schemaFromJSON(\n  ${quote(saved)},\n) as core.Schema<${stem}Row, ${stem}Row>;`,
    `export const ${stem}Codec: core.Codec<typeof ${stem}Schema, core.UnsharedBytes> = ${source};`,
  ].join('\n\n')}\n`;
}
