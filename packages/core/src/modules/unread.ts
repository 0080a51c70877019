// Many projects compile with `noUnusedLocals` and `noUnusedParameters`, and an emitter declares what it may not need.

const DECLARATION = /^ *(?:const|let) /;
const DECLARED = /(?<=^ *(?:const|let) |, )\w+(?=: any| = |;)/g;
const STRING = /"(?:[^"\\]|\\.)*"/g;
const READ = /(?<![\w.])[A-Za-z_]\w*\b(?!: any|(?: [-+|&]?= |\+\+;))/g;

function markFunction(source: string): string {
  const lines = source.split('\n');
  const bare = lines.map((line) => line.replace(STRING, '""'));
  const read = new Set(bare.join('\n').match(READ));
  const marked = lines.map((line, index) => {
    const code = bare[index]!;
    const declared = index === 0 ? code.match(/\w+(?=: any)/g) : DECLARATION.test(code) && code.match(DECLARED);
    const unread = (declared || []).filter((name) => !read.has(name));
    return line + unread.map((name) => ` void ${name};`).join('');
  });
  return marked.join('\n');
}

/** Adds `void name;` for each parameter and variable of a program's functions that nothing reads. */
export const markUnread = (body: string): string =>
  body
    .split(/^(?=const )/m)
    .map(markFunction)
    .join('');
