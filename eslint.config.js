import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist/", "mdzos-data/"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      curly: "error",
      eqeqeq: "error",
      "no-eval": "error",
      "no-new-func": "error",
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex: "^(\\.\\./){4}",
              message: "Use a subpath import of package.json, such as #protocol.",
            },
          ],
        },
      ],
      // Terminals speak in control characters.
      "no-control-regex": "off",
      // A firmware routine is a generator by contract, whether or not it ever waits.
      "require-yield": "off",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["{protocol,disk-store,slave-client,server,config,test/benchmarks}/**/*.{ts,tsx}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    // These compile with neither the DOM nor Node, which leaves only these ways round the door.
    files: ["{protocol,disk-store/formats,slave-client}/**/*.ts"],
    ignores: [
      "slave-client/hosts/**",
      "slave-client/board/door.ts",
      "slave-client/saving/journal-door.ts",
      "disk-store/formats/images/**",
    ],
    rules: {
      "no-restricted-syntax": [
        "error",
        ...[
          "MemberExpression[object.name='Math'][property.name='random']",
          "MemberExpression[object.name='Date'][property.name='now']",
          "NewExpression[callee.name='Date'][arguments.length=0]",
          "CallExpression[callee.name='Date']",
          "MemberExpression[property.name='then']",
          "Identifier[name='globalThis']",
        ].map((selector) => ({
          selector,
          message: "Time, chance and the host's work enter a board only through machine.door.",
        })),
      ],
    },
  },
);
