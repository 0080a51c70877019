interface Recipe {
  readonly make: unknown;
  readonly args: readonly unknown[];
}

const recipes = /* @__PURE__ */ new WeakMap<object, Recipe>();

/** Returns `make(...args)`. If code captures the result, a generated module makes it again by the same call. */
export function derived<Args extends unknown[], T>(make: (...args: Args) => T, ...args: Args): T {
  const value = make(...args);
  if (Object(value) === value && !args.includes(value)) recipes.set(value as object, { make, args });
  return value;
}

export const recipeOf = (value: object): Recipe | undefined => recipes.get(value);
