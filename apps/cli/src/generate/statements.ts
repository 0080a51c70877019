import { docComment } from '../print/syntax.js';
import type { Name } from './names.js';

/** A module is written as TypeScript, or as JavaScript and its declarations. */
export type Language = 'ts' | 'js' | 'd.ts';

/** What a module declares under one name: a constant, a type, or both. */
export interface Declaration {
  readonly name: Name;
  readonly doc?: string | undefined;
  /** The type of that name. */
  readonly alias?: string | undefined;
  readonly constant?: {
    readonly type: string;
    value(language: 'ts' | 'js'): string;
  };
}

/** An expression that a bundler drops when nothing uses it. The annotation alone would not cover calls inside it. */
export const droppable = (expression: string): string =>
  `/* @__PURE__ */ (() => ${expression.startsWith('{') ? `(${expression})` : expression})()`;

/** A declaration's statements, which may be none. */
export function statementsOf({ name, doc, alias, constant }: Declaration, language: Language): string {
  const { local, exported } = name;
  const start = docComment(doc) + (exported === local ? 'export ' : '');
  const lines: string[] = [];
  if (alias !== undefined && language !== 'js') lines.push(`${start}type ${local} = ${alias};`);
  if (constant && language === 'd.ts') lines.push(`${start}declare const ${local}: ${constant.type};`);
  if (constant && language === 'ts') lines.push(`${start}const ${local}: ${constant.type} = ${constant.value('ts')};`);
  if (constant && language === 'js') lines.push(`${start}const ${local} = ${constant.value('js')};`);
  if (lines.length > 0 && exported !== undefined && exported !== local) {
    lines.push(`export ${constant ? '' : 'type '}{ ${local} as ${exported} };`);
  }
  return lines.join('\n');
}
