import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, Bokeh: "readonly" } },
    rules: {
      // The scripts are served as data: URLs, so only the names in the import map resolve.
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "^(?!needles(/[\\w-]+)+\\.js$)", message: 'Write "needles/<path>.js".' }] },
      ],
    },
  },
];
