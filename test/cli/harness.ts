import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { read, write } from 'dtnn/io';
import { createMask } from 'dtnn/metrics';
import { expect, test as base } from 'vitest';
import { sampleCube, withGaps } from '../../ts/samples/index.js';

export const CLI = resolve('dist/cli.js');
export const POSIX = process.platform !== 'win32';

export const truth = sampleCube({ shape: [20, 24, 8] });
export const mask = createMask(truth.shape, { rate: 0.6 });
export const holed = withGaps(truth, mask);

/** Makes the command take its standard error for a terminal of 60 columns. */
export const AS_TERMINAL = `Object.assign(process.stderr, { isTTY: true, columns: 60 }); process.env.TERM = 'xterm';`;

/** A temporary folder in which to run the built command, as a user would. */
class Folder {
  root = mkdtempSync(join(tmpdir(), 'dtnn-cli-'));

  path(name) {
    return join(this.root, name);
  }

  /** Everything in the folder, hidden files included. */
  list() {
    return readdirSync(this.root, { recursive: true })
      .map((name) => name.replaceAll('\\', '/'))
      .sort();
  }

  bytes(name) {
    return readFileSync(this.path(name));
  }

  text(name) {
    return this.bytes(name).toString();
  }

  put(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  async save(name, tensor, options = {}) {
    for (const file of await write(tensor, { name, ...options })) this.put(file.name, file.bytes);
  }

  load(...names) {
    return read(names.map((name) => ({ name, bytes: this.bytes(name) })));
  }

  /** `preload` is a module that runs first, to stand in for a fault; `shell` wraps the command, which is "$@". */
  start(line, { preload, shell } = {}) {
    const imports = preload ? ['--import', `data:text/javascript,${encodeURIComponent(preload)}`] : [];
    const command = [process.execPath, ...imports, CLI, ...(Array.isArray(line) ? line : (line.match(/\S+/g) ?? []))];
    const [program, ...words] = shell ? ['sh', '-c', shell, 'sh', ...command] : command;
    // Where extra certificates are set, Node spends longer on loading them than most of these runs take.
    const child = spawn(program, words, { cwd: this.root, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
    const [out, err] = [[], []];
    child.stdout.on('data', (chunk) => out.push(chunk));
    child.stderr.on('data', (chunk) => err.push(chunk));
    const finished = new Promise((done) => {
      child.on('close', (status, signal) => {
        const output = Buffer.concat(out);
        done({ status, signal, output, stdout: output.toString(), stderr: Buffer.concat(err).toString() });
      });
    });
    return { child, finished };
  }

  run(line, { input, ...options } = {}) {
    const { child, finished } = this.start(line, options);
    child.stdin.end(input);
    return finished;
  }
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's dependencies from this pattern
  folder: async ({}, use) => {
    const folder = new Folder();
    await use(folder);
    rmSync(folder.root, { recursive: true, force: true });
  },
});

/** A run that ended with a status and a message, and without a stack trace. */
export function expectRefusal(run, status, message) {
  expect(run.stderr).toMatch(message);
  expect(run.stderr).not.toMatch(/^\s+at |bug in dtnn/m);
  expect(run.status).toBe(status);
}
