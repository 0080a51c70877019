import type { DecodeGenerator, Sink } from '@byteloom/core/plugin';
import {
  END_GROUP,
  FIXED32,
  GROUP,
  isPackable,
  SIZED,
  tagBytes,
  VARINT,
  type Field,
  type Message,
} from '../model/types.js';
import { identifier } from '../print/names.js';
import { UnknownFields } from '../unknown.js';
import { at, emitExtent, emitScalar, emitSkip } from './emit-scalar.js';
import { countVarints, skipGroup, skipUnknown } from './helpers.js';
import { finishField } from './read-message.js';

/** Where each field of a message goes, if anywhere. A part of a record has sinks for its own fields. */
export type Sinks = (Sink | Sinks | undefined)[];

/** Writes the code for a field's message. */
export type EmitChild = (field: Field, skip: number, into: Sink | Sinks) => void;

/** The code for one field: what goes in the loop over the message, and what goes after it. */
interface FieldCode {
  read(): void;
  close?(): void;
}

/** The condition that the bytes at `p` are this tag, given an expression for the first of them. */
export const isTag = (first: string, bytes: readonly number[]): string =>
  bytes.map((byte, k) => `${k ? `b[${at(k)}]` : first} === ${byte}`).join(' && ');

/**
 * Reads a message's fields by trying each tag in order, which is all that a usual writer's bytes need.
 * Any other order takes further passes, and a pass that reads nothing has met unknown fields.
 */
export class FieldsEmitter {
  /** The first byte of the next tag, or -1 at the end. */
  readonly #tag: string;
  /** Where the current pass began, or -1 in the first. */
  readonly #again: string;
  readonly #oneofs = new Map<string, string>();

  constructor(
    private readonly code: DecodeGenerator,
    private readonly stop: string,
    private readonly child: EmitChild,
  ) {
    this.#tag = code.let(this.#peek, 'tag');
    this.#again = code.name('again');
  }

  get #peek(): string {
    return `p < ${this.stop} ? b[p] : -1`;
  }

  /** Returns the name of the unknown fields, if the message keeps them. A `closed` one leaves them to the plain path. */
  emit(message: Message, sinks: Sinks, group: number | undefined, closed: boolean): string | undefined {
    const { code, stop } = this;
    const again = this.#again;
    const fields = message.sorted.map((field) => this.#field(field, sinks[field.index]));
    const unknown = message.unknownKey && !closed ? code.let(undefined, 'unknown') : undefined;
    const endTag = group === undefined ? undefined : tagBytes(group, END_GROUP);
    const leave = `if (${endTag ? isTag(this.#tag, endTag) : `${this.#tag} < 0`}) break;`;

    code.loop(`for (let ${again} = -1; ; ${again} = p)`, () => {
      for (const field of fields) field.read();
      code.line(leave);
      if (endTag) code.bailIf(`${this.#tag} < 0`);
      code.block(`if (p === ${again})`, () => {
        if (closed) return code.line(code.bail);
        const owner = code.capture(message, 'message');
        code.line(`p = ${code.capture(skipUnknown, 'skipUnknown')}(r, p, ${stop}, ${code.depth}, ${owner});`);
        code.bailIf(`p === ${again}`);
        const Unknown = unknown && code.capture(UnknownFields, 'UnknownFields');
        if (unknown) code.line(`${unknown} = new ${Unknown}(${owner}, ${unknown}, b, ${again}, p);`);
        code.line(`${this.#tag} = ${this.#peek};`);
        code.line(leave);
      });
    });
    if (endTag) code.line(`p += ${endTag.length};`);
    else code.bailIf(`p !== ${stop}`);
    for (const field of fields) field.close?.();
    if (message.union) for (const chosen of this.#oneofs.values()) code.bailUnless(chosen);
    return unknown;
  }

  /** Writes an `if` or a `while` on a field's tag. */
  #on(keyword: string, { number }: Field, wireType: number, body: (skip: number) => void): void {
    const bytes = tagBytes(number, wireType);
    this.code.block(`${keyword} (${isTag(this.#tag, bytes)})`, () => {
      body(bytes.length);
      this.code.line(`${this.#tag} = ${this.#peek};`);
    });
  }

  /** Declares the variable that says whether a field has occurred. */
  #seen({ name }: Field): string {
    return this.code.let('false', `seen_${identifier(name)}_`);
  }

  /** A second occurrence merges, appends or displaces another field. That is rare, so the plain path does it. */
  #once(seen: string | undefined): void {
    if (!seen) return;
    this.code.bailIf(seen);
    this.code.line(`${seen} = true;`);
  }

  #value(field: Field, skip: number, into: Sink): void {
    if (field.value.kind === 'scalar') emitScalar(this.code, skip, field.value, into);
    else this.child(field, skip, into);
  }

  #field(field: Field, into: Sinks[number]): FieldCode {
    const { code } = this;
    const { oneof } = field;
    if (oneof !== undefined && !this.#oneofs.has(oneof))
      this.#oneofs.set(oneof, code.let('false', `chosen_${identifier(oneof)}_`));
    const chosen = oneof === undefined ? undefined : this.#oneofs.get(oneof);
    const skip = () => this.#skip(field, chosen);
    if (!into) return { read: skip };
    if (Array.isArray(into)) return this.#part(field, into);
    const { read, close } = this.#wanted(field, into, chosen);
    return { read: () => code.ifWanted(into, read, skip), close: close && (() => code.ifWanted(into, close)) };
  }

  #wanted(field: Field, into: Sink, chosen: string | undefined): FieldCode {
    const { code } = this;
    const { wireType } = field;
    if (isPackable(field)) return this.#numbers(field, into);
    if (field.label === 'map') {
      const map = into.openMap();
      const entry = (skip: number) => map.push((key, value) => this.child(field, skip, [key, value]));
      return { read: () => this.#on('while', field, wireType, entry), close: () => map.close() };
    }
    if (field.list) {
      const list = into.openList();
      const item = (skip: number) => list.push((sink) => this.#value(field, skip, sink));
      return { read: () => this.#on('while', field, wireType, item), close: () => list.close() };
    }
    const seen = field.value.kind === 'message' || field.label === 'required' ? this.#seen(field) : undefined;
    return {
      read: () => {
        this.#on('if', field, wireType, (skip) => {
          this.#once(chosen);
          this.#once(seen);
          this.#value(field, skip, into);
        });
        if (!seen) code.block(`else if (${this.#again} < 0)`, () => this.#absent(field, into));
      },
      close: seen === undefined ? undefined : () => code.block(`if (!${seen})`, () => this.#absent(field, into)),
    };
  }

  #part(field: Field, into: Sinks): FieldCode {
    const seen = this.#seen(field);
    const read = (skip: number) => {
      this.#once(seen);
      this.child(field, skip, into);
    };
    return { read: () => this.#on('if', field, field.wireType, read), close: () => this.code.bailUnless(seen) };
  }

  #absent(field: Field, into: Sink): void {
    const { code } = this;
    const { label, value } = field;
    const finish = () => `${code.capture(finishField, 'absent')}(${code.capture(field, 'field')})`;
    if (label === 'required') code.line(code.bail);
    else if (label === 'optional') into.setNull();
    else if (value.kind === 'message' || value.name === 'bytes' || value.conversion) {
      if (field.omitsZero) into.setBytes('0', '0');
      else into.setAny(finish());
    } else if (field.default === undefined && !into.nullable) into.clear();
    else into.set(code.literal(finishField(field) as string));
  }

  /** A list of numbers comes in one run, packed or not. A packed one is counted first, to be allocated once. */
  #numbers(field: Field, into: Sink): FieldCode {
    const { code } = this;
    const { wireType } = field;
    const seen = this.#seen(field);
    const packed = (skip: number) => {
      this.#once(seen);
      const stop = emitExtent(code, skip);
      code.bailUnless(`${stop} <= ${this.stop}`);
      const count = code.const(
        wireType === VARINT
          ? `${code.capture(countVarints, 'countVarints')}(b, d, p, ${stop})`
          : `(${stop} - p) >>> ${wireType === FIXED32 ? 2 : 3}`,
        'count',
      );
      const [list, k] = [into.openList(count), code.name('k')];
      code.loop(`for (let ${k} = 0; ${k} < ${count}; ${k}++)`, () => list.push((item) => this.#value(field, 0, item)));
      code.bailIf(`p !== ${stop}`);
      list.close();
    };
    return {
      read: () => {
        this.#on('if', field, SIZED, packed);
        code.block(`else if (${isTag(this.#tag, tagBytes(field.number, wireType))})`, () => {
          this.#once(seen);
          const list = into.openList();
          this.#on('while', field, wireType, (skip) => list.push((item) => this.#value(field, skip, item)));
          list.close();
        });
      },
      close: () => code.block(`if (!${seen})`, () => into.openList('0').close()),
    };
  }

  #skip(field: Field, chosen: string | undefined): void {
    const { code } = this;
    const keyword = field.list || field.label === 'map' ? 'while' : 'if';
    for (const wireType of isPackable(field) ? [SIZED, field.wireType] : [field.wireType]) {
      this.#on(keyword, field, wireType, (skip) => {
        this.#once(chosen);
        if (wireType !== GROUP) return emitSkip(code, skip, wireType);
        const tag = field.number * 8 + GROUP;
        code.line(`p = ${code.capture(skipGroup, 'skipGroup')}(r, ${at(skip)}, ${this.stop}, ${code.depth}, ${tag});`);
      });
    }
  }
}
