import { complete } from 'dtnn';
import { ripples, summarise } from '../ripples.js';

complete(ripples).then((result) => postMessage(summarise(result)));
