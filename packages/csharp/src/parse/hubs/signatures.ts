import { t, type Schema } from '@byteloom/core';
import { withDoc } from '../docs.js';
import { schemaOf } from '../msgpack/types.js';
import type { Declared } from '../resolve.js';
import type { Schemas } from '../schemas.js';
import { faulty } from '../serializer.js';
import { attempt, type Method, type TypeName } from '../syntax.js';
import { lastSegment, resolved } from './names.js';
import { isService } from './services.js';

export type Side = 'server' | 'client';

const TASK = /^(Value)?Task$/;
const STREAM = /^(IAsyncEnumerable|ChannelReader)$/;

/** The `T` of a type such as `Task<T>`, if its name matches. */
function argumentOf(name: TypeName | undefined, wrapper: RegExp): TypeName | undefined {
  const segment = lastSegment(name);
  return segment && wrapper.test(segment.name) ? segment.args[0] : undefined;
}

/** What a method gives once it is awaited, or nothing. */
function awaited(returns: TypeName | undefined): TypeName | undefined {
  const name = lastSegment(returns)?.name ?? '';
  return name === 'void' || TASK.test(name) ? argumentOf(returns, TASK) : returns;
}

/** A record of `args` and `uploads`, each a record of parameters, and of a `result` or a stream's `item` if there is one. */
export function signatureOf(method: Method, owner: Declared, side: Side, schemas: Schemas): Schema {
  function valueOf(name: TypeName): Schema {
    const type = resolved(name, method.context, owner, schemas);
    return attempt(
      () => (type ? schemaOf(type, schemas) : t.any),
      (reason, source = method.source) => faulty(t.any, `${source}: ${reason}`),
    );
  }

  const [args, uploads]: [[string, Schema][], [string, Schema][]] = [[], []];
  for (const parameter of method.parameters) {
    const { name, type } = parameter;
    if (lastSegment(type)?.name === 'CancellationToken') continue;
    const item = side === 'server' ? argumentOf(type, STREAM) : undefined;
    if (item) uploads.push([name, valueOf(item)]);
    else if (side === 'client' || !isService(parameter, resolved(type, method.context, owner, schemas), schemas)) {
      args.push([name, valueOf(type)]);
    }
  }
  const result = awaited(method.returns);
  const item = argumentOf(result, STREAM);
  const signature = t.struct({
    args: t.struct(args),
    uploads: t.struct(uploads),
    ...(item ? { item: valueOf(item) } : result && { result: valueOf(result) }),
  });
  return withDoc(signature, method.doc);
}
