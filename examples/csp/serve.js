import { files, listen } from '../serve.js';

const headers = { 'Content-Security-Policy': "script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'" };
console.log(await listen(files(['csp', 'node_modules/dtnn/dist', '.'], headers)));
