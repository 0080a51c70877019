import { ENUMS, isCollectionKey, isSystemType, KEYWORDS } from './builtins.js';
import type { Program } from './declarations.js';
import { attempt, fullNameOf, keyOf, printType, Problem } from './syntax.js';
import type { Context, Scope, Segment, TypeName } from './syntax.js';
import { VECTORS } from './vectors.js';

/** What a type's name stands for. `title` is how it is shown, and `id` tells it from every other type. */
export type Type = { readonly title: string; readonly id: string } & (
  | { readonly form: 'declared'; readonly scope: Scope; readonly bindings: Bindings; readonly isPart?: boolean }
  | { readonly form: 'system'; readonly key: string; readonly args: readonly Type[]; readonly names?: ItemNames }
  | { readonly form: 'vector'; readonly namespace: string }
  | { readonly form: 'array' | 'nullable'; readonly inner: Type }
);
export type Declared = Extract<Type, { form: 'declared' }>;

/** What a tuple's items are called, where they have names. */
type ItemNames = readonly (string | undefined)[];

/** The types that type parameters stand for. One that is open has none. */
export type Bindings = ReadonlyMap<string, Type>;

const NONE: Bindings = new Map();
const MAX_ID = 2000;

const listOf = (args: readonly Type[], part: 'title' | 'id') =>
  args.length ? `<${args.map((arg) => arg[part]).join(', ')}>` : '';

function system(key: string, name: string, args: readonly Type[] = []): Type {
  if (key === 'Nullable`1')
    return { form: 'nullable', inner: args[0]!, title: `${args[0]!.title}?`, id: `${args[0]!.id}?` };
  if (listOf(args, 'id').length > MAX_ID) throw new Problem(`the type arguments of ${name} are too long`);
  const keyword = Object.keys(KEYWORDS).find((word) => KEYWORDS[word] === key);
  return { form: 'system', key, args, title: (keyword ?? name) + listOf(args, 'title'), id: key + listOf(args, 'id') };
}

/** As the compiler does, this puts the items after the seventh in a tuple of their own. */
function tuple(items: readonly Type[], names: ItemNames): Type {
  const args = items.length > 7 ? [...items.slice(0, 7), tuple(items.slice(7), names.slice(7))] : items;
  const type = system(keyOf('ValueTuple', args.length), 'ValueTuple', args);
  return { ...type, form: 'system', key: keyOf('ValueTuple', args.length), args, names: names.slice(0, 7) };
}

export function declared(scope: Scope, outer: Bindings = NONE, args: readonly Type[] = []): Declared {
  // Only the parameters of the types around it reach a type.
  const bindings = new Map<string, Type>();
  for (let around = scope.parent; around?.type; around = around.parent) {
    for (const name of around.type.parameters) if (outer.has(name)) bindings.set(name, outer.get(name)!);
  }
  args.forEach((arg, k) => bindings.set(scope.type!.parameters[k]!, arg));
  const id = keyOf(fullNameOf(scope), scope.type?.parameters.length ?? 0) + listOf([...bindings.values()], 'id');
  if (id.length > MAX_ID) throw new Problem(`the type arguments of ${scope.name} grow without end`);
  return { form: 'declared', scope, bindings, id, title: scope.name + listOf(args, 'title') };
}

/** Finds what names mean, by C#'s rules: inner scopes first, and a scope's own types before its `using` directives. */
export class Resolver {
  readonly #bases = new Map<string, Declared | undefined>();
  readonly #imports = new Map<Context, Declared[]>();
  #depth = 0;

  constructor(readonly program: Program) {}

  type(name: TypeName, context: Context, bindings: Bindings = NONE): Type {
    if (name.form === 'unsupported')
      throw new Problem(`${name.what} has no defined layout. Declare fields or a flat array in its place`);
    if (name.form === 'pointer') return system('UIntPtr', 'nuint');
    if (name.form === 'tuple')
      return tuple(
        name.items.map(({ type }) => this.type(type, context, bindings)),
        name.items.map((item) => item.name),
      );
    if (name.form !== 'named') {
      const [inner, mark] = [this.type(name.inner, context, bindings), name.form === 'array' ? '[]' : '?'];
      return { form: name.form, inner, title: inner.title + mark, id: inner.id + mark };
    }
    const found = this.#path(
      name.path,
      name.global ? this.program.global : context,
      (arg) => this.type(arg, context, bindings),
      bindings,
    );
    if (found && (found.form !== 'declared' || found.scope.type)) return found;
    throw new Problem(`the type ${printType(name)} is not known. Add the file that declares it`);
  }

  /** The class that a class derives from, if it is in the sources. */
  baseOf(type: Declared): Declared | undefined {
    if (type.scope.type?.kind !== 'class') return undefined;
    if (!this.#bases.has(type.id)) {
      // Looking the base up may ask for it again.
      this.#bases.set(type.id, undefined);
      for (const { type: name, context } of type.scope.type.bases) {
        const base = attempt<Type | undefined>(
          () => this.type(name, context, type.bindings),
          () => undefined,
        );
        if (base?.form === 'declared' && base.scope.type!.kind === 'class') this.#bases.set(type.id, base);
      }
    }
    return this.#bases.get(type.id);
  }

  /** A type and its base classes, the type first. A cycle is cut. */
  lineOf(type: Declared): Declared[] {
    const line = [type];
    for (let base; line.length < 64 && (base = this.baseOf(line.at(-1)!));) line.push(base);
    return line;
  }

  /** The collection of .NET that a type derives from or implements, such as the `List<int>` of `class Scores : List<int>`. */
  collectionOf(type: Declared): Type | undefined {
    const bases = this.lineOf(type).flatMap(({ scope, bindings }) =>
      scope.type!.bases.flatMap(({ type: name, context }) =>
        attempt(
          () => [this.type(name, context, bindings)],
          () => [],
        ),
      ),
    );
    const found = bases.flatMap((base) => (base.form === 'system' && isCollectionKey(base.key) ? [base] : []));
    // A dictionary is also a sequence of pairs.
    return found.find(({ args }) => args.length === 2) ?? found[0];
  }

  /** The namespaces and types that `using` directives open at one level. */
  imports(context: Context): Declared[] {
    if (context.usings.length === 0) return [];
    if (!this.#imports.has(context)) this.#imports.set(context, this.#opened(context));
    return this.#imports.get(context)!;
  }

  #opened(context: Context): Declared[] {
    return context.usings.flatMap(({ alias, target }) => {
      const found =
        !alias &&
        target.form === 'named' &&
        this.#path(target.path, withoutUsings(context), () => system('Object', ''), NONE);
      return found && found.form === 'declared' ? [found] : [];
    });
  }

  #path(
    path: readonly Segment[],
    context: Context,
    argOf: (name: TypeName) => Type,
    bindings: Bindings,
  ): Type | undefined {
    if (this.#depth > 200) throw new Problem('its names refer to one another too deeply');
    this.#depth++;
    try {
      const [first, ...rest] = path as [Segment, ...Segment[]];
      const args = first.args.map(argOf);
      let found = this.#simple(first.name, args, context, bindings);
      if (!found && rest.length === 0) return this.#unseen(first.name, args, context);
      for (const { name, args: own } of rest)
        found = found?.form === 'declared' ? this.#inside(found, name, own.map(argOf)) : undefined;
      if (found || rest.length === 0) return found;
      const { name, args: own } = path.at(-1)!;
      const namespace = path.slice(0, -1).map((part) => part.name);
      namespace[0] = aliasOf(namespace[0]!, context);
      // The namespace may be named from any that encloses this place.
      for (let around: Context | undefined = context; around; around = around.outer) {
        found ??= builtin([fullNameOf(around.scope), ...namespace].filter(Boolean).join('.'), name, own.map(argOf));
      }
      return found;
    } finally {
      this.#depth--;
    }
  }

  #inside(outer: Declared, name: string, args: readonly Type[]): Declared | undefined {
    for (const { scope, bindings } of this.lineOf(outer)) {
      const child = scope.children.get(keyOf(name, args.length));
      if (child) return declared(child, bindings, args);
    }
    return undefined;
  }

  #simple(name: string, args: readonly Type[], start: Context, bindings: Bindings): Type | undefined {
    const plain = args.length === 0;
    if (plain && Object.hasOwn(KEYWORDS, name)) return system(KEYWORDS[name]!, name);
    if (plain && bindings.has(name)) return bindings.get(name);
    for (let context: Context | undefined = start; context; context = context.outer) {
      const { scope, usings } = context;
      if (plain && scope.type?.parameters.includes(name)) {
        throw new Problem(`${name} is a type parameter. Name a type for it, as in instantiate: ['${scope.name}<int>']`);
      }
      const own = scope.type?.parameters.flatMap((parameter) => bindings.get(parameter) ?? []);
      const inside = this.#inside(declared(scope, bindings, own), name, args);
      if (inside) return inside;
      // The sources may add to a library's namespace, whose own types are then in reach.
      const beside = !scope.type && builtin(fullNameOf(scope), name, args);
      if (beside) return beside;
      const target = plain ? usings.find(({ alias }) => alias === name)?.target : undefined;
      if (target) {
        const outer = withoutUsings(context);
        if (target.form !== 'named') return this.type(target, outer);
        // An alias of something outside the sources still hides every other meaning.
        const found = this.#path(target.path, outer, (arg) => this.type(arg, outer), NONE);
        return found ?? declared({ name, parent: undefined, children: new Map() });
      }
      const offers = this.imports(context)
        .flatMap((from) => this.#inside(from, name, args) ?? [])
        .filter((type) => type.scope.type);
      const other = offers.find(({ id }) => id !== offers[0]!.id);
      if (other)
        throw new Problem(
          `${name} may be ${fullNameOf(offers[0]!.scope)} or ${fullNameOf(other.scope)}. Write its full name`,
        );
      const offer =
        offers[0] ??
        openedBy(context)
          .map((namespace) => builtin(namespace, name, args))
          .find(Boolean);
      if (offer) return offer;
    }
    return undefined;
  }

  /** A name that no scope has: one of .NET's, or one whose `using` was left out when the code was pasted. */
  #unseen(name: string, args: readonly Type[], start: Context): Type | undefined {
    const opened: string[] = [];
    for (let context: Context | undefined = start; context; context = context.outer) {
      opened.push(...openedBy(context));
    }
    const known = builtin('System', name, args);
    // With another library in reach, a guess might give its Vector3 of doubles the wrong size.
    const isForeign = (namespace: string) => !/^(System|MessagePack|ProtoBuf)(\.|$)/.test(namespace);
    if (known || opened.some(isForeign)) return known;
    const namesakes = this.program.types.filter(
      (scope) => scope.name === name && scope.type!.parameters.length === args.length,
    );
    if (namesakes.length === 1) return declared(namesakes[0]!, NONE, args);
    return namesakes.length === 0 ? builtin('System.Numerics', name, args) : undefined;
  }
}

const openedBy = ({ usings }: Context) => usings.flatMap(({ alias, target }) => (alias ? [] : printType(target)));

/** A directive's own names are looked up without the directives beside it. */
const withoutUsings = (context: Context): Context => ({ ...context, usings: [] });

function aliasOf(name: string, context: Context | undefined): string {
  for (; context; context = context.outer) {
    const target = context.usings.find(({ alias }) => alias === name)?.target;
    if (target) return printType(target);
  }
  return name;
}

function builtin(namespace: string, name: string, args: readonly Type[]): Type | undefined {
  const key = keyOf(name, args.length);
  if (/^System(\.Collections\.\w+)?$/.test(namespace) && isSystemType(key)) return system(key, name, args);
  if (ENUMS.includes(`${namespace}.${key}`)) return system('Int32', name);
  const isVector = Object.hasOwn(VECTORS, namespace) && Object.hasOwn(VECTORS[namespace]!, key);
  return isVector ? { form: 'vector', namespace, title: name, id: `${namespace}.${name}` } : undefined;
}
