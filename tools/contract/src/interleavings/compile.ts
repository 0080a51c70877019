// Bundles real source, and rewrites each function as a generator that can be suspended at any depth of calls:
//
//   take(a) { return this.swap(a); }
//   take(...$a) { return $.run(this, $a, function* (a) { return ($.call($t = this, $t.swap, [a]) ? yield* $.result : $.result); }); }
//
// Constructors, generators and functions that use `super` or `for await` stay as they are, and run as one step.
import { readFile } from 'node:fs/promises';
import { parse, type AnyNode, type Function as FunctionNode, type MemberExpression } from 'acorn';
import { build, type Plugin } from 'esbuild';

/** Gives the text to use for a source file, which is how a fault is planted. */
export type Edit = (source: string, path: string) => string;

/**
 * The entry and all that it imports by relative path, as one CommonJS module that needs `$` in scope. `module.reset()`
 * gives its variables their first values again, which is many times faster than a new instance.
 */
export async function compile(entry: string, edit: Edit = (source) => source): Promise<string> {
  const editing: Plugin = {
    name: 'edit',
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
        contents: edit(await readFile(path, 'utf8'), path),
        loader: 'ts',
      })),
  };
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    format: 'cjs',
    packages: 'external',
    logLevel: 'silent',
    supported: { 'optional-chain': false },
    plugins: [editing],
  });
  return `'use strict'; let $t; const $made = []; ${instrument(outputFiles[0]!.text)}`;
}

const childrenOf = (node: AnyNode): AnyNode[] =>
  Object.values(node)
    .flat()
    .filter((child) => typeof child?.type === 'string')
    .sort((a, b) => a.start - b.start || b.end - a.end);

const descendantsOf = (node: AnyNode): AnyNode[] => [node, ...childrenOf(node).flatMap(descendantsOf)];

/** The name in a pattern's `{ name }`, and '' for any other form. */
const shorthandOf = (node: AnyNode): string =>
  node.type === 'Property' && node.shorthand && node.value.type === 'Identifier' ? node.value.name : '';

const suspendable = (call: string) => `($.${call} ? yield* $.result : $.result)`;

function instrument(source: string): string {
  const program = parse(source, { ecmaVersion: 'latest' });
  const accessors = new Set<string>();
  const nested = new Set<AnyNode>();
  let cached = 0;
  for (const node of descendantsOf(program)) {
    const opensScope = /Function|^For|^Block/.test(node.type);
    if (opensScope && !nested.has(node)) for (const inner of descendantsOf(node).slice(1)) nested.add(inner);
    if (node.type !== 'MethodDefinition' || node.key.type !== 'Identifier') continue;
    if (node.kind === 'get' || node.kind === 'set') accessors.add(node.key.name);
  }
  const accessorOf = ({ computed, property }: MemberExpression) =>
    !computed && property.type === 'Identifier' && accessors.has(property.name) ? `'${property.name}'` : undefined;

  /** The node's own text around its rewritten children. `inside` says whether `yield` is allowed here. */
  function copy(node: AnyNode, inside: boolean, rewrite = (child: AnyNode) => emit(child, inside)): string {
    let [text, at] = ['', node.start];
    for (const child of childrenOf(node)) {
      // A shorthand property has its name twice.
      if (child.start < at) continue;
      text += source.slice(at, child.start) + rewrite(child);
      at = child.end;
    }
    return text + source.slice(at, node.end);
  }

  function isPlain(fn: FunctionNode): boolean {
    const nodes = descendantsOf(fn.body);
    const maySuspend = (node: AnyNode) =>
      node.type === 'CallExpression' || (node.type === 'MemberExpression' && accessorOf(node));
    const staysAsItIs = (node: AnyNode) => node.type === 'Super' || (node.type === 'ForOfStatement' && node.await);
    return fn.generator || nodes.some(staysAsItIs) || !(fn.async || nodes.some(maySuspend));
  }

  function bodyOf(fn: FunctionNode, args = '$a'): string {
    const params = fn.params.map((param) => emit(param, false)).join(', ');
    const body = fn.body.type === 'BlockStatement' ? emit(fn.body, true) : `{ return (${emit(fn.body, true)}); }`;
    // An arrow that does not use `this` may be called before super().
    const self = descendantsOf(fn as AnyNode).some(({ type }) => type === 'ThisExpression') ? 'this' : 'undefined';
    // Making a generator function is slow, so one that closes over nothing but the module is made once.
    const cache = nested.has(fn as AnyNode) ? '' : `$made[${cached++}] ??= `;
    return `{ return $.${fn.async ? 'runAsync' : 'run'}(${self}, ${args}, ${cache}function* (${params}) ${body}); }`;
  }

  function emit(node: AnyNode, inside: boolean): string {
    switch (node.type) {
      case 'MethodDefinition':
      case 'Property': {
        const isMethod = node.type === 'MethodDefinition' || node.method || node.kind !== 'init';
        if (!isMethod) return copy(node, inside);
        const fn = node.value as FunctionNode & AnyNode;
        const head = source.slice(node.start, fn.start);
        if (node.kind === 'constructor' || isPlain(fn)) return head + copy(fn, false);
        if (node.kind === 'get') return `${head}() ${bodyOf(fn, '[]')}`;
        if (node.kind === 'set') return `${head}($v) ${bodyOf(fn, '[$v]')}`;
        return `${fn.async ? head.replace('async ', '') : head}(...$a) ${bodyOf(fn)}`;
      }
      case 'FunctionDeclaration':
      case 'FunctionExpression':
        return isPlain(node) ? copy(node, false) : `function ${node.id?.name ?? ''}(...$a) ${bodyOf(node)}`;
      case 'ArrowFunctionExpression':
        return isPlain(node) ? copy(node, false) : `(...$a) => ${bodyOf(node)}`;
      case 'PropertyDefinition':
        return copy(node, false);
    }
    if (!inside) return copy(node, false);
    const value = (child: AnyNode) => `(${emit(child, true)})`;
    // What is assigned to is not read.
    const target = (child: AnyNode) => (child.type === 'MemberExpression' ? copy(child, true) : emit(child, true));
    switch (node.type) {
      case 'AwaitExpression':
        return `(yield { awaited: ${value(node.argument)} })`;
      case 'CallExpression': {
        const { callee } = node;
        const args = node.arguments.map((arg) => (arg.type === 'SpreadElement' ? emit(arg, true) : value(arg))).join();
        if (callee.type !== 'MemberExpression') return suspendable(`call(undefined, ${value(callee)}, [${args}])`);
        const key = callee.computed ? `[${value(callee.property)}]` : `.${emit(callee.property, true)}`;
        return suspendable(`call($t = ${value(callee.object)}, $t${key}, [${args}])`);
      }
      case 'MemberExpression':
        return accessorOf(node) ? suspendable(`get(${value(node.object)}, ${accessorOf(node)})`) : copy(node, true);
      case 'VariableDeclarator': {
        // `const { status } = channel` calls a getter too.
        const names = node.id.type === 'ObjectPattern' ? node.id.properties.map(shorthandOf) : [];
        if (!node.init || names.includes('') || !names.some((name) => accessors.has(name))) return copy(node, true);
        const object = `$o${node.start}`;
        const reads = names.map((name) => `${name} = ${suspendable(`get(${object}, '${name}')`)}`);
        return `${object} = ${value(node.init)}, ${reads.join(', ')}`;
      }
      case 'UpdateExpression':
        return copy(node, true, target);
      case 'AssignmentExpression': {
        const { left, right, operator } = node;
        if (operator === '=' && left.type === 'MemberExpression' && accessorOf(left)) {
          return suspendable(`set(${value(left.object)}, ${accessorOf(left)}, ${value(right)})`);
        }
        return copy(node, true, (child) => (child === left ? target(child) : emit(child, true)));
      }
      default:
        return copy(node, true);
    }
  }
  const variables = program.body.flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : []));
  const resets = variables
    .filter(
      ({ init }) =>
        !init || !(/Class|Function/.test(init.type) || source.slice(init.start, init.end).includes('require(')),
    )
    .map(({ id, init }) => `(${emit(id, false)} = ${init ? emit(init, false) : 'undefined'});`);
  return `${emit(program, false)}\nmodule.reset = () => { ${resets.join('\n')} };`;
}
