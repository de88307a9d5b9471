import { complete } from 'dtnn';
import { ripples, summarise } from '../ripples.js';

console.log(summarise(await complete(ripples)));
