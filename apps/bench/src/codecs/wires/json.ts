import type { Wire } from '../contract.js';
import { parse, stringify } from '../contenders/builtin-json.js';

export const json = (): Wire => ({ write: stringify, writeOne: stringify, read: parse, readOne: parse });
