import { isQuoted, isWord, type Tokens } from './tokens.js';

/** The options that bear on the wire, as they are gathered. */
export interface OptionsDraft {
  features?: Record<string, string>;
  /** The literal's source text, as only the field's type says what it means. */
  default?: string;
  packed?: boolean;
  message_set_wire_format?: boolean;
  allow_alias?: boolean;
}

const SWITCHES = ['packed', 'message_set_wire_format', 'allow_alias'] as const;

/** A name such as `features.(pb.cpp).string_type`. */
function readName(tokens: Tokens): string {
  let name = '';
  while (isWord(tokens.peek()) ? !/\w$/.test(name) : /^[-().]$/.test(tokens.peek())) name += tokens.take();
  if (name === '') throw tokens.unexpected('a name');
  return name;
}

const unquoted = (value: string) => value.replace(/^(["'])(\w+)\1$/, '$2');

/** The source of a value. That of a block or a list is not kept. */
function readValue(tokens: Tokens): string {
  if (tokens.peek() === '{') {
    tokens.skipBlock();
    return '{}';
  }
  if (tokens.accept('[')) {
    while (!tokens.accept(']')) tokens.take();
    return '[]';
  }
  if (isQuoted(tokens.peek())) return tokens.quoted();
  const sign = tokens.peek() === '-' || tokens.peek() === '+' ? tokens.take() : '';
  if (/^\.?\d/.test(tokens.peek())) return sign + tokens.take();
  if (!isWord(tokens.peek()) && tokens.peek() !== '.') throw tokens.unexpected('a value');
  return sign + tokens.name();
}

/** `features = { field_presence: IMPLICIT }`. What is nested in it belongs to one language. */
function readFeatures(tokens: Tokens, features: Record<string, string>): void {
  tokens.expect('{');
  while (!tokens.accept('}')) {
    if (tokens.peek() === '{') tokens.skipBlock();
    else if (!isWord(tokens.peek()) || tokens.peek(1) !== ':') tokens.take();
    else {
      const name = tokens.word();
      tokens.expect(':');
      features[name] = unquoted(readValue(tokens));
    }
  }
}

/** Reads `name = value`. */
export function readOption(tokens: Tokens, into: OptionsDraft): void {
  const name = readName(tokens);
  tokens.expect('=');
  if (name === 'features' && tokens.peek() === '{') return readFeatures(tokens, (into.features ??= {}));
  const value = readValue(tokens);
  const switchName = SWITCHES.find((known) => known === name);
  if (switchName) {
    if (!/^(?:true|false|1|0)$/i.test(unquoted(value))) throw tokens.fault(`${name} is true or false, found ${value}`);
    into[switchName] = /true|1/i.test(value);
  } else if (name === 'default') into.default = value;
  else if (/^features\.\w+$/.test(name)) (into.features ??= {})[name.slice('features.'.length)] = unquoted(value);
}

/** Reads the options in square brackets, if some come next. */
export function readBracketed(tokens: Tokens): OptionsDraft {
  const options: OptionsDraft = {};
  if (!tokens.accept('[')) return options;
  do readOption(tokens, options);
  while (tokens.accept(','));
  tokens.expect(']');
  return options;
}
