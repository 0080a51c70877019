import { ByteloomError, check, describe } from '@byteloom/core/runtime';
import { invalid, roomFor, type Encoding } from './encodings.js';

/** The standard name for the `encoding` option. */
function nameOf(label: string): string {
  try {
    const { encoding } = new TextDecoder(label);
    if (!/^(utf-16|iso-2022|gb18030)/.test(encoding)) return encoding;
  } catch {
    // Refused below.
  }
  const problem = `encoding must be 'utf-8' or a code page such as 'windows-1252', found ${describe(label)}`;
  throw new ByteloomError('argument', problem, { advice: 'UTF-16 comes from CharSet.Unicode on the struct.' });
}

/** Hosts decode code pages but encode none, so both directions come from asking the decoder about every code. */
function tableOf(name: string): Map<number, string> {
  const table = new Map<number, string>();
  let decoder = new TextDecoder(name);
  function learn(code: number, ...bytes: number[]): boolean {
    // Without `stream`, some Node releases read windows-1252 as Latin-1.
    const text = code < 0x80 ? String.fromCharCode(code) : decoder.decode(Uint8Array.from(bytes), { stream: true });
    if (text === '' || text.includes('\ufffd')) decoder = new TextDecoder(name);
    else table.set(code, text);
    return text !== '';
  }
  for (let lead = 0; lead < 0x100; lead++) {
    if (learn(lead, lead)) continue;
    for (let trail = 0x40; trail < 0xff; trail++) learn((lead << 8) | trail, lead, trail);
  }
  return table;
}

function codePage(name: string): Encoding {
  const characters = tableOf(name);
  // Where two codes give one character, the lower is the usual one.
  const codes = new Map([...characters].reverse().map(([code, character]) => [character, code]));
  return {
    name,
    unit: 1,
    widthOf: (lead) => (characters.has(lead) ? 1 : 2),
    decode(bytes, start, end) {
      let text = '';
      for (let at = start; at < end; at++) {
        const lead = bytes[at]!;
        const character = characters.get(lead) ?? (++at < end ? characters.get((lead << 8) | bytes[at]!) : undefined);
        if (character === undefined) throw invalid(name, at - 1);
        text += character;
      }
      return text;
    },
    encode(value) {
      const text = check.string(value);
      const bytes = roomFor(2 * text.length);
      let size = 0;
      for (const character of text) {
        const code = codes.get(character);
        if (code === undefined) {
          const advice = 'Use another encoding, or CharSet.Unicode.';
          throw new ByteloomError('range', `${name} has no ${describe(character)}`, { advice });
        }
        if (code > 0xff) bytes[size++] = code >> 8;
        bytes[size++] = code;
      }
      return bytes.subarray(0, size);
    },
  };
}

const pages = /* @__PURE__ */ new Map<string, Encoding>();

/** The encodings that the `encoding` option may name, beside UTF-8. */
export const codePages = {
  nameOf,
  get(name: string): Encoding {
    if (!pages.has(name)) pages.set(name, codePage(name));
    return pages.get(name)!;
  },
};
