// @ts-nocheck: these packages name their types in "exports", which tsc does not follow from outside node_modules.
const js = require('@eslint/js');
const typescript = require('typescript-eslint');

module.exports = [
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-var': 'error',
      'prefer-const': 'error',
      'no-undef': 'off', // tsc knows the globals
      '@typescript-eslint/no-require-imports': 'off', // the drivers are CommonJS
      '@typescript-eslint/ban-ts-comment': ['error', { 'ts-nocheck': 'allow-with-description' }],
    },
  },
];
