const OPERATION =
  /^(imp|exp|mem[rw]|lod|str|add|sub|mul|div|neg|and|or|xor|not|[al]s[lr]|sh[lr]|les|cmp|b(eq|ne|[gl][et]))$/i;
const ARITHMETIC = /^(add|sub|mul)$/i;

/** Whether a DOT file is plainly a kernel: it computes, and its every label is an operation or a port. */
export function looksLikeKernel(head: string): boolean {
  const labels = Array.from(
    head.matchAll(/\blabel[ \t]*=[ \t]*("[^"\n]{0,80}|[^\s,;\]]*)/g),
    ([, label]) => label.replace('"', "").trim(),
  );
  return (
    /\bdigraph\b/i.test(head) &&
    labels.some((label) => ARITHMETIC.test(label)) &&
    labels.every((label) => OPERATION.test(label))
  );
}
