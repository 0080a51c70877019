import { ByteloomError } from '@byteloom/core';
import { compileFunction, describe, type Code } from '@byteloom/core/plugin';
import { directOf } from '../emit/direct.js';
import type { ArrayShape, Member, StructShape } from '../layout/shape.js';
import { Cursor, getItem, getMember, isSet, itemAt, setItem, setMember } from './cursor.js';

type Container = StructShape | ArrayShape;
type Method = (this: Cursor, ...values: never[]) => unknown;

const RESERVED = ['$parts', '$item', '$shape', '$view', '$bytes', '$at', '$length'];
const isIndex = (key: string | symbol): key is string => typeof key === 'string' && String(Number(key)) === key;

/**
 * Makes one class for each struct and array in a layout. Closures over offsets would share their type feedback among
 * all fields of all structs, so where it may, each accessor is compiled with its offset as a constant.
 */
export class Cursors {
  readonly #classes = new Map<Container, typeof Cursor>();

  constructor(readonly generate: boolean) {}

  open(shape: Container, view: DataView, bytes: Uint8Array, at: number, length?: number): Cursor {
    let type = this.#classes.get(shape);
    if (!type) {
      type = class extends Cursor {};
      if (shape.kind === 'array') this.#defineArray(type.prototype, shape);
      else for (const [k, member] of shape.members.entries()) this.#defineMember(type.prototype, member, k, shape);
      this.#classes.set(shape, type);
    }
    if (shape.kind === 'struct') return new type(shape, view, bytes, at, 0);
    const item = shape.item.kind === 'leaf' ? undefined : this.open(shape.item, view, bytes, at);
    return new type(shape, view, bytes, at, length ?? shape.length, item);
  }

  #method(title: string, parameters: string, plain: Method, body: ((code: Code) => void) | false | undefined): Method {
    return ((this.generate && body && compileFunction(title, parameters, body)) as Method | undefined) || plain;
  }

  /** Moves a parent's cursor number `k` to an offset, making it if need be. */
  #mover(shape: Container, k: number) {
    const move = (parent: Cursor, at: number) => {
      const part = (parent.$parts[k] ??= this.open(shape, parent.$view, parent.$bytes, at));
      part.$at = at;
      return part;
    };
    const emit = (code: Code, at: string) => {
      code.line(`const part = this.$parts[${k}];`);
      code.line(`if (part === undefined) return ${code.capture(move)}(this, ${at});`);
      code.line(`part.$at = ${at};`);
      code.line('return part;');
    };
    return { move, emit };
  }

  #defineMember(prototype: Cursor, member: Member, k: number, { tag }: StructShape): void {
    const { name, offset, shape } = member;
    if (RESERVED.includes(name))
      throw new ByteloomError('schema', `a view cannot have a field called ${describe(name)}`);
    const at = `(this.$at + ${offset} | 0)`;
    const direct = directOf(shape);
    const part = shape.kind !== 'leaf' && this.#mover(shape, k);
    function plainGet(this: Cursor) {
      if (!isSet(this, member)) return null;
      return part ? part.move(this, this.$at + offset) : getMember(this, member);
    }
    const get = this.#method(
      name,
      '',
      plainGet,
      (part || direct) &&
        ((code) => {
          if (tag)
            code.line(
              `if (${directOf(tag)!.get('this.$view', 'this.$at')} !== ${k}) return ${code.capture(plainGet)}.call(this);`,
            );
          if (part) part.emit(code, at);
          else if (direct) code.line(`return ${direct.get('this.$view', at)};`);
        }),
    );
    function plainSet(this: Cursor, value: unknown) {
      setMember(this, member, value);
    }
    const set = this.#method(
      name,
      'value',
      plainSet,
      !tag &&
        direct &&
        ((code) => {
          code.line(`if (${direct.accepts('value')}) ${direct.set('this.$view', at, 'value')}`);
          code.line(`else ${code.capture(plainSet)}.call(this, value);`);
        }),
    );
    Object.defineProperty(prototype, name, { get, set: set as (value: unknown) => void, enumerable: true });
  }

  #defineArray(prototype: Cursor, { item }: ArrayShape): void {
    const at = `(this.$at + Math.imul(index, ${item.size}) | 0)`;
    const inRange = "typeof index === 'number' && index >>> 0 === index && index < this.$length";
    const direct = directOf(item);
    const own = (array: Cursor, index: number) =>
      item.kind === 'leaf' ? getItem(array, index) : this.open(item, array.$view, array.$bytes, itemAt(array, index));

    function get(this: Cursor, index: number) {
      return getItem(this, index);
    }
    function plainAt(this: Cursor, index: number) {
      if (!this.$item) return getItem(this, index);
      this.$item.$at = itemAt(this, index);
      return this.$item;
    }
    function plainSet(this: Cursor, index: number, value: unknown) {
      setItem(this, index, value);
    }
    const moveTo = this.#method(
      'at',
      'index',
      plainAt,
      (item.kind !== 'leaf' || direct) &&
        ((code) => {
          code.line(`if (!(${inRange})) return ${code.capture(plainAt)}.call(this, index);`);
          if (direct) code.line(`return ${direct.get('this.$view', at)};`);
          else code.line(`const item = this.$item; item.$at = ${at}; return item;`);
        }),
    );
    const set = this.#method(
      'set',
      'index, value',
      plainSet,
      direct &&
        ((code) => {
          code.line(`if (${inRange} && ${direct.accepts('value')}) ${direct.set('this.$view', at, 'value')}`);
          code.line(`else ${code.capture(plainSet)}.call(this, index, value);`);
        }),
    );
    function length(this: Cursor) {
      return this.$length;
    }

    // Brackets reach a proxy at the far end of the prototype chain, where it costs the methods nothing.
    const brackets = new Proxy(Cursor.prototype, {
      get: (target, key, array: Cursor) => (isIndex(key) ? own(array, Number(key)) : Reflect.get(target, key, array)),
      set(target, key, value, array: Cursor) {
        if (!isIndex(key)) return Reflect.set(target, key, value, array);
        setItem(array, Number(key), value);
        return true;
      },
      getPrototypeOf: () => Cursor.prototype,
    });
    Object.defineProperties(prototype, {
      length: { get: this.#method('length', '', length, (code) => code.line('return this.$length;')) },
      at: { value: moveTo },
      get: { value: direct ? moveTo : get },
      set: { value: set },
      [Symbol.iterator]: {
        *value(this: Cursor) {
          for (let index = 0; index < this.$length; index++) yield own(this, index);
        },
      },
    });
    Object.setPrototypeOf(prototype, brackets);
  }
}
