import type { Format } from '@byteloom/core';
import type { OptionInfo } from '@byteloom/core/plugin';
import { Option, type Command } from 'commander';
import type { FileFormat, Options } from './built-in.js';

export type Side = 'in' | 'out';

const LIMITS: Record<string, OptionInfo> = {
  maxDepth: { type: 'number', description: 'deepest nesting (default 512)' },
  maxValueBytes: { type: 'number', description: 'most bytes in one row, message or batch (default 256 MiB)' },
  maxDecompressedBytes: { type: 'number', description: 'most bytes that compressed data may become (default 1 GiB)' },
};

type Party = Pick<FileFormat, 'name' | 'options' | 'oneWay'>;

/**
 * Whether an option that is right for the input says nothing of the output. A dialect belongs to its format, and an odd
 * way of quoting is seldom wanted again.
 */
const isOfOneFile = (name: string, from: Party, to: Party) =>
  name === 'quote' || (['delimiter', 'decimal', 'framing'].includes(name) && from.name !== to.name);

const OTHER = { in: 'out', out: 'in' } as const;

const kebab = (name: string) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`).replace(/[^\w-]/g, '-');

const optionsOf = (format: Pick<Format, 'options'>) => ({ ...LIMITS, ...format.options });

/** The value for an option, or nothing if the option does not take it. */
function valueFor({ type, choices }: OptionInfo, given: string | boolean): Options[string] | undefined {
  if (type === 'boolean') return { true: true, false: false }[String(given)];
  const text = String(given);
  if (choices) return choices.find((choice) => String(choice) === text);
  if (type === 'string') return text;
  return text.trim() === '' || Number.isNaN(Number(text)) ? undefined : Number(text);
}

/** The flags that formats' options give a command. `--in-` and `--out-` in front set one side only. */
export class FormatFlags {
  readonly #given = new Map<string, { name: string; side: Side | undefined; value: string | boolean }>();
  readonly #flags = new Map([
    ['includePaths', '--include'],
    ['unions', '--unions'],
    ['strict', '--strict-contracts'],
  ]);

  constructor(command: Command, formats: readonly Pick<Format, 'name' | 'options'>[], sides: readonly Side[]) {
    const users = new Map<string, [format: string, info: OptionInfo][]>();
    for (const { name: format, options = {} } of [...formats, { name: '', options: sides.length ? LIMITS : {} }]) {
      for (const [name, info] of Object.entries(options)) users.set(name, [...(users.get(name) ?? []), [format, info]]);
    }
    for (const [name, infos] of users) {
      const isSwitch = infos.every(([, { type }]) => type === 'boolean');
      for (const side of [undefined, ...sides]) {
        const flag = side ? `${side}-${kebab(name)}` : kebab(name);
        // A plug-in's option may share its name with one of the command's own.
        if (flag === 'help' || command.options.some(({ long }) => long === `--${flag}`)) continue;
        if (!this.#flags.has(name)) this.#flags.set(name, `--${flag}`);
        const hidden = this.#flags.get(name) !== `--${flag}`;
        const set = (value: string | boolean) => this.#given.set(flag, { name, side, value });
        const option = new Option(
          isSwitch ? `--${flag}` : `--${flag} <value>`,
          helpFor(infos) + (isSwitch ? `; off with --no-${flag}` : ''),
        );
        command.addOption(option.hideHelp(hidden).helpGroup('Format options:'));
        command.on(`option:${flag}`, (value?: string) => set(value ?? true));
        if (isSwitch)
          command.addOption(new Option(`--no-${flag}`).hideHelp()).on(`option:no-${flag}`, () => set(false));
      }
    }
  }

  /**
   * The options for each side. A flag without a side goes to every format that has a use for its value. `tell` hears of
   * the flags that do less than they seem to.
   */
  resolve(formats: Partial<Record<Side, Party>>, tell?: (text: string) => void): Record<Side, Options> {
    const options: Record<Side, Options> = { in: {}, out: {} };
    const flags = [...this.#given].sort(([, a], [, b]) => Number(!!a.side) - Number(!!b.side));
    for (const [flag, { name, side: only, value: given }] of flags) {
      const sides = (only ? [only] : (['in', 'out'] as const)).filter((side) => formats[side]);
      const infos = sides.flatMap((side) => {
        const info = optionsOf(formats[side]!)[name];
        return info ? [{ side, info, value: valueFor(info, given) }] : [];
      });
      if (infos.length === 0) {
        const names = new Set(sides.map((side) => formats[side]!.name));
        throw new Error(`--${flag} is not an option of ${[...names].join(' or ')}.`);
      }
      const takers = infos.filter(({ value }) => value !== undefined);
      if (takers.length === 0) {
        const expected = new Set(infos.flatMap(({ info }) => info.choices ?? [`a ${info.type}`]));
        throw new Error(`--${flag} takes ${[...expected].join(' or ')}, found ${JSON.stringify(given)}.`);
      }
      let users = takers.filter(({ side }) => !formats[side]!.oneWay?.[OTHER[side]]?.includes(name));
      if (users.length === 0) {
        const { side } = takers[0]!;
        const use = side === 'in' ? 'written' : 'read';
        tell?.(`--${given === false ? 'no-' : ''}${flag} applies only where ${formats[side]!.name} is ${use}.`);
        users = takers;
      } else if (users.length === 2 && isOfOneFile(name, formats.in!, formats.out!)) {
        // Protobuf had this framing first, and a command line that names it means protobuf's side.
        const owner = given === 'delimited' && formats.out!.name === 'protobuf' ? 'out' : 'in';
        users = users.filter(({ side }) => side === owner);
        if (!this.#given.has(`${OTHER[owner]}-${flag}`) && given !== 'delimited') {
          tell?.(`--${flag} was taken for the input only. --out-${flag} sets the output's.`);
        }
      }
      for (const { side, value } of users) options[side][name] = value!;
    }
    return options;
  }

  /** Rewords the options that a library's message mentions as the flags that set them. */
  readonly reword = (text: string): string =>
    text
      .replace(
        /\bcontracts: \[([\w', ]*)]/g,
        (_, names: string) => `--contracts ${names.replace(/[' ]/g, '') || 'none'}`,
      )
      .replace(/\binstantiate: \[('[^']*')]/g, '--type $1')
      .replace(
        /(?<= )(\w+)\b(?:: ('[^']*'|"[^"]*"|\d+\b|true\b|false\b)| to ('[^']*'))?/g,
        (whole, name: string, value: string | undefined, after: string | undefined, at: number, all: string) => {
          const [flag, setting] = [this.#flags.get(name), value ?? after];
          if (!flag || (setting === undefined && !/[A-Z]/.test(name) && !/\b[Pp]ass $/.test(all.slice(0, at))))
            return whole;
          if (setting === 'false') return flag.replace('--', '--no-');
          return setting === undefined || setting === 'true'
            ? flag
            : `${flag} ${setting.replace(/^'([\w-]+)'$/, '$1')}`;
        },
      );
}

function helpFor(infos: [format: string, info: OptionInfo][]): string {
  const lines = new Map<string, string[]>();
  for (const [format, { description, choices }] of infos) {
    const text = description + (choices ? ` [${choices.join('|')}]` : '');
    lines.set(text, [...(lines.get(text) ?? []), format]);
  }
  return [...lines].map(([text, formats]) => (formats[0] ? `${formats.join(', ')}: ${text}` : text)).join('\n');
}
