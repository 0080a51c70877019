import type { CodecOptions, Format } from '../codec/format.js';
import type { ModuleSupport } from '../codec/modules.js';
import { planOf } from '../codec/plan.js';
import { tableCodec } from '../codec/table-codec.js';
import type { Wire } from '../codec/wire.js';
import { ByteloomError } from '../errors.js';
import { literalOf } from '../generate/literal.js';
import { programOf, tableTasks, valueTasks, type Task } from '../generate/tasks.js';
import { limited, limitsOf } from '../limits.js';
import * as core from '../runtime.js';
import type { Schema } from '../schema/types.js';
import { hasRefinement } from '../schema/walk.js';
import { exportsOf, expressionOf, pathsFrom, propertyKey } from './references.js';
import { markUnread } from './unread.js';

/** What `generateCodec` is to write. */
export interface GenerateOptions<Options = CodecOptions> {
  /** The identifier under which the module has the schema, node for node. It goes into the source as it is. */
  reference: string;
  /** The format's options, as plain data. */
  options?: Options | undefined;
  /** Writes a whole `Codec`, and not only `encode` and `decode`. */
  tables?: boolean | undefined;
  /** Writes strict TypeScript, and not JavaScript. */
  typescript?: boolean | undefined;
}

/** One codec as source. */
export interface CodecSource {
  /** For each name that the source uses, the specifier to `import * as` it. */
  imports: Record<string, string>;
  /** An expression without side effects, so that a bundler drops a codec that is not used. */
  source: string;
}

interface Built {
  readonly schema: Schema;
  readonly wire: Wire;
  readonly options: CodecOptions | undefined;
}

/** The wires that a format makes, in order. */
function wiresOf(entry: ModuleSupport['tables'], root: Schema, given: object, parts: object): Built[] {
  const built: Built[] = [];
  function create(schema: Schema, wire: Wire, options?: CodecOptions) {
    built.push({ schema, wire, options });
    return tableCodec(planOf(schema, wire, options, () => undefined));
  }
  entry.build(create as never, root, given as never, parts as never);
  return built;
}

/** A format may refuse tables of a schema whose values it takes. The module then refuses them too, when asked. */
function takes(wire: Wire, { coderOf }: Task): boolean {
  try {
    return !!coderOf(wire);
  } catch (error) {
    if (error instanceof ByteloomError) return false;
    throw error;
  }
}

const indent = (text: string) => text.replace(/^/gm, '  ');
const listed = (open: string, items: readonly string[], close: string) =>
  [open, ...items.map((item) => indent(`${item},`)), close].join('\n');

/**
 * The source of a codec that gives the results and errors of `format.codec(schema, options)`, at its speed, and never
 * evaluates code.
 */
export function generateCodec<Options extends CodecOptions>(
  format: Format<Options>,
  root: Schema,
  { reference, options = {} as Options, tables, typescript }: GenerateOptions<Options>,
): CodecSource {
  const { modules } = format;
  if (!modules) throw new ByteloomError('unsupported', `the format ${format.name} cannot be generated ahead of time`);
  // Refuses bad options and hints, which the module does not look for again.
  format.codec(root, options);
  const entry = (tables ? modules.tables : modules.values) as ModuleSupport['tables'] & Record<string, unknown>;
  const local = `$${format.name.replace(/\W|^core$/g, '_')}`;
  // A later release may lack a helper, and the module must still compile.
  const untyped = (name: string) => (typescript ? `(${name} as any)` : name);
  const exported = exportsOf({ [untyped('$core')]: core, [untyped(local)]: entry });
  const type = typescript ? ': any' : '';

  const optionsSource = expressionOf({ ...options }, 'the options');
  const read = new Set<string | symbol>();
  const watched = new Proxy(modules.parts, { get: (parts, key) => (read.add(key), Reflect.get(parts, key)) });
  const partNames = () => Object.keys(entry).filter((name) => read.has(name));

  function functionOf({ schema, wire, options: own }: Built, place: number, task: Task): string[] {
    const coder = task.coderOf(wire);
    const style = { maxDepth: limitsOf(own).maxDepth, typescript, small: !tables };
    const program = own?.generate !== false && programOf(task.job, coder, task.schema, style);
    // Built as the module will build it, which shows that the parts are enough.
    const parts = Object.fromEntries(partNames().map((name) => [name, entry[name]]));
    const plain = wiresOf(entry, root, options, parts)[place]!;
    const plainCoder = task.coderOf(plain.wire);
    if (!program) return [];
    const paths = pathsFrom({ schema: [schema, plain.schema], coder: [coder, plainCoder], wire: [wire, plain.wire] });
    const captured = Array.from(program.captured, ([value, name]) => {
      return `const ${name}${type} = ${expressionOf(value, `the captured value ${name}`, exported, paths)};`;
    });
    const body = indent([...captured, typescript ? markUnread(program.body) : program.body].join('\n'));
    const uses = (name: string) =>
      !typescript || captured.some((line) => new RegExp(`(?:[=,:] |[([])${name}\\b(?!:)`).test(line));
    const parameters = ['schema', 'wire', 'coder'].map((name) => (uses(name) ? name : `_${name}`) + type);
    return [`${task.job}(${parameters.join(', ')}) {\n${body}\n}`];
  }

  const code = limited(() =>
    wiresOf(entry, root, options, watched).map((built, place) => {
      const more = tables ? tableTasks(built.schema).filter((task) => takes(built.wire, task)) : [];
      const functions = [...valueTasks(built.schema), ...more].flatMap((task) => functionOf(built, place, task));
      return listed('{', functions, '}');
    }),
  );
  const parts = partNames()
    .sort()
    .map((name) => `${propertyKey(name)}: ${local}.${name}`);
  const members = [
    `build: ${local}.build`,
    `options: ${optionsSource}`,
    `parts: { ${parts.join(', ')} }`,
    ...(hasRefinement(root) ? ['refinements: $core.refinements'] : []),
    `installed: ${local}.CODE_VERSION`,
    `written: ${literalOf(`${core.CODE_VERSION} ${entry.CODE_VERSION}`)}`,
    listed('code: [', code, ']'),
  ];
  const suffix = tables ? '/tables' : '';
  return {
    imports: { $core: `@byteloom/core/runtime${suffix}`, [local]: modules.from + suffix },
    source: listed(`/* @__PURE__ */ $core.load(${reference}, {`, members, '})'),
  };
}
