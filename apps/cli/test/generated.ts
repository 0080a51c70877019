import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { workspace } from './support.js';

/** As `workspace`, inside the package, where a generated module finds what it imports. */
export function project(files: Record<string, string>) {
  const space = workspace(files, fileURLToPath(new URL('../dist', import.meta.url)));
  return {
    ...space,

    /** Runs a script where eval is forbidden, with `m` bound to a module, and fails with its error or its warnings. */
    check(module: string, script: string): string {
      space.write('check.js', `import assert from 'node:assert/strict';\nimport * as m from './${module}';\n${script}`);
      const args = ['--disallow-code-generation-from-strings', space.path('check.js')];
      return execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' }).trim();
    },

    typeErrors,
  };

  /** What the strictest compiler says against these files and the declarations beside them. */
  function typeErrors(...names: string[]): string[] {
    const program = ts.createProgram(names.map(space.path), {
      strict: true,
      noEmit: true,
      noUnusedLocals: true,
      noUnusedParameters: true,
      noImplicitReturns: true,
      noFallthroughCasesInSwitch: true,
      noUncheckedIndexedAccess: true,
      exactOptionalPropertyTypes: true,
      verbatimModuleSyntax: true,
      erasableSyntaxOnly: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2022,
      types: [],
    });
    return program
      .getSourceFiles()
      .filter(({ fileName }) => fileName.includes('byteloom-test-'))
      .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
      .map(({ file, start, messageText }) => {
        const line = file!.text.split('\n')[file!.getLineAndCharacterOfPosition(start!).line]!.trim();
        return `${ts.flattenDiagnosticMessageText(messageText, '\n')} in: ${line}`;
      });
  }
}

export const FLIGHT_CS = `using MessagePack;
namespace Air;

/// <summary>Where a flight is.</summary>
public enum Status : byte {
  /// <summary>At the gate.</summary>
  Boarding,
  Flying = 5,
}

/// <summary>One flight.</summary>
[MessagePackObject]
public class Flight {
  /// <summary>Minutes late.</summary>
  [Key(0)] public short Delay;
  [Key(1)] public string Origin;
  [Key(2)] public Status Status;
}

[Union(0, typeof(Circle)), Union(1, typeof(Group))]
public interface IShape {}
[MessagePackObject] public class Circle : IShape { [Key(0)] public double Radius; }
[MessagePackObject] public class Group : IShape { [Key(0)] public IShape[] Shapes; }
`;

export const TRIP_PROTO = `syntax = "proto3";
package air;
import "google/protobuf/timestamp.proto";

// A journey.
message Trip {
  // A part of it.
  message Leg { string to = 1; sint32 delay = 2; }
  int64 id = 1;
  repeated Leg legs = 2;
  map<string, Trip> others = 3;
  Kind kind = 4;
  google.protobuf.Timestamp at = 5;
  Leg first = 6;
}
enum Kind { WORK = 0; PLAY = 1; }
`;
