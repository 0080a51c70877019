import { argument, find } from './attributes.js';
import type { Declaration, Scope } from './syntax.js';

/** Attributes of .NET that set off no source generator. */
const INERT =
  /^(StructLayout|Serializable|Obsolete|CLSCompliant|ComVisible|Guid|Debugger\w+|GeneratedCode|CompilerGenerated|EditorBrowsable|SuppressMessage|ExcludeFromCodeCoverage|(Un)?[sS]upportedOSPlatform|NativeTypeName)$/;
/** Serializers' attributes. Their generators ask for `partial`, and add no fields. */
const SERIALIZING = /^(MessagePackObject|Union|MemoryPack\w+|Proto[A-Z]\w+|DataContract|KnownType|CompatibilityLevel)$/;

const ADD_FILE =
  'Add the file with its other part. For a source generator, build with EmitCompilerGeneratedFiles and add its folder under obj';

const hasFields = ({ members }: Declaration) => members.some(({ takesRoom }) => takesRoom);
const hasGenerator = ({ attributes }: Declaration) =>
  attributes.some(({ name }) => !INERT.test(name) && !SERIALIZING.test(name));

/** A generator can also repeat a struct's only field, by adding [InlineArray]. Only its attribute's name shows that. */
function repeaterOf({ kind, declarations, members, attributes }: Declaration) {
  const mayRepeat =
    kind === 'struct' && declarations === 1 && members.filter(({ takesRoom }) => takesRoom).length === 1;
  return mayRepeat ? attributes.find(({ name }) => /Array|Buffer/.test(name)) : undefined;
}

const missing = ({ name, type }: Scope, otherwise: string) =>
  `${type!.source}: ${name} is partial and declares no fields here. ${ADD_FILE}. If it has none, ${otherwise}`;

/**
 * Why the sources may lack some of a type's fields. `line` is its base classes and then the type. A partial type that
 * has fields is trusted: the compiler warns against a second part with fields, so generators do not write one.
 */
export function missingStorage(line: readonly Scope[], strict: boolean): string | undefined {
  const isEmpty = !line.some(({ type }) => hasFields(type!));
  for (const scope of line) {
    const type = scope.type!;
    const property = type.members.find(({ isPending }) => isPending);
    if (property) return `${property.source}: the partial property ${property.name} may have a field. ${ADD_FILE}`;
    if (!type.modifiers.has('partial')) continue;
    const repeater = repeaterOf(type);
    if (repeater)
      return `${type.source}: [${repeater.name}] may make the partial ${scope.name} an InlineArray. ${ADD_FILE}`;
    if (hasFields(type)) continue;
    if (argument(find(type.attributes, 'StructLayout'), 'size')) continue;
    const isBlank = !strict && type.members.length + type.methods.length + type.constructors.length === 0;
    const isExplained =
      type.declarations > 1 ||
      (type.hasBody && (isBlank || type.attributes.some(({ name }) => SERIALIZING.test(name))));
    if (hasGenerator(type) || (isEmpty && !isExplained))
      return missing(scope, 'remove partial or give StructLayout a Size');
  }
  return undefined;
}

/** The same for a serializer's members. A message with none is common, so a class with a body is trusted. */
export function missingMembers(line: readonly Scope[]): string | undefined {
  const scope = line.at(-1)!;
  const type = scope.type!;
  const isEmpty = line.every((each) => each.type!.members.length === 0);
  if (!isEmpty || !type.modifiers.has('partial') || type.modifiers.has('abstract') || type.kind === 'interface')
    return undefined;
  return !type.hasBody || (type.kind === 'struct' && hasGenerator(type)) ? missing(scope, 'remove partial') : undefined;
}
