import { expect, it } from 'vitest';
import { offsets, parse } from './support.js';

const inside = (type) => parse(`using UnityEngine; using Unity.Mathematics; struct S { byte a; ${type} b; }`);

// The fields and their order are those of Unity's own declarations.
it.each([
  ['Color32', 'r@0 g@1 b@2 a@3 =4'],
  ['Rect', 'x@0 y@4 width@8 height@12 =16'],
  ['Bounds', 'center@0 extents@12 =24'],
  ['Matrix4x4', /^m00@0 m10@4 m20@8 m30@12 m01@16 .* m23@56 m33@60 =64$/],
  ['float2', 'x@0 y@4 =8'],
  ['float3', 'x@0 y@4 z@8 =12'],
  ['float4', 'x@0 y@4 z@8 w@12 =16'],
])('knows %s, aligned to 4', (type, expected) => {
  expect(offsets(inside(type).fields[1].type)).toMatch(expected);
  expect(offsets(inside(type))).toMatch('a@0 b@4 ');
});

it("finds a library's types from inside its namespace", () => {
  expect(offsets(parse('using Game.Tools; namespace UnityEngine.Pads { struct S { Vector2 tilt; } }'))).toBe(
    'tilt@0 =8',
  );
  expect(offsets(parse('namespace Unity.Physics; struct S { Mathematics.float3 at; }'))).toBe('at@0 =12');
  expect(offsets(parse('namespace UnityEngine.Pads { struct Vector2 { byte x; } struct S { Vector2 own; } }'))).toBe(
    'own@0 =1',
  );
});
