import type { LeafNode } from '@byteloom/core/plugin';
import { ByteloomError, describe, typeName } from '@byteloom/core/runtime';

/** The error for a schema or a .proto that protobuf cannot carry. */
export const refuse = (problem: string, advice?: string) => new ByteloomError('schema', problem, { advice });

/** The error for a `type` hint that does not suit its schema. */
export const wrongType = (type: LeafNode, name: string) =>
  refuse(`${typeName(type)} cannot travel as the protobuf type ${describe(name)}`);
