import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';
import { layers } from './eslint/layers.js';
import { noCircles } from './eslint/no-circles.js';
import { oldestBrowsers } from './eslint/oldest-browsers.js';
import { OLDEST_BROWSERS } from './rollup/browsers.js';

export default defineConfig(
  { ignores: ['**/dist/', '**/build/', '**/.next/'] },
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['ts/**/*.ts'],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { dtnn: { rules: { layers, 'no-circles': noCircles, 'oldest-browsers': oldestBrowsers } } },
    rules: {
      'dtnn/layers': 'error',
      'dtnn/no-circles': 'error',
      'dtnn/oldest-browsers': ['error', OLDEST_BROWSERS.library],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      'no-restricted-syntax': [
        'error',
        {
          selector: ':function FunctionDeclaration',
          message: 'Use an arrow function: the minifier of webpack 5.114 drops calls from nested declarations.',
        },
      ],
    },
  },
  { files: ['ts/studio/**/*.ts'], rules: { 'dtnn/oldest-browsers': ['error', OLDEST_BROWSERS.studio] } },
  { files: ['ts/{cli,node}/**/*.ts', 'ts/platform/node.ts'], rules: { 'dtnn/oldest-browsers': 'off' } },
);
