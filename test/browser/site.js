import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';

const TYPES = { '.js': 'text/javascript', '.css': 'text/css' };
const PAGE = '<!doctype html><link rel="icon" href="data:,">';

/** Serves the repository on loopback, with an empty page at `/` that takes its policy from `?csp=`. */
export async function serveRepository() {
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
    if (searchParams.has('csp')) response.setHeader('Content-Security-Policy', searchParams.get('csp'));
    const body = pathname === '/' ? PAGE : await readFile(`.${pathname}`).catch(() => undefined);
    const type = TYPES[extname(pathname)] ?? 'text/html';
    response.writeHead(body ? 200 : 404, { 'Content-Type': type }).end(body);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { origin: `http://127.0.0.1:${server.address().port}`, close: () => void server.close() };
}
