// Browser builds get `./browser.js` in place of this (see `rollup/plugins.js`). Each exports the members of `Platform`.
export * from './node.js';
