/** A range of a text, in UTF-16 offsets; `end` is one past the last character. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Decoded text, with the path under which messages cite it. */
export interface Source {
  readonly path: string;
  readonly text: string;
  /** Of a streamed file, whose earlier lines are gone. */
  readonly linesBefore?: number;
}

export interface Location {
  readonly source: Source;
  readonly span: Span;
}

/** Counted from 0. */
export interface Position {
  readonly line: number;
  readonly character: number;
}

const indexOf = new WeakMap<
  Source,
  { readonly starts: number[]; readonly ends: Iterator<RegExpExecArray> }
>();

/** Only as far as `offset`, so that an early error in a huge file is cheap to cite. */
function lineStarts(source: Source, offset: number): number[] {
  let index = indexOf.get(source);
  if (!index)
    indexOf.set(source, (index = { starts: [0], ends: source.text.matchAll(/\r\n?|\n/g) }));
  const { starts, ends } = index;
  while (starts[starts.length - 1] <= offset) {
    const end = ends.next();
    if (end.done) break;
    starts.push(end.value.index + end.value[0].length);
  }
  return starts;
}

export function positionAt(source: Source, offset: number): Position {
  const starts = lineStarts(source, offset);
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + (source.linesBefore ?? 0), character: offset - starts[low] };
}

/** Where to report what concerns a file as a whole. */
export function startOf(source: Source): Location {
  return { source, span: { start: 0, end: Math.max(0, source.text.search(/[\r\n]|$/)) } };
}
