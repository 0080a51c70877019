/** Follows `#if`, `#define` and their kin. Other directives say nothing about declarations. */
export class Preprocessor {
  readonly #symbols: Set<string>;
  readonly #open: { taken: boolean; active: boolean; line: number }[] = [];

  constructor(
    symbols: Iterable<string>,
    private readonly fail: (problem: string, line?: number) => never,
  ) {
    this.#symbols = new Set(symbols);
  }

  get active(): boolean {
    return this.#open.at(-1)?.active ?? true;
  }

  /** Takes one directive, from its `#` to the end of its line. */
  read(text: string, line: number): void {
    const [, name = '', rest = ''] = /^#\s*(\w*)(.*)/s.exec(text.split('//', 1)[0]!)!;
    const top = this.#open.at(-1);
    if (name === 'if') {
      const active = this.active && this.#evaluate(rest);
      this.#open.push({ taken: active || !this.active, active, line });
    } else if (name === 'elif' || name === 'else' || name === 'endif') {
      if (!top) this.fail(`#${name} has no #if`);
      if (name === 'endif') return void this.#open.pop();
      top.active = !top.taken && (name === 'else' || this.#evaluate(rest));
      top.taken ||= top.active;
    } else if (this.active && name === 'define') this.#symbols.add(rest.trim());
    else if (this.active && name === 'undef') this.#symbols.delete(rest.trim());
  }

  finish(): void {
    if (this.#open.length > 0) this.fail('#if has no #endif', this.#open.at(-1)!.line);
  }

  #evaluate(text: string): boolean {
    const tokens = text.match(/[\p{L}\p{N}_]+|&&|\|\||[=!]=|\S/gu) ?? [];
    const refuse = () => this.fail('the condition cannot be read');
    if (tokens.length > 1000) refuse();
    let at = 0;
    const take = (token: string) => tokens[at] === token && ++at > 0;

    const operand = (): boolean => {
      if (take('!')) return !operand();
      if (take('(')) {
        const value = either();
        return take(')') ? value : refuse();
      }
      const name = tokens[at++] ?? '';
      return /^[\p{L}_]/u.test(name) ? name === 'true' || this.#symbols.has(name) : refuse();
    };
    function equality(): boolean {
      let value = operand();
      while (take('==') || take('!=')) value = (tokens[at - 1] === '==') === (value === operand());
      return value;
    }
    function both(): boolean {
      let value = equality();
      while (take('&&')) value = equality() && value;
      return value;
    }
    function either(): boolean {
      let value = both();
      while (take('||')) value = both() || value;
      return value;
    }
    const value = either();
    return at === tokens.length ? value : refuse();
  }
}
