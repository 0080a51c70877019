import { t, type Schema } from '@byteloom/core';
import type { NumberKind } from '@byteloom/core/plugin';

const cells = (rows: number, columns: number) =>
  Array.from({ length: rows * columns }, (_, k) => `M${Math.floor(k / columns) + 1}${(k % columns) + 1}`).join(' ');

const FILETIME = 'i32 dwLowDateTime dwHighDateTime';

/** Library structs of like numbers, by namespace and name: the numbers' type, and then the fields. */
export const VECTORS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'System.Numerics': {
    Vector2: 'f32 X Y',
    Vector3: 'f32 X Y Z',
    Vector4: 'f32 X Y Z W',
    Quaternion: 'f32 X Y Z W',
    Plane: 'f32 Normal D',
    Matrix3x2: `f32 ${cells(3, 2)}`,
    Matrix4x4: `f32 ${cells(4, 4)}`,
    Complex: 'f64 Real Imaginary',
  },
  'System.Drawing': {
    Point: 'i32 X Y',
    PointF: 'f32 X Y',
    Size: 'i32 Width Height',
    SizeF: 'f32 Width Height',
    Rectangle: 'i32 X Y Width Height',
    RectangleF: 'f32 X Y Width Height',
  },
  'System.Runtime.InteropServices': { FILETIME },
  'System.Runtime.InteropServices.ComTypes': { FILETIME },
  UnityEngine: {
    Vector2: 'f32 x y',
    Vector3: 'f32 x y z',
    Vector4: 'f32 x y z w',
    Quaternion: 'f32 x y z w',
    Vector2Int: 'i32 x y',
    Vector3Int: 'i32 x y z',
    Color: 'f32 r g b a',
    Color32: 'u8 r g b a',
    Rect: 'f32 x y width height',
    Bounds: 'f32 center extents',
    // Column by column.
    Matrix4x4: `f32 ${Array.from({ length: 16 }, (_, k) => `m${k % 4}${k >> 2}`).join(' ')}`,
  },
  'Unity.Mathematics': { float2: 'f32 x y', float3: 'f32 x y z', float4: 'f32 x y z w' },
};

/** Those that are left untyped without `strict`, wherever a format can do without their schemas. */
export const EXTENDED_VECTORS = /^(UnityEngine\.(Color32|Rect|Bounds|Matrix4x4)$|Unity\.Mathematics\.)/;

/** The fields that are a Vector3 of those numbers. */
const NESTED = ['Normal', 'center', 'extents'];

/** MessagePack-CSharp writes these as arrays of their fields. */
export function vectorType(namespace: string, name: string): Schema {
  const [kind, ...names] = VECTORS[namespace]![name]!.split(' ');
  const typeOf = (field: string) => (NESTED.includes(field) ? vectorType(namespace, 'Vector3') : t[kind as NumberKind]);
  // Unity lays a private int over the four bytes of a Color32, which aligns it.
  const overlaid = name === 'Color32';
  const fields = names.map(
    (field, offset) => [field, overlaid ? t.hint(t.u8, { csharp: { offset } }) : typeOf(field)] as const,
  );
  return t.hint(t.struct(fields, { name }), {
    msgpack: { layout: 'array' },
    ...(overlaid && { csharp: { align: 4 } }),
  });
}
