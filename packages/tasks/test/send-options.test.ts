import { createPool } from '@byteloom/tasks';
import { expect, it, onTestFinished } from 'vitest';

it("refuses a slip in the name of send's option", async () => {
  const report = function () {
    this.send(1, { transfers: [] });
  };
  const pool = createPool(new URL('data:text/javascript,'), { main: { report } });
  onTestFinished(() => pool.close());
  await expect(pool.submit('report', [], { queue: 'main' })).rejects.toThrow('Did you mean transfer?');
});
