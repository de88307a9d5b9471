// A static server for the examples: `node serve.js FOLDER...` serves each file from the first folder that has it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import sirv from 'sirv';

/** Listens on a free loopback port, and resolves with its origin. */
export async function listen(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

export function files([folder, ...others], headers = {}) {
  const serve = sirv(folder, { dev: true });
  const fallBack = others.length > 0 && files(others);
  return (request, response) => {
    response.setHeaders(new Headers(headers));
    serve(request, response, fallBack && (() => fallBack(request, response)));
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(await listen(files(process.argv.slice(2))));
