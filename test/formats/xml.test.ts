import { expect, test } from "vitest";
import { Findings } from "../../server/src/formats/findings";
import { parseXml } from "../../server/src/formats/xml/parse";
import { markChecker } from "../support/marked";

function read(source) {
  const findings = new Findings(source);
  return findings.checked(parseXml(findings));
}
const check = markChecker("a.xml", read);
const rootOf = (text) => read({ path: "a.xml", text }).value;

test("declarations, comments, references and CDATA leave just the values", () => {
  const root = rootOf(`<?xml version="1.0"?><!DOCTYPE a SYSTEM "absent.dtd"><!-- <b> -->
    <a __proto__ = '&lt;&#65;&#x4e2d;"' to="x/>y">1 2&#51;<!-- 9 --> <![CDATA[<4>]]><b/></a >`);
  expect([root.text("__proto__"), root.text("to")]).toEqual(['<A中"', "x/>y"]);
  expect(root.words().map(({ text }) => text)).toEqual(["1", "23", "<4>"]);
  expect(root.children.map(({ tag }) => tag)).toEqual(["b"]);
});

test("a character reference for white space still divides words", () => {
  const words = rootOf("<a><!-- -->1<![CDATA[ ]]>2&#10;3</a>").words();
  expect(words.map(({ text }) => text)).toEqual(["1", "2", "3"]);
});

test.for([
  ["«»", "Expected an element"],
  ["<a><«b»></a>", "<b> is never closed"],
  ["<«a»><b/>", "<a> is never closed"],
  ["<a>«</b>»</a>", "Expected </a>"],
  ["<a/><«b»/>", "only one outermost"],
  ['<a x="1" «x»="2"/>', "twice"],
  ["<a «x»=1/>", "pair of quotes"],
  ['<a «x»="1/><b y="2"/>', "pair of quotes"],
  ["<a «x»=“1”/>", "pair of quotes"],
  ['<a «x»="R&D"/>', 'bare "<" or "&"'],
  ["<a>«<!»-- open </a>", "never ends"],
])("xml-syntax: %j", ([text, says]) => check("xml-syntax", text, says));

test.for([
  '<!DOCTYPE a [«<!ENTITY» x "y">]><a>&x;</a>',
  '<!DOCTYPE a [«<!ENTITY» x SYSTEM "neighbour.txt">]><a>&x;</a>',
  "<a>«&nbsp;»</a>",
  '<a x="«&constructor;»"/>',
  "<a>«&#x110000;»</a>",
])("xml-entity: %s", (text) => check("xml-entity", text, "expanded"));

test("nesting is refused just past its limit", () => {
  expect(rootOf("<a>".repeat(200) + "</a>".repeat(200)).tag).toBe("a");
  check("past-limit", `${"<a>".repeat(200)}«<a»>`, "200 deep");
});
