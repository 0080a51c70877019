import type { Schema } from '@byteloom/core';
import type { Encoder } from '@byteloom/core/plugin';
import { encoderFor as withParts } from '../coders.js';
import { PARTS } from '../emit/index.js';
import type { Dialect } from '../options.js';

export const encoderFor = (schema: Schema, dialect: Dialect): Encoder => withParts(schema, dialect, PARTS);
