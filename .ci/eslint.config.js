import js from '@eslint/js';
import globals from 'globals';

export default [
  { ignores: ['**/target/', '**/vendor/'] },
  js.configs.recommended,
  {
    files: ['agent/src/main/resources/page/*.js'],
    languageOptions: { globals: { ...globals.browser, uPlot: 'readonly' } },
  },
  { files: ['grafana/test/*.js'], languageOptions: { globals: globals.node } },
];
