const INTERVAL = 250;
let [shown, last] = [false, Date.now()];

const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;

/** One line on a terminal, which first appears when the work has taken long enough to wonder about. */
export function showProgress(activity: string, done: number, total?: number): void {
  if (!process.stderr.isTTY || Date.now() - last < INTERVAL) return;
  const share = total ? ` of ${megabytes(total)} (${Math.floor((100 * done) / total)}%)` : '';
  process.stderr.write(`\r${activity} ${megabytes(done)}${share}\x1b[K`);
  [shown, last] = [true, Date.now()];
}

export function clearProgress(): void {
  if (shown) process.stderr.write('\r\x1b[K');
  [shown, last] = [false, Date.now()];
}
