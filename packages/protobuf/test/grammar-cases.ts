const PROTO2 = 'syntax = "proto2";';
const PROTO3 = 'syntax = "proto3";';

/** Files that protoc accepts. In each, `08 05` is a message M whose field `a` is 5. */
export const ACCEPTED: [name: string, source: string][] = [
  ['space around the dots of a name', `${PROTO3} message M { int32 a = 1; . M .\n N n = 2; message N {} }`],
  ['a comment inside a name', `${PROTO3} message M { int32 a = 1; M./* . */N n = 2; message N {} }`],
  ['no space at all', `syntax='proto3';message M{int32 a=1;.M m=2;map<int32,.M>b=3;repeated.M c=4;}`],
  ['tabs, form feeds and vertical tabs', `${PROTO3}\fmessage\vM\t{ int32 a = 1; }`],
  ['a syntax in parts and with escapes', String.raw`syntax = "pro" 'to\x33'; message M { int32 a = 1; }`],
  ['an import in parts', `${PROTO3} import "google/protobuf/" "empty.proto"; message M { int32 a = 1; }`],
  ['empty statements', `${PROTO3};; message M { ; int32 a = 1;; enum E { ; Z = 0;; }; }; service S { ; };`],
  ['octal and hexadecimal numbers', `${PROTO3} message M { int32 a = 01; int32 b = 010; int32 c = 0xA; int32 d = 9; }`],
  ['types named like keywords', `${PROTO3} message M { int32 a = 1; ${keywordFields()} } ${keywordTypes()}`],
  [
    'types that only a dot tells from keywords',
    `${PROTO3} message message {} message string {} message optional {}
     message M { int32 a = 1; .message b = 2; .string c = 3; repeated message d = 4; optional optional e = 5; }`,
  ],
  [
    'fields named like keywords',
    `${PROTO2} message M { optional int32 a = 1; optional int32 group = 2; optional int32 message = 3;
     optional int32 default = 4 [default = 1]; optional M option = 5; optional int32 constructor = 6; }`,
  ],
  [
    'enum values named like keywords',
    `${PROTO2} enum enum { message = 0; inf = 1; true = -0x1; group = -2147483648; package = 2; }
     message M { optional int32 a = 1; optional enum e = 2 [default = inf]; optional enum f = 3 [default = true]; }`,
  ],
  [
    'ranges of every form',
    `${PROTO2} enum E { Z = 0; reserved -5 to -2, 7, 9 to max; reserved "Y" "X", 'W'; }
     message M { optional int32 a = 1; reserved 0x2 to 03, 4; reserved "b", "c"; extensions 10, 20 to max; }`,
  ],
  [
    'numbers of every form as defaults',
    `${PROTO2} message M { optional int32 a = 1; optional double b = 2 [default = .5]; optional float c = 3 [default = 5.];
     optional double d = 4 [default = - 1E+3]; optional double e = 5 [default = -nan]; optional sint64 f = 6 [default = -0X7f]; }`,
  ],
  [
    'custom options of every form',
    `${PROTO2} import "google/protobuf/descriptor.proto";
     message O { optional string s = 1; optional double n = 2; extensions 9; } extend O { optional int32 x = 9; }
     extend google.protobuf.FieldOptions { optional O o = 5000; }
     extend google.protobuf.OneofOptions { optional O p = 5000; }
     extend google.protobuf.ExtensionRangeOptions { optional O q = 5000; }
     message M { optional int32 a = 1 [( . o ) . s = "a" "b", (o).(x) = -1, (o).n = 1e3];
       oneof c { option (p) = { s: '};' [x]: 2 }; int32 b = 2; } extensions 5 to 6 [(q) = { n: -inf }]; }`,
  ],
  [
    'groups everywhere',
    `${PROTO2} message M { optional int32 a = 1; oneof o { group G = 2 [deprecated = true] { repeated group H = 1 {} } }
     extensions 9; } extend M { optional group X = 9 { optional M.G g = 1; } }`,
  ],
];

function keywords(): string[] {
  return 'service rpc package import syntax stream returns to max map weak public edition local export'.split(' ');
}
function keywordTypes(): string {
  return keywords().reduce((text, word) => `${text} message ${word} {}`, '');
}
function keywordFields(): string {
  return keywords().reduce((text, word, k) => `${text} ${word} ${word}_field = ${k + 2};`, '');
}

/** Files that protoc refuses and protobufjs loads. In each, `08 05` is a message M whose field `a` is 5. */
export const LOOSE: string[] = [
  'message M { int32 a = 1 { option deprecated = true; } } enum E { Z = 0 { option deprecated = true; }; }',
  'message M { int32 a = 1; N n = 2; } message N; service S;',
  'message M { int32 a = 1; int32 last = max; reserved 1; } enum E { Z = 0; reserved 2 to MAX; }',
  'message M { int32 a = 1; service S { rpc Get(M) returns (M); } }',
  'message M { int32 a = 1; } enum E { option allow_alias = "true"; Y = 0; Z = 0; }',
  'option (some-tool) = { b: 1 } option (c)d = "two\nlines"; option features = 1 message M { int32 a = 1; }',
  ...['message', 'enum', 'option', 'extend', 'extensions', 'reserved', 'oneof'].map(
    (word) => `message ${word} { message N {} } message M { int32 a = 1; ${word}.N n = 2; }`,
  ),
].map((body) => `${PROTO3} ${body}`);

/** Files that protoc refuses, with words from our reason. */
export const REFUSED: [source: string, reason: string][] = [
  ['message M { int32 a = 1; }', 'proto2 needs'],
  [`${PROTO3} message M { required int32 a = 1; }`, 'no required'],
  [`${PROTO3} message M { int32 a = 1; int32 b = 1; }`, 'both have number 1'],
  [`${PROTO3} message M { int32 a = 1; int32 a = 2; }`, 'a is declared twice'],
  [`${PROTO3} message M { reserved 1 to max; int32 a = 7; }`, 'reserved'],
  [`${PROTO3} message M { int32 a = 08; }`, 'an integer'],
  [`${PROTO3} message M { int32 a = 536870912; }`, 'not from 1 to 536870911'],
  [`${PROTO3} message M { map<float, M> a = 1; }`, 'the key of a map'],
  [`${PROTO3} message M { oneof o { repeated int32 a = 1; } }`, 'cannot be repeated'],
  [`${PROTO3} message M { repeated int32 a = 1 [packed = yes]; }`, 'true or false'],
  [`${PROTO3} enum E { A = 0; B = 0; }`, 'both have number 0'],
  [`message M {} ${PROTO3}`, 'must come before'],
  [`${PROTO3} /* message M {}`, 'comment is not closed'],
  [`${PROTO3}\nimport "a.proto;\nimport "b.proto";`, 'quote is not closed (line 2)'],
  [`${PROTO3} import "a.proto;`, 'quote is not closed'],
];
