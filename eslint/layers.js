import { importsInHand } from './imports.js';

/** The entries of ts/ that make the library, from the bottom up. Each imports only from those on earlier lines. */
const LIBRARY = [
  ['base'],
  ['core', 'platform', 'table'],
  ['workers'],
  ['pipeline'],
  ['methods'],
  ['api', 'algebra', 'metrics'],
  ['index.ts', 'samples'],
  ['io'],
  ['node'],
];

/** These import the library by its public names, as users do. By path they may import only what is listed here. */
const APPLICATIONS = new Map([
  ['display', []],
  ['studio', ['ts/display/', 'ts/samples/index.ts']],
  ['cli', ['ts/display/', 'ts/samples/index.ts', 'ts/studio/policy.json', 'package.json']],
]);

const layerOf = (file) => (file.startsWith('ts/') ? file.split('/')[1] : file);
const heightOf = (layer) => LIBRARY.findIndex((line) => line.includes(layer));

/** The id of the message for an import that is not allowed. */
function faultOf(from, { target, isPublic }) {
  const to = layerOf(target);
  // Shards know each other by the package's version.
  if (to === from || (from === 'node' && target === 'package.json')) return undefined;
  if (APPLICATIONS.has(from)) {
    return isPublic || APPLICATIONS.get(from).some((start) => target.startsWith(start)) ? undefined : 'internal';
  }
  return heightOf(to) >= 0 && heightOf(to) < heightOf(from) ? undefined : 'upward';
}

export const layers = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      upward: 'ts/{{from}} may import only from the layers below it, and {{target}} is in none of them.',
      internal: "ts/{{from}} may not import {{target}}. It uses the library through 'dtnn' and its subpaths.",
      unplaced: 'ts/{{from}} has no place among the layers. Give it one in eslint/layers.js.',
    },
  },
  create: (context) => ({
    Program() {
      const { file, imports } = importsInHand(context);
      const from = layerOf(file);
      if (heightOf(from) < 0 && !APPLICATIONS.has(from)) {
        return context.report({ loc: { line: 1, column: 0 }, messageId: 'unplaced', data: { from } });
      }
      for (const found of imports) {
        const messageId = faultOf(from, found);
        if (messageId) context.report({ loc: found.loc, messageId, data: { from, target: found.target } });
      }
    },
  }),
};
