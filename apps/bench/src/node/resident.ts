import { readFileSync } from 'node:fs';

/** The most bytes that this process has had in memory, with all its threads. */
export function peakResident(): number {
  // Linux carries a parent's maxRSS over into the program that it starts, where VmHWM begins anew.
  const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : '';
  return Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS) * 1024;
}
