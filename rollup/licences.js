import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = 'dist/licences';

/** Writes the licence of each npm package that ends up in a bundle, as those licences require. */
export const copyLicences = () => ({
  name: 'copy-licences',
  writeBundle(_, bundle) {
    const modules = Object.values(bundle).flatMap((file) => file.moduleIds ?? []);
    const roots = modules.flatMap((id) => /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []);
    mkdirSync(FOLDER, { recursive: true });
    for (const root of new Set(roots)) {
      const { name, license } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
      const files = readdirSync(root).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
      const texts = files.map((file) => readFileSync(join(root, file), 'utf8'));
      writeFileSync(join(FOLDER, `${name.replace('/', '+')}.txt`), [`${name}: ${license}`, ...texts].join('\n\n'));
    }
  },
});
