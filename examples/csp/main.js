// browser.js and worker.js are the package's files, served from this page's origin.
import { complete, createPool } from '/browser.js';
import { ripples, summarise } from '/ripples.js';

const pool = createPool({ createWorker: () => new Worker('/worker.js') });
document.querySelector('output').textContent = summarise(await complete(ripples, { pool }));
await pool.close();
