import { find } from '../attributes.js';
import { Reader } from '../reader.js';
import type { Type } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import type { Parameter } from '../syntax.js';
import { withoutMark } from '../usual-types.js';
import { lastSegment } from './names.js';

// The server fills a parameter itself if its container has a service of that type. Only the running program knows that
// for sure. A wrong guess is never silent, as the server refuses a call with too many or too few arguments.

const REGISTRATION = /^(Try)?Add(Singleton|Scoped|Transient|DbContext(Pool)?|HttpClient)$/;
const LIBRARY_SERVICE = /^(I[A-Z]\w*|\w*DbContext|HttpClient|TimeProvider|(User|SignIn|Role)Manager)$/;

const registrations = new WeakMap<Schemas, Set<string>>();

/** The names of the types in calls such as `AddSingleton<Market>()` and `AddScoped(typeof(Market))`. */
function registered(schemas: Schemas): Set<string> {
  if (registrations.has(schemas)) return registrations.get(schemas)!;
  const names = new Set<string>();
  const lists = schemas.files.map(({ tokens }) => tokens);
  for (const tokens of lists) {
    for (const [at, { text, inner }] of tokens.entries()) {
      if (inner) lists.push(inner);
      if (!REGISTRATION.test(text)) continue;
      const call = new Reader(tokens);
      call.at = at + 1;
      const args = new Reader(call.group('(') ?? []);
      const typed = call.take('<') ? call : args.take('typeof') ? new Reader(args.group('(') ?? []) : undefined;
      const name = lastSegment(typed?.type() ?? (args.take('new') ? args.type() : undefined))?.name;
      if (name) names.add(name);
    }
  }
  registrations.set(schemas, names);
  return names;
}

/** Whether the server injects a parameter. `type` is missing if it is not in the sources. */
export function isService({ attributes, type: name }: Parameter, type: Type | undefined, schemas: Schemas): boolean {
  if (find(attributes, 'FromServices') || find(attributes, 'FromKeyedServices')) return true;
  const written = lastSegment(name)?.name ?? '';
  const bare = type && withoutMark(type);
  if (bare && bare.form !== 'declared') return false;
  if (registered(schemas).has(written)) return true;
  // A collection of a type that is not known is still an argument.
  if (!bare) return LIBRARY_SERVICE.test(written) && !/^I\w*(List|Collection|Enumerable|Set|Dictionary)$/.test(written);
  const { kind, attributes: marks } = bare.scope.type!;
  // MessagePack cannot make an instance of any other interface.
  if (kind === 'interface') return !find(marks, 'Union') && !find(marks, 'MessagePackFormatter');
  const { bases } = schemas.resolver.lineOf(bare).at(-1)!.scope.type!;
  return bases.some((base) => /DbContext$/.test(lastSegment(base.type)?.name ?? ''));
}
