import type { JsonDecoder, JsonEncoder } from '../parts.js';

/** Where a child's code goes. A function for each record and list keeps code small, and ends recursion. */
export function placeOf(child: JsonDecoder | JsonEncoder): 'call' | 'inline' {
  return child.kind === 'record' || child.kind === 'list' ? 'call' : 'inline';
}

/** Makes every coder below this one, each of which would otherwise wait until it is needed. */
export function makeChildren(root: JsonDecoder | JsonEncoder): void {
  const found = new Set([root]);
  for (const coder of found) for (const child of coder.children ?? []) found.add(child);
}
