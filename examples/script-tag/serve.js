import { readFileSync } from 'node:fs';
import { files, listen } from '../serve.js';

// A second port stands in for the CDN.
const cdn = await listen(files(['node_modules/dtnn/dist'], { 'Access-Control-Allow-Origin': '*' }));
const page = readFileSync('script-tag/index.html', 'utf8').replace('https://cdn.example', cdn);
const serveFile = files(['.']);

const origin = await listen((request, response) => {
  if (request.url === '/') response.writeHead(200, { 'Content-Type': 'text/html' }).end(page);
  else serveFile(request, response);
});
console.log(origin);
