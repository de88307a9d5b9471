// The C++ commands: `wasm` rebuilds the committed files, `test` runs the native tests, `lint` checks format and style.
import { execFile, spawnSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter } from 'node:path';
import { promisify } from 'node:util';
import { cppFiles, root, sourceHash } from './sources.js';

process.chdir(root);
// Debian's Emscripten keeps the Node modules of its optimiser here, and does not look there by itself.
process.env.NODE_PATH = [process.env.NODE_PATH, '/usr/share/nodejs'].filter(Boolean).join(delimiter);
const jobs = String(availableParallelism());

function run(command, ...args) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit' });
  if (error) console.error(`Could not run ${command}. docs/development.md lists the tools that this needs.`);
  if (status !== 0) process.exit(status ?? 1);
}

const commands = {
  wasm() {
    run('emcmake', 'cmake', '-S', '.', '-B', 'build/wasm');
    run('cmake', '--build', 'build/wasm', '--parallel', jobs);
    for (const name of ['dtnn.wasm', 'harness.wasm']) copyFileSync(`build/wasm/${name}`, `wasm-build/${name}`);
    writeFileSync('wasm-build/sources.sha256', `${sourceHash()}\n`);
  },
  test() {
    run('cmake', '-S', '.', '-B', 'build/native');
    run('cmake', '--build', 'build/native', '--parallel', jobs);
    run('build/native/native_tests');
  },
  async lint() {
    run('clang-format', '--dry-run', '--Werror', ...cppFiles());
    run('cmake', '-S', '.', '-B', 'build/native');
    // The boundary is checked with the native flags too, under which its wasm attributes mean nothing.
    const flags = ['-p', 'build/native', '--quiet', '--extra-arg=-Wno-unknown-attributes'];
    const waiting = cppFiles().filter((file) => file.endsWith('.cpp'));
    const work = async () => {
      for (let file; (file = waiting.pop());) {
        await promisify(execFile)('clang-tidy', [...flags, file]).catch((error) => {
          console.error(error.stdout || error.message);
          process.exitCode = 1;
        });
      }
    };
    await Promise.all(Array.from({ length: availableParallelism() }, work));
  },
};

await commands[process.argv[2]]();
