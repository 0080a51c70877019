import type { Schema } from '@byteloom/core';
import { SchemaPrinter } from './schemas.js';
import { KEYWORDS } from './syntax.js';
import { TypePrinter } from './types.js';

/** A module that exports each schema, and under the same name the type of its values. */
export function printTypeScript(roots: readonly (readonly [name: string, schema: Schema])[]): string {
  const names = new Map<Schema, string>();
  const taken = new Set([...KEYWORDS, 't', 'Infer', 'Schema', 'Date', 'Map', 'NonNullable']);
  let needsSchema = false;

  function nameOf(schema: Schema, wanted = (schema as { name?: string }).name?.split('.').at(-1) ?? 'Type'): string {
    if (names.has(schema)) return names.get(schema)!;
    const stem = wanted.replace(/[^\w$]/g, '_').replace(/^(?=\d|$|\w+\dArray$)/, '_');
    let name = stem;
    for (let n = 2; taken.has(name); n++) name = `${stem}${n}`;
    taken.add(name);
    names.set(schema, name);
    return name;
  }

  function schemaOf(type: string): string {
    needsSchema = true;
    return `Schema<${type}>`;
  }

  // One schema may be exported under two names.
  const own = roots.map(([name, schema]) => {
    const root = names.has(schema) ? ({ ...schema } as Schema) : schema;
    nameOf(root, name);
    return root;
  });
  const types = new TypePrinter({ nameOf: (schema, _, isTarget) => (isTarget ? nameOf(schema) : undefined) });
  const { declared, targets } = new SchemaPrinter(own, {
    nameOf,
    getter: (target) => `(): ${schemaOf(nameOf(target))} => ${nameOf(target)}`,
    cast: (schema) => ` as unknown as ${schemaOf(types.of(schema, 'value'))}`,
  });

  const parts = [...declared].map(([schema, text]) => {
    const name = names.get(schema)!;
    // TypeScript cannot infer a type that contains itself, so what a `lazy` points to is spelled out.
    const type = targets.has(schema) ? types.spelled(schema, 'value') : `Infer<typeof ${name}>`;
    return `export const ${name} = ${text};\nexport type ${name} = ${type};\n`;
  });
  const imports = ['t', targets.size < declared.size && 'type Infer', needsSchema && 'type Schema'].filter(Boolean);
  return [`import { ${imports.join(', ')} } from '@byteloom/core';\n`, ...parts].join('\n');
}
