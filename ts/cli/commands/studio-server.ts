import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import policy from '../../studio/policy.json';
import { CliError } from '../errors.js';

const HOST = '127.0.0.1';
/** Any other name is that of a site which has pointed its own name at this machine. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

const TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.txt': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
};

type Files = ReadonlyMap<string, Buffer>;

interface Reply {
  status: number;
  headers: OutgoingHttpHeaders;
  body: Buffer | string;
}

/** Serves the files of a folder, and gives the address. They are read now: no request ever reaches the disk. */
export async function serveStudio(folder: string, port: number): Promise<string> {
  const files = new Map(await attempt(`read the studio's files in ${folder}`, () => readTree(folder, '')));
  const server = createServer((request, response) => {
    const { status, headers, body } = replyTo(request, files);
    response.writeHead(status, headers).end(body);
  });
  await attempt(`listen on port ${port}`, async () => {
    try {
      await once(server.listen(port, HOST), 'listening');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
      throw new CliError(`Port ${port} is in use. Pick another with --port, or any free one with --port 0.`);
    }
  });
  return `http://${HOST}:${(server.address() as AddressInfo).port}/`;
}

async function readTree(folder: string, path: string): Promise<[path: string, content: Buffer][]> {
  const files: [string, Buffer][] = [];
  for (const entry of await readdir(join(folder, path), { withFileTypes: true })) {
    const child = `${path}/${entry.name}`;
    if (entry.isDirectory()) files.push(...(await readTree(folder, child)));
    else files.push([child, await readFile(join(folder, child))]);
  }
  return files;
}

function replyTo({ method, url = '', headers }: IncomingMessage, files: Files): Reply {
  const refusal = (status: number, reason: string): Reply => ({
    status,
    headers: { 'Content-Type': TYPES['.txt'], Allow: 'GET, HEAD' },
    body: `${reason}\n`,
  });
  if (!OWN_HOST.test(headers.host ?? '')) return refusal(403, `Open the studio at ${HOST}.`);
  if (method !== 'GET' && method !== 'HEAD') return refusal(405, 'The studio takes no data.');
  const path = url.split('?')[0].replace(/^\/$/, '/index.html');
  const body = files.get(path);
  if (!body) return refusal(404, 'The studio has no such file.');
  return {
    status: 200,
    headers: {
      'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
      'Content-Length': body.length,
      'Cache-Control': 'no-cache',
      'X-Content-Type-Options': 'nosniff',
      // The service worker alone has to fetch: it copies these files.
      'Content-Security-Policy': path === '/service-worker.js' ? "default-src 'self'" : policy.join('; '),
    },
    body,
  };
}

/** Runs a step, and words an error of the system as "Cannot `action`: why". */
async function attempt<Result>(action: string, step: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw reason ? new CliError(`Cannot ${action}: ${reason}.`) : error;
  }
}
