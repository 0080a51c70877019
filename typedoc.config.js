// The API reference, which `npm run site` puts beside the dashboard.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';

const read = (folder) => JSON.parse(readFileSync(`packages/${folder}/package.json`, 'utf8'));

/** The declaration file of each entry, by the name that a program imports. Only generated modules use the runtime ones. */
const entries = new Map(
  readdirSync('packages').flatMap((folder) => {
    const { name, exports } = read(folder);
    return Object.entries(exports)
      .filter(([path]) => !/runtime|\.json$/.test(path))
      .map(([path, { types }]) => [resolve('packages', folder, types), name + path.slice(1)]);
  }),
);

/** TypeDoc would name each module after its file. */
function nameModules(application) {
  application.converter.on('resolveBegin', (context) => {
    for (const module of context.project.children) {
      module.name = entries.get(resolve(context.getSymbolFromReflection(module).declarations[0].fileName));
    }
  });
}

export default {
  name: 'Byteloom',
  entryPoints: [...entries.keys()],
  tsconfig: 'tools/docs/tsconfig.reference.json',
  plugin: [nameModules],
  out: 'apps/dashboard/dist/reference',
  readme: 'none',
  disableSources: true,
  excludeExternals: true,
  navigation: { includeFolders: false },
  validation: { notExported: false },
  treatWarningsAsErrors: true,
};
