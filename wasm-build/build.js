// The C++ commands: `wasm` rebuilds the committed files, `test` runs the native tests, `lint` checks format and style.
import { spawnSync } from 'node:child_process';
import { copyFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter } from 'node:path';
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
    for (const name of ['dtnn.wasm', 'probe.wasm']) copyFileSync(`build/wasm/${name}`, `wasm-build/${name}`);
    writeFileSync('wasm-build/sources.sha256', `${sourceHash()}\n`);
  },
  test() {
    run('cmake', '-S', '.', '-B', 'build/native');
    run('cmake', '--build', 'build/native', '--parallel', jobs);
    run('build/native/native_tests');
  },
};

commands[process.argv[2]]();
