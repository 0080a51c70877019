// @module-tag needs-eval
import { expect, it } from 'vitest';
import { t, Table, toHex } from '../src/index.js';
import { compileFunction, createCodec, type Decoder, type Encoder } from '../src/plugin.js';

it('compiles a function with captured values and a title that stays text', () => {
  const title = '"]; fail(); //';
  const scale = compileFunction(title, 'x', (code) => code.line(`return ${code.capture(Math.abs)}(x) * 2;`));
  expect([scale(-4), scale.name]).toEqual([8, title]);
});

it.each([
  [false, '00112233445566778899aabbccddeeff'],
  [true, '33221100554477668899aabbccddeeff'],
])('moves UUIDs between bytes, rows and columns with no plain path (mixedEndian %s)', (mixed, hex) => {
  const never = () => expect.unreachable();
  const decoder: Decoder = {
    read: never,
    emit(code, into) {
      into.setUuid('p', mixed);
      code.line('p += 16;');
    },
  };
  const encoder: Encoder = {
    write: never,
    emit(code, from) {
      code.reserve(16);
      from.writeUuid('p', mixed);
      code.line('p += 16;');
    },
  };
  const codec = createCodec(t.uuid, {
    valueDecoder: () => decoder,
    valueEncoder: () => encoder,
    rowDecoder: () => decoder,
    rowEncoder: () => encoder,
    sections: () => [undefined],
    splitter: never,
  });
  const id = '00112233-4455-6677-8899-aabbccddeeff';
  const bytes = codec.encodeTable(Table.fromRows(t.uuid, [id.replace('0', 'f'), id, id]).slice(1));
  expect([toHex(bytes), toHex(codec.encode(id))]).toEqual([hex + hex, hex]);
  expect([...codec.decodeTable(bytes).toRows(), codec.decode(bytes.subarray(16))]).toEqual([id, id, id]);
});
