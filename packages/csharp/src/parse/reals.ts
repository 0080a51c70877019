const LIMITS = {
  float: { MaxValue: (2 - 2 ** -23) * 2 ** 127, Epsilon: 2 ** -149 },
  double: { MaxValue: Number.MAX_VALUE, Epsilon: Number.MIN_VALUE },
};

/** The value of a `float` or `double` literal, or of a constant such as `double.NaN`. An integer is neither. */
export function realOf(text: string): number | undefined {
  const [, sign, type, name] = /^(-?)(?:System\.)?(float|Single|[dD]ouble)\.(\w+)$/.exec(text) ?? [];
  if (name) {
    const limits = LIMITS[/ouble/.test(type!) ? 'double' : 'float'];
    const named = {
      ...limits,
      MinValue: -limits.MaxValue,
      NaN,
      PositiveInfinity: Infinity,
      NegativeInfinity: -Infinity,
    };
    return Object.hasOwn(named, name) ? (sign ? -1 : 1) * named[name as keyof typeof named] : undefined;
  }
  const [, digits, suffix] =
    /^([+-]?(?:\d+|\d*\.\d+)(?:e[+-]?\d+)?)([fd]?)$/i.exec(text.replace(/(?<=\d)_+/g, '')) ?? [];
  if (!digits || (!suffix && !/[.e]/i.test(digits))) return undefined;
  return /f/i.test(suffix!) ? Math.fround(Number(digits)) : Number(digits);
}
