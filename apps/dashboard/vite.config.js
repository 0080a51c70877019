import { BASELINE, localRunPaths, packageFolder, readRun } from '@byteloom/bench/node';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { defineConfig } from 'vite';
import { manualFiles } from './manual.js';

function runsIn(paths) {
  return paths.map((path) => {
    try {
      return { name: basename(path, '.json'), run: readRun(path) };
    } catch (error) {
      return { problem: error.message };
    }
  });
}

const baseline = () => (existsSync(BASELINE) ? [BASELINE] : []);
const flights = () => JSON.parse(readFileSync(join(packageFolder('vega-datasets'), 'data/flights-200k.json'), 'utf8'));

// Local runs stay out of the built site, so that a commit always builds the same one.
const FILES = {
  'runs.json': (serving) => runsIn([...baseline(), ...(serving ? localRunPaths() : [])]),
  'flights.json': () => flights().slice(0, 20_000),
};

const data = {
  name: 'data',
  configureServer(server) {
    for (const [name, make] of Object.entries(FILES)) {
      server.middlewares.use(`/${name}`, (_request, response) => {
        response.setHeader('Content-Type', 'application/json').end(JSON.stringify(make(true)));
      });
    }
    server.middlewares.use('/manual', (request, response, next) => {
      const file = manualFiles().get(`manual${request.url}`);
      if (!file) return next();
      response.setHeader('Content-Type', file.type).end(file.make());
    });
  },
  generateBundle() {
    for (const [fileName, { make }] of manualFiles()) this.emitFile({ type: 'asset', fileName, source: make() });
    for (const [fileName, make] of Object.entries(FILES)) {
      this.emitFile({ type: 'asset', fileName, source: JSON.stringify(make(false)) });
    }
  },
};

const PAGES = ['index.html', 'benchmarks.html'];

export default defineConfig({
  base: './',
  plugins: [data],
  build: { rollupOptions: { input: PAGES } },
  worker: { format: 'es' },
  // Found late, the workers' dependencies would reload the page in the middle of a run.
  optimizeDeps: { entries: [...PAGES, 'src/suite-worker.ts', 'src/playground/worker/main.ts'] },
  // Isolation gives the browser suite a finer clock. The site works without it.
  server: { headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' } },
});
