import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** The versions of the libraries that the tests compare with. */
const PACKAGES = { MessagePack: '2.5.307', 'protobuf-net': '3.4.40' };

const folder = mkdtempSync(join(tmpdir(), 'byteloom-csharp-'));
const removeFolder = () => rmSync(folder, { recursive: true, force: true });
// Vitest ends its workers without an exit event, and its hooks do not exist in a plain script.
if (process.env.VITEST) (await import('vitest')).afterAll(removeFolder);
else process.on('exit', removeFolder);

/** Writes a temporary file, and returns its path. */
export function save(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

export const run = (command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd: folder, encoding: 'utf8' });

function dotnet(args: string[], cwd: string, input?: string | Uint8Array): string {
  const { error, status, stdout, stderr } = spawnSync('dotnet', args, {
    cwd,
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    env: { ...process.env, DOTNET_NOLOGO: '1', DOTNET_CLI_TELEMETRY_OPTOUT: '1', DOTNET_TieredPGO: '0' },
  });
  if (error) throw new Error(`dotnet did not run. These tests need the .NET 10 SDK. ${error.message}`);
  if (status !== 0) throw new Error(`dotnet ${args[0]} failed:\n${stderr.slice(0, 4000)}${stdout.slice(-4000)}`);
  return stdout;
}

const project = (packages: (keyof typeof PACKAGES)[]) => `<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <OutputType>Exe</OutputType>
    <AllowUnsafeBlocks>true</AllowUnsafeBlocks>
    <Nullable>annotations</Nullable>
    <InvariantGlobalization>true</InvariantGlobalization>
    <WarningLevel>0</WarningLevel>
    <RunAnalyzers>false</RunAnalyzers>
    <NuGetAudit>false</NuGetAudit>
    <UseAppHost>false</UseAppHost>
    <DebugType>none</DebugType>
    <ProduceReferenceAssembly>false</ProduceReferenceAssembly>
  </PropertyGroup>
  <ItemGroup>
    ${packages.map((name) => `<PackageReference Include="${name}" Version="${PACKAGES[name]}" />`).join('')}
  </ItemGroup>
  <Target Name="SkipSourceGenerators" BeforeTargets="CoreCompile">
    <ItemGroup><Analyzer Remove="@(Analyzer)" /></ItemGroup>
  </Target>
</Project>`;

/**
 * Builds a .NET program from C# sources, given by file name. Throws the compiler's errors. A build takes seconds
 * however small it is, so put many types in one.
 */
export function build(sources: Record<string, string>, packages: (keyof typeof PACKAGES)[] = []) {
  const root = mkdtempSync(join(folder, 'project-'));
  for (const [name, text] of Object.entries({ ...sources, 'Program.csproj': project(packages) })) {
    writeFileSync(join(root, name), text);
  }
  dotnet(['build', '--disable-build-servers', '-o', 'out', '-v:q', '-clp:ErrorsOnly;NoSummary'], root);
  const path = join(root, 'out', 'Program.dll');
  return {
    /** The program, for `dotnet` to start. */
    path,
    /** Runs the program to its end with `input` as its standard input, and returns what it printed. */
    run: (args: string[] = [], input?: string | Uint8Array) => dotnet([path, ...args], dirname(path), input),
  };
}
