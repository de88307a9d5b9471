import { complete } from 'dtnn';
import { ripples, summarise } from '../ripples.js';

complete(ripples).then((result) => {
  document.querySelector('output').textContent = summarise(result);
});
