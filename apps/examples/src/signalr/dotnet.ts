import { spawn, spawnSync } from 'node:child_process';
import { basename, join } from 'node:path';

const env = { ...process.env, DOTNET_NOLOGO: '1', DOTNET_CLI_TELEMETRY_OPTOUT: '1' };

/** Builds a project into `folder`, so that nothing is written beside its sources, and returns the program's path. */
export function buildServer(project: string, folder: string): string {
  const output = join(folder, 'out');
  const args = ['build', project, '--disable-build-servers', '--artifacts-path', folder, '-o', output, '-v:q'];
  const { error, status, stdout } = spawnSync('dotnet', args, { env, encoding: 'utf8' });
  if (error) throw new Error(`dotnet did not run. This example needs the .NET 10 SDK. ${error.message}`);
  if (status !== 0) throw new Error(`dotnet build failed:\n${stdout}`);
  return join(output, `${basename(project, '.csproj')}.dll`);
}

/** Starts a built server. What it prints is on the child's `stdout`. */
export const startServer = (program: string, ...args: string[]) =>
  spawn('dotnet', [program, ...args], { env, stdio: ['ignore', 'pipe', 'inherit'] });
