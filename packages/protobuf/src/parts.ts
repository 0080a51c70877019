import { decodeEmitter, wrappedRowEmitter } from './decode/emit-message.js';
import { encodeEmitter } from './encode/emit-message.js';
import { FORMS, type Forms } from './model/forms.js';

const emitters = { decodeEmitter, encodeEmitter, wrappedRowEmitter };

/** What a codec is built from. A generated module has no emitters, and only the forms that its schema uses. */
export type Parts = Forms & { readonly emitters?: typeof emitters };

export const PARTS: Parts = { ...FORMS, emitters };
