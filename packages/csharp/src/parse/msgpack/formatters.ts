import { find, typeArgument } from '../attributes.js';
import type { Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { attempt, fullNameOf, Problem, type Attribute, type Scope } from '../syntax.js';

/** The library's own formatters, and the `as` hint that writes the same bytes. */
const BUILT_IN: readonly (readonly [RegExp, string | undefined])[] = [
  [/^Native(Guid|Decimal|DateTime|DateTimeArray)Formatter$/, 'native'],
  [/^(Nullable)?Force(S?Byte|U?Int(16|32|64))Block(Array)?Formatter$/, 'fixed'],
  [/^EnumAsStringFormatter$/, 'name'],
  [/^GenericEnumFormatter$/, 'number'],
  [/^(Guid|Decimal)Formatter$/, 'text'],
  [/^(Nullable)?DateTime(Array)?Formatter$/, 'timestamp'],
  [/^StringInterningFormatter$/, undefined],
];

const WAY_OUT = 'Parse a copy that declares what the formatter writes, or `object` to read it untyped';

function formatterName(attribute: Attribute): string | undefined {
  const name = typeArgument(attribute, 0, 'formattertype');
  return name?.form === 'named' ? name.path.at(-1)!.name : undefined;
}

/** The `as` hint for a [MessagePackFormatter] among these attributes. Throws for a formatter that is not the library's. */
export function formatterOf(attributes: readonly Attribute[], { resolver }: Schemas): string | undefined {
  const attribute = find(attributes, 'MessagePackFormatter');
  if (!attribute) return undefined;
  const name = formatterName(attribute) ?? 'of its own';
  const known = BUILT_IN.find(([pattern]) => pattern.test(name));
  if (known && !resolver.program.types.some((scope) => scope.name === name)) return known[1];
  throw new Problem(`the custom formatter ${name} decides its bytes. ${WAY_OUT}`, attribute.source);
}

/** The words of all the code, but for a class's own name in its head and its body. */
function mentionsIn({ files }: Schemas): Set<string> {
  const words = new Set<string>();
  const lists = files.map(({ tokens }) => ({ tokens, owner: '' }));
  for (const { tokens, owner } of lists) {
    let declared: string | undefined;
    tokens.forEach(({ kind, text, inner }, k) => {
      if (inner) lists.push({ tokens: inner, owner: declared ?? owner });
      else if (kind === 'word' && /^(class|struct|record)$/.test(tokens[k - 1]?.text ?? '')) declared = text;
      else if (kind === 'word' && text !== owner) words.add(text);
      if (text === '{' || text === ';') declared = undefined;
    });
  }
  return words;
}

const found = new WeakMap<Schemas, Map<string, Scope>>();

/** The formatters in the sources that no attribute names, so that only a resolver can use them, by their type's id. */
function looseFormatters(schemas: Schemas): Map<string, Scope> {
  const { resolver, options } = schemas;
  const { types } = resolver.program;
  const named = new Set(
    types
      .flatMap(({ type }) => [type!, ...type!.members].flatMap(({ attributes }) => attributes))
      .flatMap((attribute) => (attribute.name === 'MessagePackFormatter' ? formatterName(attribute) : [])),
  );
  // The library's code generator writes formatters that follow the attributes, with a class of this name beside them.
  const hasGenerated = types.some(({ name }) => name.endsWith('GetFormatterHelper'));
  const formatters = new Map<string, Scope>();
  for (const scope of types) {
    if (named.has(scope.name) || (hasGenerated && /(^|\.)Formatters\./.test(fullNameOf(scope)))) continue;
    for (const { type: base, context } of scope.type!.bases) {
      const last = base.form === 'named' ? base.path.at(-1) : undefined;
      const target = last?.name === 'IMessagePackFormatter' ? last.args[0] : undefined;
      const id = attempt(
        () => target && resolver.type(target, context).id,
        () => undefined,
      );
      if (id) formatters.set(id.replace(/\?$/, ''), scope);
    }
  }
  if (options.strict || formatters.size === 0) return formatters;
  // One that no other code names is taken to be unused.
  const mentions = mentionsIn(schemas);
  return new Map([...formatters].filter(([, { name }]) => mentions.has(name)));
}

/** Throws if the sources hold a formatter for this type that a resolver may use. */
export function checkNoFormatter(type: Type, schemas: Schemas): void {
  if (!found.has(schemas)) found.set(schemas, looseFormatters(schemas));
  const formatter = found.get(schemas)!.get(type.id);
  if (!formatter) return;
  const problem = `the custom formatter ${formatter.name} may decide the bytes of ${type.title}`;
  throw new Problem(`${problem}. ${WAY_OUT}. If it is not in use, leave it out`, formatter.type!.source);
}
