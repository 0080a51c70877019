import { t } from '@byteloom/core';
import { expect, it } from 'vitest';
import { printProto } from '../src/index.js';
import { expectBothWays, expectRefused, fault } from './support.js';

const Day = t.struct({ day: t.date });
const Clock = t.struct({ at: t.time('us') });

it('writes a date as the Timestamp of its midnight, and a time as the Duration since then', () => {
  expectBothWays(Day, '0a 04 08 80 a3 05', { day: new Date('1970-01-02') });
  expectBothWays(Clock, '0a 05 08 3c 10 e8 07', { at: 60_000_001n });
  expect(printProto(t.struct({ day: t.date, at: t.time('us') }))).toMatch(/Timestamp day = 1;\s+\S+Duration at = 2;/);
});

it('refuses a Timestamp that is a second or a nanosecond after midnight', () => {
  for (const hex of ['0a 02 08 01', '0a 02 10 01']) expectRefused(Day, hex, fault('range', 'midnight'));
});

it('refuses a Duration that is negative or a whole day', () => {
  for (const hex of ['0a 04 08 80 a3 05', '0a 0b 08 ff ff ff ff ff ff ff ff ff 01']) {
    expectRefused(Clock, hex, fault('range'));
  }
});
