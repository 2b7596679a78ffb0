/** The finished builds and shards in a sweep's folder. A damaged file counts as missing. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { ResultRow } from "../../analyses/analysis";
import { valueOrThrow } from "../../base/diagnostic";
import { bitstreamFromPacked } from "../../engine/cya/stored/bitstream-file";
import type { OpenedBitstream } from "../../engine/cya/stored/from-document";
import type { Plot } from "../../protocol/presentation";
import type { DesignSummary, DiagnosticReport } from "../../protocol/reports";
import { Files } from "../host/files";
import { fileDigest } from "./file-digest";

const RECORD_VERSION = 1;
const SHELVES = ["builds", "shards"] as const;

type Shelf = (typeof SHELVES)[number];

export type BuildRecord =
  | { readonly summary: DesignSummary; readonly bitstreamSha256: string }
  | { readonly diagnostics: readonly DiagnosticReport[] };

export interface StoredAnswer {
  readonly report: unknown;
  readonly rows: readonly ResultRow[];
  readonly plots: readonly Plot[];
}

export interface RunRefusal {
  readonly message: string;
  readonly diagnostics: readonly DiagnosticReport[];
}

export interface ShardOutcome {
  readonly samples?: readonly unknown[];
  readonly answer?: StoredAnswer;
  readonly refusal?: RunRefusal;
}

interface ShardRecord extends ShardOutcome {
  /** The files that it was made from, by path. */
  readonly digests: Readonly<Record<string, string>>;
}

function sha256(contents: string | Uint8Array): string {
  return createHash("sha256").update(contents).digest("hex");
}

export class Store {
  private readonly files = new Files();
  private readonly digests = new Map<string, string>();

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

  bitstream(id: string): OpenedBitstream {
    const path = this.bitstreamPath(id);
    return valueOrThrow(bitstreamFromPacked(path, valueOrThrow(new Files().bytes(path))));
  }

  saveShard(id: string, outcome: ShardOutcome, read: Iterable<string>): void {
    const digests = Object.fromEntries([...read].map((path) => [path, this.digestOf(path)]));
    this.write("shards", id, { ...outcome, digests } satisfies ShardRecord);
  }

  /** One whose files have changed since counts as missing. */
  shard(id: string): ShardOutcome | undefined {
    const record = this.read<ShardRecord>("shards", id);
    const isCurrent = Object.entries(record?.digests ?? {}).every(
      ([path, digest]) => this.digestOf(path) === digest,
    );
    return isCurrent ? record : undefined;
  }

  discard(id: string): void {
    for (const shelf of SHELVES) rmSync(this.pathOf(shelf, id), { force: true });
  }

  private digestOf(path: string): string {
    const digest = this.digests.get(path) ?? fileDigest(path);
    this.digests.set(path, digest);
    return digest;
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
