import type { StructNode } from '../../schema/types.js';
import { checkUnion } from '../../values/union.js';
import { zeroOf } from '../../values/zero.js';
import type { NullSlots } from './null-slots.js';
import { InlineBuilder } from './variable.js';

export class UnionBuilder extends InlineBuilder {
  #zero: unknown;
  /** Its zero has a member, so it has to be written. */
  override unused: boolean =
    !!this.validity && !this.context.arena.transit && this.children.every(({ unused }) => unused);

  protected override setValue(index: number, value: unknown): void {
    checkUnion(this.type as StructNode, value);
    super.setValue(index, value);
  }

  /** A slot under a null parent can still be read through this column, so it needs a member. */
  protected override setZero(index: number): void {
    if (this.validity) super.setZero(index);
    else super.setValue(index, (this.#zero ??= zeroOf(this.schema)));
  }

  protected override listZero(slots: NullSlots): boolean {
    return !!this.validity && super.listZero(slots);
  }
}
