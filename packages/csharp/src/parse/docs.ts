// The XML of `///` comments, as plain text.
import { t, type Schema } from '@byteloom/core';

const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" };
const MARKUP = /<!\[CDATA\[(.*?)\]\]>|<(\/?)([A-Za-z]+)\b([^<>]*)>|&(#x[\da-fA-F]{1,6}|#\d{1,7}|[a-z]+);/gs;
const REFERENCE = /\b(?:cref|name|langword|href)\s*=\s*(["'])(?:[A-Z]:)?(.*?)\1/;
const BREAKING = /^(para|p|br|item|list|code)$/;

function entity(name: string): string | undefined {
  if (!name.startsWith('#')) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : undefined;
  const code = Number(name.replace('#', '0'));
  return code <= 0x10ffff ? String.fromCodePoint(code) : undefined;
}

/** Paragraphs and the items of lists become lines. */
function plain(xml: string): string | undefined {
  const text = xml
    .replace(/\s+/g, ' ')
    .replace(MARKUP, (all, data?: string, _?: string, tag?: string, rest?: string, name?: string) => {
      if (tag === undefined) return data ?? entity(name!) ?? all;
      if (BREAKING.test(tag)) return '\n';
      return rest!.endsWith('/') ? (REFERENCE.exec(rest!)?.[2] ?? '') : tag === 'description' ? ' ' : '';
    });
  const lines = text.split('\n').map((line) => line.replace(/ +/g, ' ').trim());
  return lines.filter(Boolean).join('\n').toWellFormed() || undefined;
}

/** A comment's `<summary>`, or without one, the text before its first section. */
export function summaryOf(comment = ''): string | undefined {
  const [, summary] = /<summary\s*>(.*?)(?:<\/summary|$)/s.exec(comment) ?? [];
  return plain(
    summary ?? comment.split(/<(?:(?:type)?param|remarks|returns|example|exception|seealso|include|inheritdoc)\b/)[0]!,
  );
}

/** What a record's comment says about one of its parameters. */
export function parameterDoc(comment = '', name: string): string | undefined {
  const sections = comment.matchAll(/<param\s+name\s*=\s*["']@?([^"']*)["']\s*>(.*?)(?:<\/param\s*>|$)/gs);
  return Array.from(sections).find(([, each]) => each === name)?.[2];
}

/** The schema with the `doc` hint for its comment, and for those of an enum's members. */
export function withDoc(
  schema: Schema,
  comment: string | undefined,
  constants: Iterable<[string, { readonly doc?: string }]> = [],
): Schema {
  const text = summaryOf(comment);
  const named = Array.from(constants, ([name, { doc }]) => [name, summaryOf(doc)] as const).filter(([, doc]) => doc);
  const members = named.length > 0 && { members: Object.fromEntries(named) };
  return text || members ? t.hint(schema, { doc: { ...(text && { text }), ...members } }) : schema;
}
