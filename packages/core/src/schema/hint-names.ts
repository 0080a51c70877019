import { ByteloomError, describe, within } from '../errors.js';
import { checkNames, nearestName } from '../near-miss.js';
import type { Hints, Schema } from './types.js';
import { checkSchema, childrenOf, MAX_SEARCHED } from './walk.js';

function checkNode(hints: Hints, format: string, names: readonly string[]): void {
  const own = hints[format] ?? {};
  checkNames(own, names, `${format} hint`, 'schema');
  for (const [other, given] of Object.entries(hints)) {
    if (other === format || !nearestName(other, [format])) continue;
    // A format with a similar name, as jsonl is to json, has hints that ours lacks, or stands beside ours.
    const meant = Object.keys(given).map((key) => nearestName(key, names));
    if (meant.every(Boolean) && meant.some((key) => own[key!] === undefined)) {
      throw new ByteloomError('schema', `there are hints for ${describe(other)}`, {
        advice: `Did you mean ${format}?`,
      });
    }
  }
}

/**
 * Refuses a hint, anywhere in a schema, whose name is nearly one of the format's `names`, or that is given for
 * nearly this `format`. Other unknown names pass.
 */
export function checkHintNames(schema: Schema, format: string, names: readonly string[]): void {
  const parents = new Map<Schema, Schema | undefined>([[checkSchema(schema), undefined]]);
  for (const node of parents.keys()) {
    try {
      if (node.hints) checkNode(node.hints, format, names);
    } catch (error) {
      let placed = error;
      for (let inner = node, outer; (outer = parents.get(inner)); inner = outer) {
        if (outer.kind === 'struct') placed = within(placed, outer.fields.find(({ type }) => type === inner)!.name);
      }
      throw placed;
    }
    if (parents.size > MAX_SEARCHED) continue;
    try {
      for (const child of childrenOf(node)) if (!parents.has(child)) parents.set(child, node);
    } catch {
      // A codec may be made before the type that a `lazy` names is declared. Using it reports any lasting fault.
    }
  }
}
