import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["explorer/vendor/"] },
  js.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      // Users' text must stay text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  {
    files: ["explorer/**"],
    languageOptions: { globals: { ...globals.browser, uPlot: "readonly" } },
  },
  // A browser test also holds functions that run in the page.
  {
    files: ["redraw.js", "tests/**"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
