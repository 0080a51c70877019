import { ByteloomError, type EnumNode, type Schema } from '@byteloom/core';
import { asLimit, checkOptionNames, describe } from '@byteloom/core/plugin';
import { checkGivenSchema } from '../check-schema.js';
import { modelOf } from '../model/build.js';
import { FORMS } from '../model/forms.js';
import { GROUP, isPackable, isReserved, type Field, type Message, type Scalar } from '../model/types.js';
import { folded, identifier, Scope, typeIdentifier } from './names.js';

const indent = (lines: readonly string[]) => lines.map((line) => `  ${line}`);
const block = (head: string, lines: readonly string[]) => [`${head} {`, ...indent(lines), '}'];

function reachable(root: Message): Message[] {
  const found = new Set([root]);
  for (const { fields } of found) for (const { value } of fields) if (value.kind === 'message') found.add(value);
  return [...found];
}

/** The default as it is sent. A .proto has no place for that of a message. */
function sentDefault({ value, default: given }: Field): unknown {
  if (given === undefined || value.kind === 'message') return undefined;
  return value.conversion ? value.conversion.write(given) : given;
}

function literalOf(value: unknown): string {
  if (typeof value === 'string' || value instanceof Uint8Array) {
    const bytes = typeof value === 'string' ? new TextEncoder().encode(value) : value;
    const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
    return `"${text.replace(/[^ -~]|["\\]/g, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`)}"`;
  }
  return Object.is(value, -0) ? '-0.0' : String(value).replace('Infinity', 'inf').replace('NaN', 'nan');
}

class Printer {
  readonly #scope = new Scope();
  readonly #names = new Map<Message | string, string>();
  readonly #enumValues = new Map<string, Map<number, string>>();
  readonly #declarations: string[][] = [];
  readonly #imports = new Set<string>();
  readonly #bcl = new Map<string, string[]>();
  readonly #openGroups = new Set<Message>();
  readonly #proto2: boolean;
  /** A group declares a type inside its message, which could hide an outer one of the same name. */
  readonly #prefix: string;

  constructor(private readonly root: Message) {
    const messages = reachable(root);
    if (messages.some(({ messageSet }) => messageSet)) {
      throw new ByteloomError('unsupported', 'a message set cannot be printed', { advice: 'Use its own .proto file.' });
    }
    const fields = messages.flatMap((message) => message.fields);
    const reserved = fields.find(({ number }) => isReserved(number));
    if (reserved) {
      const problem = `field ${describe(reserved.name)} has number ${reserved.number}, and a .proto cannot declare 19000 to 19999`;
      throw new ByteloomError('unsupported', problem, { advice: 'Give it another number. A codec takes it as it is.' });
    }
    this.#prefix = fields.some(({ wireType }) => wireType === GROUP) ? '.' : '';
    this.#proto2 =
      !!this.#prefix || fields.some((field) => field.label === 'required' || sentDefault(field) !== undefined);
    for (const name of ['google', 'bcl']) this.#scope.claim(name);
  }

  print(name: string): string {
    const row = this.#declare(this.root, name);
    const table = block(`message ${this.#scope.claim(`${row}Table`)}`, [`repeated ${row} rows = 1;`]);
    const sections = [
      [`syntax = "${this.#proto2 ? 'proto2' : 'proto3'}";`],
      [...this.#imports].sort().map((file) => `import "google/protobuf/${file}.proto";`),
      ...this.#declarations,
      // A message in place of protobuf-net's package gives the same full names, and needs no other file.
      this.#bcl.size > 0 ? block('message bcl', [...this.#bcl.values()].flat()) : [],
      table,
    ];
    return `${sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join('\n\n')}\n`;
  }

  #declare(message: Message, wanted: string): string {
    if (!this.#names.has(message)) {
      const [name, lines] = [this.#scope.claim(wanted), [] as string[]];
      this.#names.set(message, name);
      this.#declarations.push(lines);
      lines.push(...block(`message ${name}`, this.#body(message, name)));
    }
    return this.#names.get(message)!;
  }

  #body({ fields }: Message, owner: string): string[] {
    const scope = new Scope(folded);
    // Names that need no change go first, so that they keep it.
    const kept = new Map(fields.filter(({ name }) => name === identifier(name)).map((f) => [f, scope.claim(f.name)]));
    const line = (field: Field) => this.#field(field, kept.get(field) ?? scope.claim(identifier(field.name)), owner);
    return fields.flatMap((field) => {
      if (field.oneof === undefined) return line(field);
      const members = fields.filter(({ oneof }) => oneof === field.oneof);
      return members[0] === field ? block(`oneof ${scope.claim(identifier(field.oneof))}`, members.flatMap(line)) : [];
    });
  }

  #field(field: Field, name: string, owner: string): string[] {
    const { value, number } = field;
    const label = this.#label(field);
    const suggested = owner + typeIdentifier(name);
    if (field.wireType === GROUP) {
      const group = name.charAt(0).toUpperCase() + name.slice(1);
      const head = `${label}group ${/^[A-Z]/.test(group) ? group : `Group${name}`} = ${number}`;
      return block(head, this.#group(value as Message, suggested));
    }
    if (field.label === 'map') {
      const sides = (value as Message).fields;
      const [key, item] = sides.map((side) => side.value) as [Scalar | Message, Scalar | Message];
      const isUsual = sides.every((side) => side.label === 'implicit' && side.wireType !== GROUP);
      if (isUsual && key.kind === 'scalar' && !/float|double|bytes/.test(key.name) && key.type.kind !== 'enum') {
        return [`map<${key.name}, ${this.#type(item, suggested)}> ${name} = ${number};`];
      }
    }
    const given = sentDefault(field);
    // An enum's default must be one of its names, so any other makes the field a number.
    const named = value.kind === 'scalar' && value.type.kind === 'enum' && Object.values(value.type.members);
    const isUnnamed = named && given !== undefined && !named.includes(given as number);
    const type = isUnnamed ? value.name : this.#type(value, suggested);
    const options = isPackable(field) && field.packed === this.#proto2 ? [`packed = ${field.packed}`] : [];
    if (given !== undefined) {
      const values = this.#enumValues.get(type.replace(/^\./, ''));
      options.push(`default = ${values?.get(given as number) ?? literalOf(given)}`);
    }
    return [`${label}${type} ${name} = ${number}${options.length > 0 ? ` [${options.join(', ')}]` : ''};`];
  }

  #label({ label, oneof }: Field): string {
    if (oneof !== undefined) return '';
    if (label === 'implicit') return this.#proto2 ? 'optional ' : '';
    return label === 'map' ? 'repeated ' : `${label} `;
  }

  #group(message: Message, owner: string): string[] {
    if (this.#openGroups.has(message)) {
      throw new ByteloomError('unsupported', 'a group that contains itself cannot be printed as proto2');
    }
    this.#openGroups.add(message);
    const lines = this.#body(message, owner);
    this.#openGroups.delete(message);
    return lines;
  }

  #type(value: Scalar | Message, suggested: string): string {
    if (value.kind === 'scalar') {
      if (value.type.kind !== 'enum' || value.name !== 'int32') return value.name;
      return this.#prefix + this.#enum(value.type, typeIdentifier(value.enumName ?? suggested));
    }
    const { role, name } = value;
    if (role === 'record' || name === undefined) {
      // protoc keeps names that end in Entry for the types it makes from maps.
      return this.#prefix + this.#declare(value, typeIdentifier(name ?? suggested).replace(/Entry$/, 'EntryType'));
    }
    if (role === 'bcl') this.#bcl.set(name, block(`message ${typeIdentifier(name)}`, this.#body(value, '')));
    else this.#imports.add(role === 'time' ? typeIdentifier(name).toLowerCase() : 'wrappers');
    return this.#prefix + name;
  }

  #enum({ members }: EnumNode, wanted: string): string {
    const key = JSON.stringify([wanted, members]);
    if (this.#names.has(key)) return this.#names.get(key)!;
    const name = this.#scope.claim(wanted);
    // Zero goes first, because an absent field is the first value.
    const pairs = Object.entries(members).filter(([, number]) => (number | 0) === number);
    if (!pairs.some(([, number]) => number === 0)) pairs.push([`${name}_UNSPECIFIED`, 0]);
    pairs.sort(([, a], [, b]) => Number(b === 0) - Number(a === 0));
    // Values share the scope of their enum, and protoc compares them without its name in front.
    const own = new Scope((value) => folded(value).replace(new RegExp(`^${folded(name)}(?=.)`), ''));
    const values = new Map<number, string>();
    const lines = pairs.map(([member, number]) => {
      const plain = own.claim(identifier(member));
      const taken = this.#scope.has(plain) || plain === 'option' || plain === 'reserved';
      const value = this.#scope.claim(taken ? `${name}_${plain}` : plain);
      if (!values.has(number)) values.set(number, value);
      return `${value} = ${number};`;
    });
    if (values.size < pairs.length) lines.unshift('option allow_alias = true;');
    this.#declarations.push(block(`enum ${name}`, lines));
    this.#enumValues.set(name, values);
    this.#names.set(key, name);
    return name;
  }
}

/** A .proto file for a schema: its message, the types that it uses, and the wrapper for a table of it. */
export function printProto(schema: Schema, options: { name?: string } = {}): string {
  checkOptionNames(options, ['name']);
  const root = modelOf(checkGivenSchema(schema), FORMS);
  const { name = root.name ?? 'Row' } = options;
  if (typeof name !== 'string') throw new ByteloomError('argument', `name must be text, found ${describe(name)}`);
  try {
    return new Printer(root).print(typeIdentifier(name));
  } catch (error) {
    throw asLimit(error);
  }
}
