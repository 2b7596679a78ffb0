/** The finished builds and shards in a sweep's folder. A damaged file counts as missing. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { valueOrThrow } from "../../base/diagnostic";
import type { Bitstream } from "../../engine/cya/bitstream";
import { bitstreamFromPacked } from "../../engine/cya/stored/bitstream-file";
import type { DesignSummary, DiagnosticReport } from "../../protocol/reports";
import { Files } from "../host/files";

const RECORD_VERSION = 1;
const SHELVES = ["builds", "shards"] as const;

type Shelf = (typeof SHELVES)[number];

export type BuildRecord =
  | { readonly summary: DesignSummary; readonly bitstreamSha256: string }
  | { readonly diagnostics: readonly DiagnosticReport[] };

export function sha256(contents: string | Uint8Array): string {
  return createHash("sha256").update(contents).digest("hex");
}

export class Store {
  private readonly files = new Files();

  constructor(readonly folder: string) {}

  create(): void {
    for (const shelf of SHELVES) this.files.makeFolder(join(this.folder, shelf));
  }

  /** The ids that have a file, sound or not. One listing spares a shared disk many look-ups. */
  listed(): Set<string> {
    const names = SHELVES.flatMap((shelf) => readdirSync(join(this.folder, shelf)));
    return new Set(names.flatMap((name) => /^(\w+)\.json$/.exec(name)?.[1] ?? []));
  }

  saveBuild(id: string, summary: DesignSummary, packed: Uint8Array): void {
    this.files.write(this.bitstreamPath(id), packed);
    this.write("builds", id, { summary, bitstreamSha256: sha256(packed) });
  }

  saveRefusal(id: string, diagnostics: readonly DiagnosticReport[]): void {
    this.write("builds", id, { diagnostics });
  }

  build(id: string): BuildRecord | undefined {
    const record = this.read<BuildRecord>("builds", id);
    if (!record || "diagnostics" in record) return record;
    const { value: packed } = new Files().bytes(this.bitstreamPath(id));
    return packed && sha256(packed) === record.bitstreamSha256 ? record : undefined;
  }

  bitstream(id: string): Bitstream {
    const path = this.bitstreamPath(id);
    return valueOrThrow(bitstreamFromPacked(path, valueOrThrow(new Files().bytes(path)))).bitstream;
  }

  saveShard(id: string, samples: readonly unknown[]): void {
    this.write("shards", id, samples);
  }

  shard(id: string): unknown[] | undefined {
    return this.read("shards", id);
  }

  discard(id: string): void {
    for (const shelf of SHELVES) rmSync(this.pathOf(shelf, id), { force: true });
  }

  private bitstreamPath(id: string): string {
    return join(this.folder, "builds", `${id}.cyab`);
  }

  private pathOf(shelf: Shelf, id: string): string {
    return join(this.folder, shelf, `${id}.json`);
  }

  private write(shelf: Shelf, id: string, data: unknown): void {
    const record = { version: RECORD_VERSION, sha256: sha256(id + JSON.stringify(data)), data };
    this.files.write(this.pathOf(shelf, id), `${JSON.stringify(record)}\n`);
  }

  private read<T>(shelf: Shelf, id: string): T | undefined {
    try {
      const record = JSON.parse(readFileSync(this.pathOf(shelf, id), "utf8"));
      const isSound = record.sha256 === sha256(id + JSON.stringify(record.data));
      return record.version === RECORD_VERSION && isSound ? record.data : undefined;
    } catch {
      return undefined;
    }
  }
}
