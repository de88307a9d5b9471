import { complete } from 'dtnn';
import { read, write } from 'dtnn/io';
import { ripples, summarise } from '../ripples.js';

// This stands in for a file that the user picked. Each format's code is fetched when it is first needed.
const [file] = await write(ripples, { name: 'ripples.npz' });
document.querySelector('output').textContent = summarise(await complete(await read(file)));
