/** Caches, chips and traces for the tests of `cya memory`, each from the least text. */
import { valueOrThrow } from "../../server/src/base/diagnostic";
import { emptyModel, REPAIR_SCHEMES } from "../../server/src/engine/memory/all-schemes";
import { faultMapOf } from "../../server/src/engine/memory/fault-map";
import { CacheSimulation } from "../../server/src/engine/memory/simulator/simulation";
import { Findings } from "../../server/src/formats/findings";
import { parseCacheDescription } from "../../server/src/formats/memory/cache-description";
import { checkFaultsFit, parseFaultList } from "../../server/src/formats/memory/fault-list";
import { AccessSink, READ } from "../../server/src/formats/memory/trace/accesses";

/** Give `sets` in place of a size. */
export function cacheOf({ sets, ways = 1, blockBytes = 32, ...settings }) {
  const text = JSON.stringify({ size: sets * ways * blockBytes, ways, blockBytes, ...settings });
  return valueOrThrow(parseCacheDescription({ path: "a.cache.json", text }));
}

/** `names` has a space between faults. */
export function chipOf(cache, names) {
  const findings = new Findings({ path: "a.faults", text: names.replaceAll(" ", "\n") });
  const listed = parseFaultList(findings);
  checkFaultsFit(findings, listed, cache);
  const faults = valueOrThrow(findings.checked(listed)).map(({ fault }) => fault);
  return faultMapOf(cache, faults);
}

export const scheme = (name) => REPAIR_SCHEMES.find((other) => other.name === name);

/** An access is an address to read one byte of, or `[kind, address, size]`. */
export function feed(accesses, take) {
  const sink = new AccessSink(take);
  for (const access of accesses) {
    const [kind, address, size = 1] = Array.isArray(access) ? access : [READ, access];
    const whole = BigInt(address);
    sink.add(kind, Number(whole >> 32n) | 0, Number(whole & 0xffffffffn) | 0, size);
  }
  sink.flush();
}

export function simulated(name, faults, accesses) {
  const { cache } = faults;
  const simulation = new CacheSimulation(cache, emptyModel(cache, scheme(name).repair(faults)));
  feed(accesses, (batch) => simulation.run(batch));
  return { ...simulation.counts(), setMisses: [...simulation.setMisses] };
}
