import { t, type Schema } from '@byteloom/core';
import { argument, find } from '../attributes.js';
import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty } from '../serializer.js';
import { attempt, printType, Problem, type Declaration, type Method, type TypeName } from '../syntax.js';
import { lastSegment, resolved } from './names.js';
import { signatureOf, type Side } from './signatures.js';

/** A method with the type that declares it. */
interface Owned {
  readonly method: Method;
  readonly owner: Declared;
}

/** The methods of `Hub` and `object`, which SignalR does not offer even where a hub overrides them. */
const BUILT_IN = /^(OnConnectedAsync|OnDisconnectedAsync|Dispose|ToString|Equals|GetHashCode)$/;

/** A hub's public methods, inherited ones included. An override keeps the attributes of what it overrides. */
function serverMethods(line: readonly Declared[]): Owned[] {
  const found = new Map<string, Owned>();
  for (const owner of line.toReversed()) {
    for (const method of owner.scope.type!.methods) {
      const { name, modifiers, parameters } = method;
      if (!modifiers.has('public') || BUILT_IN.test(name)) continue;
      const key = `${name}(${parameters.map(({ type }) => printType(type)).join()})`;
      const isBase = ({ method: base }: Owned) => base.name === name && base.parameters.length === parameters.length;
      const [baseKey = key, base] = (modifiers.has('override') && [...found].find(([, each]) => isBase(each))) || [];
      const attributes = [...method.attributes, ...((base ?? found.get(key))?.method.attributes ?? [])];
      found.set(baseKey, { method: { ...method, attributes }, owner });
    }
  }
  return [...found.values()];
}

/** The methods of an interface and of those that it extends. */
function clientMethods(client: Declared, schemas: Schemas): Owned[] {
  const interfaces = new Map([[client.id, client]]);
  for (const owner of interfaces.values()) {
    for (const { type: name, context } of owner.scope.type!.bases) {
      const base = resolved(name, context, owner, schemas);
      if (base?.form !== 'declared')
        throw new Problem(`${printType(name)} is not known. Add the file that declares it`);
      interfaces.set(base.id, base);
    }
  }
  return [...interfaces.values()].flatMap((owner) => owner.scope.type!.methods.map((method) => ({ method, owner })));
}

function sideOf(side: Side, methods: readonly Owned[], schemas: Schemas): Schema {
  const byName = new Map<string, { name: string; schema: Schema }>();
  for (const { method, owner } of methods) {
    const mark = find(method.attributes, 'HubMethodName');
    const tokens = argument(mark, 0, 'name');
    const name = tokens ? String(schemas.constants.value(tokens, mark!.context, 'its HubMethodName')) : method.name;
    if (byName.has(name.toLowerCase())) {
      const problem = `SignalR knows a method by its name alone, and ${name} has two. Give one a [HubMethodName]`;
      throw new Problem(problem, method.source);
    }
    byName.set(name.toLowerCase(), { name, schema: signatureOf(method, owner, side, schemas) });
  }
  return t.struct([...byName.values()].map(({ name, schema }) => [name, schema] as const));
}

/** `base` is the `Hub` or `Hub<TClient>` that the last class of `line` derives from. */
function sidesOf(line: readonly Declared[], base: Declaration['bases'][number], schemas: Schemas): Schema {
  const unread = line.find(({ scope }) => scope.type!.problem);
  if (unread) throw new Problem(unread.scope.type!.problem!);
  const { name, args } = lastSegment(base.type)!;
  const written = name === 'Hub' ? args[0] : undefined;
  const client = written && resolved(written, base.context, line.at(-1)!, schemas);
  if (written && client?.form !== 'declared') {
    throw new Problem(`its client, ${printType(written)}, is not known. Add the file that declares it`);
  }
  const server = sideOf('server', serverMethods(line), schemas);
  const methods = client?.form === 'declared' ? clientMethods(client, schemas) : [];
  return t.struct({ server, client: sideOf('client', methods, schemas) }, { name: line[0]!.title });
}

/**
 * The schema of a SignalR hub, or nothing for any other type: a record of `server` and `client`, each a record of its
 * methods' signatures.
 */
export function hubOf(type: Declared, schemas: Schemas): Schema | undefined {
  const { kind, modifiers, parameters, source } = type.scope.type!;
  if (kind !== 'class' || modifiers.has('abstract') || type.bindings.size < parameters.length) return undefined;
  const line = schemas.resolver.lineOf(type);
  // A library's own base class, which is not in the sources, is known by its name.
  const isHub = (name: TypeName) => /^(?!I[A-Z]).*Hub$/.test(lastSegment(name)?.name ?? '');
  const base = line.at(-1)!.scope.type!.bases.find((each) => isHub(each.type));
  if (!base) return undefined;
  const schema = attempt(
    () => sidesOf(line, base, schemas),
    (reason, at = source) => faulty(t.struct([], { name: type.title }), `${at}: ${reason}`),
  );
  return t.hint(schema, { signalr: { hub: true } });
}
