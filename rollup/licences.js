import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const FOLDER = 'dist/licences';
const CODEC_LICENCE = 'codec/LICENSE.codec.md';

/** The name and the full licence of each npm package that ends up in a bundle. */
export function licencesIn(bundle) {
  const modules = Object.values(bundle).flatMap((file) => file.moduleIds ?? []);
  const roots = modules.flatMap((id) => /^[^\0]*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []);
  return [...new Set(roots)].map((root) => {
    const { name, license } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    const files = readdirSync(root).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
    // A codec that is compiled to wasm has a licence of its own.
    if (existsSync(join(root, CODEC_LICENCE))) files.push(CODEC_LICENCE);
    const texts = files.map((file) => readFileSync(join(root, file), 'utf8'));
    return { name, text: [`${name}: ${license}`, ...texts].join('\n\n') };
  });
}

/** Writes those licences beside the bundles, as they require. */
export const copyLicences = () => ({
  name: 'copy-licences',
  writeBundle(_, bundle) {
    mkdirSync(FOLDER, { recursive: true });
    for (const { name, text } of licencesIn(bundle)) writeFileSync(join(FOLDER, `${name.replace('/', '+')}.txt`), text);
  },
});
