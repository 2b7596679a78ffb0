import { expect, test } from "vitest";
import { parseFormula, valueOf } from "../../server/src/formats/arch-xml/formula";

const value = (text) => valueOf(parseFormula(text, ["t", "W"]), { t: 3, W: 10 });

test.for([
  ["W - t - 2", 5],
  ["2+t*W%7", 4],
  ["W/t*t", 9],
  ["-W/t", -3],
  ["(W+t)/2", 6],
  ["2*max(t, W) - min(1,t)", 19],
  ["gcd(W,4) + lcm(t,2)", 8],
  ["{0:2} t+1; {3:(W/2)} t-1;", 2],
  ["{0:2} t;", NaN],
])("%s is %d", ([text, expected]) => expect(value(text)).toBe(expected));

test.for([
  ["", "at its end"],
  ["H-1", 'one of t, W, not "H"'],
  ["1.5", 'an operator, not "."'],
  ["max(t)", '","'],
  ["(t", '")"'],
  ["(".repeat(5000), "at most 1000"],
])("a mistake in a formula is named: %#", ([text, says]) =>
  expect(() => value(text)).toThrow(says),
);
