import { fileURLToPath } from 'node:url';
import { type Command, InvalidArgumentError } from 'commander';
import { examples } from '../flags/help.js';
import { integer } from '../flags/values.js';
import { print, say } from '../terminal/streams.js';
import { serveStudio } from './studio-server.js';

/** "dtnn" on a telephone's keys. The port is fixed because a browser keeps its offline copy per address. */
const DEFAULT_PORT = 3866;
const LAST_PORT = 65535;

/** This module is built into dist/cjs/chunks. */
const FOLDER = fileURLToPath(new URL('../../studio', import.meta.url));

interface Flags {
  port: number;
  path?: boolean;
}

export function define(command: Command): void {
  command
    .description('Serves a page on this machine, at 127.0.0.1, on which to open, complete and look at data.')
    .option('--port <number>', 'the port, or 0 for any free one', port, DEFAULT_PORT)
    .option('--path', "print the page's folder, to copy to a static host, and exit")
    .action(studio)
    .addHelpText(
      'after',
      examples({
        'dtnn studio': 'Serve the page, and print its address.',
        'cp -r "$(dtnn studio --path)" public/studio': 'Put it on a site of your own.',
      }),
    );
}

function port(text: string): number {
  const value = integer(text);
  if (value < 0 || value > LAST_PORT) throw new InvalidArgumentError(`It must lie between 0 and ${LAST_PORT}.`);
  return value;
}

async function studio(flags: Flags): Promise<void> {
  if (flags.path) return print(FOLDER);
  await print(await serveStudio(FOLDER, flags.port));
  say('Open this address in a browser. Press Ctrl+C to stop.');
}
