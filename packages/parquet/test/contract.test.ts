import { describeContract } from '@byteloom/contract';
import { joinDecimal } from '@byteloom/core/plugin';
import fc from 'fast-check';
import { parquet } from '../src/index.js';

// A column has one scale and no negative zero, so only such decimals come back as the same text.
const decimals = fc
  .bigInt(-(10n ** 30n), 10n ** 30n)
  .map((value) => joinDecimal({ negative: value < 0n, coefficient: value < 0n ? -value : value, scale: 3 }));
const values = (type: { kind: string }) => (type.kind === 'decimal' ? decimals : undefined);

describeContract(parquet, { values, options: { rowGroupRows: 6 } });
