/** Writes spare pins and LUTs into an architecture in the dialect of VPR 5, the only one that has them. */
import type { Source, Span } from "../../../base/source";
import { isXml } from "../../fabric/read-architecture";
import { parseArchXml } from "../../../formats/arch-xml/parse";
import { VPR5 } from "../../../formats/arch-xml/vpr5";
import { Findings } from "../../../formats/findings";
import type { XmlElement, XmlText } from "../../../formats/xml/element";
import type { Rewrite } from "../rewrite";
import type { ClusterSpares } from "./spare-counts";

function clusterElement(source: Source): XmlElement | undefined {
  const document = isXml(source) ? parseArchXml(new Findings(source)) : undefined;
  if (document?.dialect !== VPR5) return undefined;
  return document.root
    .get("typelist")
    .all("type")
    .find((type) => type.get("gridlocations").children.some((loc) => loc.text("type") === "fill"));
}

export function canStateSpares(source: Source): boolean {
  return clusterElement(source) !== undefined;
}

const numberOf = ({ text }: XmlText): number => Math.abs(Number(text));
const isSpare = ({ text }: XmlText): boolean => Number(text) < 0;

/** For a file that has no errors. Pins stay numbered without gaps. Another dialect gets no change. */
export function clusterSparesEdit(source: Source, spares: ClusterSpares): Rewrite[] {
  const cluster = clusterElement(source);
  if (!cluster) return [];
  const classes = cluster.get("pinclasses").children;
  const places = cluster.get("pinlocations").children.filter((loc) => loc.words().length > 0);
  const wordsOf = (type: string): XmlText[] =>
    classes.filter((group) => group.text("type") === type).flatMap((group) => group.words());
  const wanted = [
    { pins: wordsOf("in"), count: spares.pins },
    { pins: wordsOf("out"), count: spares.luts },
  ];
  const dropped = new Set(
    wanted.flatMap(({ pins, count }) => pins.filter(isSpare).slice(count).map(numberOf)),
  );
  const kept = classes
    .flatMap((group) => group.words().map(numberOf))
    .filter((number) => !dropped.has(number))
    .sort((a, b) => a - b);

  const added = new Map<number, string>();
  const addAfter = ({ end }: Span, number: number): unknown =>
    added.set(end, `${added.get(end) ?? ""} ${number}`);
  let next = kept.length;
  for (const { pins, count } of wanted) {
    const own = new Set(pins.map(numberOf));
    const crowd = places.map((loc) => loc.words().filter((pin) => own.has(numberOf(pin))).length);
    for (let have = pins.filter(isSpare).length; have < count; have++, next++) {
      const emptiest = crowd.indexOf(Math.min(...crowd));
      addAfter(pins[pins.length - 1], -next);
      addAfter(
        places[emptiest].words().reduce((_, last) => last),
        next,
      );
      crowd[emptiest]++;
    }
  }

  const words = [...classes, ...places].flatMap((element) => element.words());
  words.sort((a, b) => a.start - b.start);
  const span = { start: words[0].start, end: words[words.length - 1].end };
  let [newText, copied] = ["", span.start];
  for (const word of words) {
    const gap = source.text.slice(copied, word.start);
    newText += dropped.has(numberOf(word))
      ? gap.replace(/(\r?\n)?[ \t]*$/, "")
      : `${gap}${isSpare(word) ? "-" : ""}${kept.indexOf(numberOf(word))}`;
    newText += added.get(word.end) ?? "";
    copied = word.end;
  }
  return [{ span, newText }];
}
