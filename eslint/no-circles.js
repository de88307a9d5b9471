import { importsInHand, importsOnDisk } from './imports.js';

/** Forbids import circles. Unlike the usual plugins it counts imports of types, which tie files together all the same. */
export const noCircles = {
  meta: { type: 'problem', schema: [], messages: { circle: 'Import circle: {{files}}.' } },
  create: (context) => ({
    Program() {
      const { file, imports } = importsInHand(context);
      // Breadth first, so that the shortest circle is the one reported. A Map's iterator sees entries added to it.
      const routes = new Map(imports.map(({ target, loc }) => [target, { loc, files: [file, target] }]));
      for (const [reached, { loc, files }] of routes) {
        if (reached === file) return context.report({ loc, messageId: 'circle', data: { files: files.join(' -> ') } });
        for (const next of importsOnDisk(context.cwd, reached)) {
          if (!routes.has(next)) routes.set(next, { loc, files: [...files, next] });
        }
      }
    },
  }),
};
