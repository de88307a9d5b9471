// Browser builds get `./browser.js` in place of this import (see `rollup/plugins.js`).
import { platform } from './node.js';

export const { coreCount, startThread, compileBuiltInWasm, readLocal, yieldToEventLoop, startTimer } = platform;
