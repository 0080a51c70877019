import { isExhausted } from '../limits.js';
import type { Schema } from '../schema/types.js';
import { hasRefinement } from '../schema/walk.js';
import { compile } from './compile.js';
import { literalOf } from './literal.js';

/** A line whose text is known only once the function is complete. It may turn out to be nothing. */
type Line = string | (() => string | undefined);

interface Frame {
  readonly lines: { indent: number; line: Line }[];
  readonly hoisted: Map<string, string>;
  indent: number;
  /** Levels of nesting entered since the function began. */
  depth: number;
}

/** How code is written. */
export interface Style {
  readonly maxDepth: number;
  /** Annotates declarations, so that the code is also strict TypeScript. */
  readonly typescript?: boolean | undefined;
  readonly small?: boolean;
}

/** Statements that return a function, and the names by which they expect to find the captured values. */
export interface Program {
  readonly captured: ReadonlyMap<unknown, string>;
  readonly body: string;
}

/** Engines never optimise a function this long, and the time to compile it grows faster than its length. */
const MAX_LINES = 30_000;

/** The start of a name, from any text. No reserved word or other name ends in an underscore and a number. */
export const prefixOf = (text: string): string =>
  `${text
    .replace(/[^A-Za-z\d]+/g, '_')
    .slice(0, 24)
    .replace(/^\d/, '_$&')}_`;

const newFrame = (): Frame => ({ lines: [], hoisted: new Map(), indent: 1, depth: 0 });

/**
 * Writes JavaScript line by line. Arguments called `expression` or `condition` are source text: pass anything
 * that came from a schema or a user through `literal` or `capture` first.
 */
export class Code {
  /** The statement that gives up on the innermost generated function's value and hands it to the plain path. */
  readonly bail = 'break fast;';
  /** Whether the code is for a module without tables, where size counts: leave rare forms to the plain path. */
  readonly small: boolean;
  readonly #functions: string[] = [];
  readonly #captured = new Map<unknown, string>();
  readonly #maxDepth: number;
  readonly #annotation: string;
  #frame = newFrame();
  #names = 0;

  /** @internal */
  constructor({ maxDepth, typescript, small = false }: Style) {
    this.small = small;
    this.#annotation = typescript ? ': any' : '';
    this.#maxDepth = maxDepth;
  }

  line(statement: string): void {
    this.later(statement);
  }

  /** @internal */
  protected later(line: Line): void {
    const { lines, indent } = this.#frame;
    if (lines.push({ indent, line }) > MAX_LINES) throw new RangeError('the function is too long');
  }

  /** Writes `head { … }`, for an `if`, an `else`, a `switch`, a `case` or a label. */
  block(head: string, body: () => void): void {
    this.line(`${head} {`.trimStart());
    this.#frame.indent++;
    body();
    this.#frame.indent--;
    this.line('}');
  }

  /** As `block`, for a `for` or a `while`. */
  loop(head: string, body: () => void): void {
    this.block(head, body);
  }

  bailIf(condition: string): void {
    this.line(`if (${condition}) ${this.bail}`);
  }

  /** Prefer this for bounds: it also bails on the NaN that reading past the input's end gives. */
  bailUnless(condition: string): void {
    this.bailIf(`!(${condition})`);
  }

  /** A name that nothing else has. `prefix` is a constant of the adapter, never text from a schema. */
  name(prefix = 'v'): string {
    return prefix + ++this.#names;
  }

  /** As `name`, from any text, such as a field's name: `delay_53`. Only its ASCII letters and digits are kept. */
  nameAfter(text: string): string {
    return this.name(prefixOf(text));
  }

  /** Declares a constant and returns its name. */
  const(expression: string, prefix?: string): string {
    const name = this.name(prefix);
    this.line(`const ${name}${this.#annotation} = ${expression};`);
    return name;
  }

  /** Declares a variable and returns its name. */
  let(expression?: string, prefix?: string): string {
    const name = this.name(prefix);
    this.line(`let ${name}${this.#annotation}${expression === undefined ? '' : ` = ${expression}`};`);
    return name;
  }

  /** A constant worked out once, when the current function starts. */
  hoist(expression: string, prefix = 'h'): string {
    const { hoisted } = this.#frame;
    if (!hoisted.has(expression)) hoisted.set(expression, this.name(prefix));
    return hoisted.get(expression)!;
  }

  /** The name by which generated code reaches a function or any other value. */
  capture(value: unknown, prefix = 'k'): string {
    if (!this.#captured.has(value)) this.#captured.set(value, this.name(prefix));
    return this.#captured.get(value)!;
  }

  /** A primitive as source text. */
  literal(value: string | number | bigint | boolean | null): string {
    return literalOf(value);
  }

  /** Wraps the code for a value that the plain path puts between `enter` and `leave`. */
  nested(body: () => void): void {
    this.#frame.depth++;
    if (this.#maxDepth !== Infinity) this.bailIf(`${this.depth} > ${this.#maxDepth}`);
    body();
    this.#frame.depth--;
  }

  /** The current depth of nesting, as an expression. */
  get depth(): string {
    return this.#frame.depth ? `depth + ${this.#frame.depth}` : 'depth';
  }

  /** @internal Declares a function. Its title reaches the source only as a literal, and names it in profiles. */
  protected define(name: string, title: string, parameters: string, body: () => void): void {
    const outer = this.#frame;
    const frame = (this.#frame = newFrame());
    body();
    this.#frame = outer;
    const [key, type] = [this.literal(title), this.#annotation];
    const signature = `(${parameters.replace(/\w+/g, `$&${type}`)})${type}`;
    const hoisted = [...frame.hoisted].map(([expression, constant]) => `  const ${constant}${type} = ${expression};`);
    const lines = frame.lines.flatMap(({ indent, line }) => {
      const text = typeof line === 'string' ? line : line();
      return text === undefined ? [] : ['  '.repeat(indent) + text];
    });
    this.#functions.push([`const ${name} = { ${key}${signature} {`, ...hoisted, ...lines, `} }[${key}];`].join('\n'));
  }

  /** @internal What `declare` writes and names. A schema too wide or deep for that gives nothing. */
  program(declare: () => string): Program | undefined {
    try {
      const entry = declare();
      return { captured: this.#captured, body: [...this.#functions, `return ${entry};`].join('\n') };
    } catch (error) {
      if (isExhausted(error)) return undefined;
      throw error;
    }
  }
}

class Standalone extends Code {
  compile(title: string, parameters: string, body: (code: Code) => void): unknown {
    return compile(
      this.program(() => {
        this.define('main', title, parameters, () => body(this));
        return 'main';
      }),
    );
  }
}

/**
 * Compiles a function that is no decoder or encoder, so `bail` and `depth` have no meaning in it. Returns nothing
 * where the host forbids compiling, or if it is too long. Engines tune each such function by itself, which closures
 * cannot ask for.
 */
export const compileFunction = (title: string, parameters: string, body: (code: Code) => void): unknown =>
  new Standalone({ maxDepth: Infinity }).compile(title, parameters, body);

/** What one coder's functions differ by. An adapter may use one coder for a type and for its refinement. */
export const variantOf = (schema: Schema, place: string, nullable: boolean): string =>
  `${place} ${place !== 'row' && nullable} ${hasRefinement(schema)}`;

/** The names of generated functions, one for each coder and way of using it. */
export class FunctionNames {
  readonly #names = new Map<object, Map<string, string>>();

  /** The name is known before `define` runs, which lets a recursive type call itself. */
  get(code: Code, coder: object, variant: string, define: (name: string) => void): string {
    const variants = this.#names.get(coder) ?? new Map<string, string>();
    this.#names.set(coder, variants);
    if (!variants.has(variant)) {
      variants.set(variant, code.name('f'));
      define(variants.get(variant)!);
    }
    return variants.get(variant)!;
  }
}
