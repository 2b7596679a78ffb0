// esbuild splits code only into ES modules, but VS Code and users' scripts `require` ours. Its own
// conversion calls a getter at each use of an import, which would slow the router's inner loops.
import { init, parse } from "es-module-lexer";

await init;

/** `{a as b}` as a pattern or a literal. */
const asObject = (names, swap) =>
  names.replace(/([\w$]+)\s+as\s+([\w$]+)/g, swap ? "$2:$1" : "$1:$2");

function requireFor(statement, specifier) {
  const source = `require(${JSON.stringify(specifier)})`;
  const clause = /^import\s*([^"]*?)\s*from\s*"/.exec(statement)?.[1];
  if (clause === undefined) return source;
  const names = /\{[^]*\}/.exec(clause)?.[0];
  // Only Node's own modules are imported whole, and each is its own default export.
  const whole = /^(?:\*\s*as\s+)?([\w$]+)/.exec(clause)?.[1];
  return `const ${[whole, names && asObject(names)].flatMap((left) => (left ? `${left}=${source}` : []))}`;
}

/** Takes the bundler's output, whose exports are one list and are never assigned again. */
export function moduleToScript(text) {
  // The lexer takes a property at the start of a wrapped line, such as `yield`, for a keyword.
  const [imports, exports] = parse(text.replace(/\.\n/g, "\n."));
  const edits = imports.map(({ n: specifier, ss: start, se: end, d: dynamic }) => ({
    start,
    end,
    code:
      dynamic >= 0
        ? `Promise.resolve().then(()=>require(${JSON.stringify(specifier)}))`
        : requireFor(text.slice(start, end), specifier),
  }));
  if (exports.length > 0) {
    const start = text.lastIndexOf("export", text.lastIndexOf("{", exports[0].s));
    const end = text.indexOf("}", exports[0].s) + 1;
    const code = `module.exports=${asObject(text.slice(start + "export".length, end), true)}`;
    edits.push({ start, end, code });
  }
  for (const { start, end, code } of edits.sort((a, b) => b.start - a.start))
    text = text.slice(0, start) + code + text.slice(end);
  return text.replace(/^(#!.*\n)?/, '$1"use strict";');
}
