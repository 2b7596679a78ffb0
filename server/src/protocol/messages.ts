/** Every message between the language server, the extension and its webviews. */
import type {
  AnalysisListing,
  AnalysisProgress,
  AnalysisRequest,
  AnalysisResult,
  StudyView,
} from "./analyses";
import type { BlockDiagram } from "./block-diagram";
import type { Presentation } from "./presentation";
import type { DesignSummary, NetReport, YieldPointReport } from "./reports";
import type {
  ChipChoice,
  ChipView,
  PreviewSize,
  ResourceView,
  Scene,
  Switches,
  Trace,
} from "./scene";

/** The `cya` section of an editor's settings. */
export interface EditorSettings {
  readonly analysis: boolean;
  readonly cache: boolean;
  readonly inlayHints: boolean;
  readonly codeLens: boolean;
  /** For a netlist without a project. */
  readonly defaultArchitecture: string;
  readonly yosysPath?: string;
}

export interface InitializationOptions {
  /** The client has the viewer's commands, so hovers and code lenses may link to them. */
  readonly hasViewer?: boolean;
  /** The workspace is not trusted, so no program may run. */
  readonly isRestricted?: boolean;
  readonly settings?: Partial<EditorSettings>;
}

export type DesignState = "running" | "done" | "failed" | "cancelled";

export interface StageStatus {
  readonly title: string;
  readonly state: "waiting" | "running" | "done" | "failed";
  readonly seconds?: number;
}

export interface DesignStatus {
  /** Of its project, netlist or bitstream. */
  readonly uri: string;
  /** Of every file that it reads, and of its open defect maps. */
  readonly files: readonly string[];
  readonly state: DesignState;
  /** What is running, or why it failed and what to do next. */
  readonly message: string;
  readonly stages: readonly StageStatus[];
  /** Rises whenever the viewer has something new to draw. */
  readonly sceneVersion: number;
  readonly isStale: boolean;
  readonly summary?: DesignSummary;
  readonly yield?: YieldPointReport;
  /** How the last edit of the architecture changed width, delay and yield. */
  readonly change?: string;
  readonly worstNets: readonly { readonly name: string; readonly slackNs: number }[];
}

export interface TextPosition {
  readonly line: number;
  readonly character: number;
}

/** A design, or an architecture at some size. */
interface Viewed {
  uri: string;
  size?: PreviewSize;
}

/** `uri` is any file of the design. Each entry is the parameters and the result. */
export interface Requests {
  "cya/scene": [Viewed, Scene | null];
  "cya/switches": [Viewed & { x: number; y: number }, Switches];
  "cya/resource": [Viewed & { resource: string }, ResourceView | null];
  "cya/inside": [Viewed & { x: number; y: number }, BlockDiagram | null];
  "cya/blockAt": [{ uri: string; position: TextPosition }, BlockDiagram | null];
  "cya/net": [{ uri: string; net: string }, NetReport | null];
  "cya/chip": [{ uri: string } & ChipChoice, ChipView];
  "cya/analyses": [object, readonly AnalysisListing[]];
  "cya/analyse": [AnalysisRequest, AnalysisResult];
  "cya/study": [{ uri: string; kind: string }, StudyView];
  "cya/defectMap": [{ uri: string } & ChipChoice, string];
  /** The edit that breaks or mends one resource in a defect map. */
  "cya/toggleDefect": [
    { uri: string; defectsUri: string; resource: string },
    { start: TextPosition; end: TextPosition; newText: string }[],
  ];
  "cya/exportBitstream": [{ uri: string; target: string }, null];
  /** The BLIF that Yosys has made of a design's Verilog. */
  "cya/synthesisedNetlist": [{ uri: string }, string];
  "cya/netAt": [{ uri: string; position: TextPosition }, string | null];
  "cya/locateNet": [{ uri: string; net: string }, { uri: string; position: TextPosition } | null];
  /** The text of a packed bitstream: its logic, or the paths of one net. */
  "cya/packedText": [{ uri: string; net?: string }, string];
  "cya/netNames": [{ uri: string }, readonly string[]];
  "cya/createExample": [{ folder: string }, string];
}

export interface Notifications {
  "cya/designs": { designs: readonly DesignStatus[] };
  "cya/analysisProgress": AnalysisProgress;
  "cya/studyProgress": StudyView;
  /** From the client: the files that viewers show, whose designs must be kept though they are closed. */
  "cya/hold": { uris: readonly string[] };
}

/** What `workspace/executeCommand` takes, each with one argument that has a `uri`. */
export const SERVER_COMMANDS = [
  "cya.simulateLoad",
  "cya.rebuildDesign",
  "cya.cancelAnalysis",
] as const;

export type ToViewer =
  | { readonly type: "scene"; readonly uri: string; readonly scene: Scene | null }
  | { readonly type: "notice"; readonly text: string; readonly isProblem: boolean }
  | { readonly type: "select"; readonly net: string; readonly isFromCursor?: boolean }
  | { readonly type: "traces"; readonly traces: readonly Trace[] }
  | { readonly type: "resource"; readonly view: ResourceView }
  | {
      readonly type: "inside";
      readonly diagram: BlockDiagram | null;
      readonly isFromCursor?: boolean;
    }
  | { readonly type: "net"; readonly report: NetReport }
  | { readonly type: "chip"; readonly view: ChipView | null; readonly choice?: ChipChoice }
  | {
      readonly type: "switches";
      readonly x: number;
      readonly y: number;
      readonly switches: Switches;
    };

export type FromViewer =
  | { readonly type: "ready"; readonly choice?: ChipChoice; readonly size?: PreviewSize }
  | { readonly type: "resize"; readonly size: PreviewSize }
  | { readonly type: "needResource"; readonly resource: string }
  | { readonly type: "needInside"; readonly x: number; readonly y: number }
  | { readonly type: "needNet"; readonly net: string }
  | { readonly type: "needSwitches"; readonly x: number; readonly y: number }
  | { readonly type: "reveal"; readonly net: string }
  | { readonly type: "loadChip"; readonly choice: ChipChoice | null }
  | { readonly type: "toggleDefect"; readonly resource: string }
  /** SVG as text, PNG in base64. */
  | { readonly type: "export"; readonly format: "svg" | "png"; readonly data: string };

/** All that the panel of an analysis shows, which is also what it keeps while it is hidden. */
export interface AnalysisPanelState {
  readonly listing: AnalysisListing;
  readonly uri?: string;
  /** As typed. */
  readonly options: Readonly<Record<string, string>>;
  /** What empty fields stood for in the last run. */
  readonly assumed?: Readonly<Record<string, string>>;
  readonly status: string;
  readonly phase: "running" | "done" | "failed";
  readonly presentation?: Presentation;
}

export type FromAnalysisPanel =
  | { readonly type: "ready" }
  | { readonly type: "run"; readonly options: AnalysisPanelState["options"] }
  | { readonly type: "stop" }
  | { readonly type: "export"; readonly svg: string }
  | { readonly type: "showTraces" }
  | { readonly type: "showChip"; readonly choice: ChipChoice };
