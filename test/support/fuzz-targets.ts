/** Every reader, with the least text that reaches most of it. */
import { createHash } from "node:crypto";
import { deflateRawSync, gzipSync, inflateRawSync } from "node:zlib";
import { readStudy } from "../../server/src/analyses/studies";
import { type Checked, valueOrThrow } from "../../server/src/base/diagnostic";
import type { Source } from "../../server/src/base/source";
import type { Bitstream } from "../../server/src/engine/cya/bitstream";
import { withStoredForms } from "../../server/src/engine/cya/luts/stored-forms";
import {
  bitstreamFromPacked,
  bitstreamToPacked,
  bitstreamToText,
} from "../../server/src/engine/cya/stored/bitstream-file";
import {
  importedFromText,
  importedToText,
} from "../../server/src/engine/cya/stored/imported-design";
import { graphFromFile } from "../../server/src/engine/fabric/import/from-rr-graph";
import { readArchitecture } from "../../server/src/engine/fabric/read-architecture";
import { readNetlist } from "../../server/src/engine/netlist/read-netlist";
import { parseDefects } from "../../server/src/formats/defects/defects";
import { Findings } from "../../server/src/formats/findings";
import { parseProject } from "../../server/src/formats/project/project";
import { decodeSource, decompress } from "../../server/src/formats/text/decode";
import { parseNet } from "../../server/src/formats/vpr/net";
import { parsePlace } from "../../server/src/formats/vpr/place";
import { parseRoute } from "../../server/src/formats/vpr/route";
import { RrGraphError, RrGraphReader } from "../../server/src/formats/vpr/rr-graph";
import { VPR_RULES } from "../../server/src/formats/vpr/rules";
import { parseXml } from "../../server/src/formats/xml/parse";
import { build } from "../../server/src/runtime/build/build";
import { NO_CACHE } from "../../server/src/runtime/host/cache";
import { Files } from "../../server/src/runtime/host/files";
import { openDesign } from "../../server/src/runtime/open/design-input";
import vtr from "../formats/small-vtr.xml";
import { bitstreamTargets, readResealed } from "./bitstream-fuzz-targets";
import type { Target } from "./fuzz";
import { MEMORY_TARGETS } from "./memory-fuzz-targets";
import { NANO_READERS } from "./nano-fuzz-targets";
import { PLAN_TARGETS } from "./plan-fuzz-targets";
import { SDC_TARGETS } from "./sdc-fuzz-targets";
import { SPATIAL_TARGETS } from "./spatial-fuzz-targets";

const FLAT = ".model m\n.inputs a c\n.outputs y\n.names a \\\ny n\n10 1\n.latch n y re c 0\n.end\n";
const NETLISTS = [
  FLAT,
  ".inputs a\n.outputs y z\n.gate $_DFF_P_ C=a D=unconn Q=y\n.barbuf y z\n.names u a d\n11 1\n.end",
  ".inputs a\n.outputs y\n.subckt ram d[0]=a q=n\n.param I 1\n.short n y\n.end",
  '.inputs a\n.outputs y z\n.clock c\n.subckt $_SDFF_PN1_ C=c D=a R=y Q=z\n.conn z y\n.attr s "a b"\n.end',
  ".model m\n.inputs a\n.outputs y\n.subckt n i=a o=y\n.cname u\n.end\n.model n\n.inputs i\n.outputs o\n.names i o o\n0- 0\n.end",
  ".model m\n.outputs y\n.names k\n1\n.subckt n i=k j=unconn o=y\n.end\n.model n\n.inputs i j\n.outputs o\n.blackbox\n.end",
];

const MODELS = new Map([["ram", { inputs: new Set("d"), outputs: new Set("q") }]]);

const ARCH = `io_rat 1
inpin class: 0 top
inpin class: 0 left
outpin class: 1 right
inpin class: 2 global top
subblocks_per_clb 1
subblock_lut_size 2
switch_block_type subset
Fc_type absolute
Fc_input 2
Fc_output 2
Fc_pad 2
segment frequency: 1 length: 1 wire_switch: 0 opin_switch: 0 Frac_cb: 1 Frac_sb: 1 Rmetal: 0 Cmetal: 0
switch 0 buffered: yes R: 0 Cin: 0 Cout: 0 Tdel: 1e-9
C_ipin_cblock 0
T_ipin_cblock 0
T_ipad 0
T_opad 0
T_sblk_opin_to_sblk_ipin 0
T_clb_ipin_to_sblk_ipin 0
T_sblk_opin_to_clb_opin 0
T_subblock T_comb: 0 T_seq_in: 0 T_seq_out: 0
`;

const VPR5 = `<architecture><layout auto="1"/><typelist>
<io capacity="1"><fc_in type="full"/><fc_out type="abs">1</fc_out></io>
<type name="c"><gridlocations><loc type="fill" priority="1"/></gridlocations>
<subblocks max_subblocks="1" max_subblock_inputs="1"/>
<pinclasses><class type="in">0 -2</class><class type="out">1</class></pinclasses>
<pinlocations><loc side="top">0 1 2</loc></pinlocations>
<fc_in type="frac">1</fc_in><fc_out type="full"/></type></typelist><segmentlist>
<segment type="unidir" length="1" freq="1"><mux name="s"/></segment>
</segmentlist><switchlist>
<switch name="s" type="mux"/>
</switchlist><device><switch_block type="wilton" fs="3"/></device></architecture>`;

const XML = '<?a b?><!--c--><a b="1&lt;">2&#51;<![CDATA[4]]><c/></a>';
const PROJECT = '{"version":1,// a\n"netlist":"a\\\\b","rate":"1%","kinds":["lut"],"width":8,}';
const STUDIES = [
  '{"version":1,"designs":["*.blif"],"analysis":"yield","options":{"use":[0,1],"jobs":2},"vary":{"rate":[0.1,"1%"]},"cases":[{"name":"a","extra":"20%"}]}',
  '{"title":"a",// b\n"analysis":"plan wiring","options":{"no-cache":true},"vary":{"design":["hamming"],"t":[1,2]}}',
];
const MAPS = [
  "# cya-defects 1\nx1y2.h3\n>x1y1.in0 # a\nx1y2.h3~x1y2.h4\n",
  "# cya-defects 2\n!x1y2.h3\nx1y1.lut0.mux9\nx1y1.lut0.cell5=1\nx1y1.lut0.in2=0\nx1y1.lut0.ff\n",
  'Lot\ndie;kind;resource\n1;switch;"x1y2.h3>x1y2.v3"\r\n',
];

const PACKINGS = [
  ".global c\n.input a\npinlist: a\n.clb y\npinlist: a y c\nsubblock: y 0 1 2\n",
  '<block><inputs>a</inputs><block name="a"><block name="open"/></block></block>',
];
const PLACEMENT = "Netlist file: a\nArray size: 1 x 1 logic blocks\na 0 1 0 #0\ny 1 1 0 0\n";
const ROUTING =
  "Placement_ID: SHA256:0\nRouting:\nNet 0 (a)\nNode: 3 MUX (1,1,0) Index: 0 Switch: -1\nNode: 1 CHANX (1,1) to (2,1) Track: 0\nNode: 2 SINK (1,1,0) Class: 0 Net_pin_index: 1\nNet 1 (c): global net connecting:\nBlock c\n";
const GRAPH = `<rr_graph><switch id="0"><timing R="1"/></switch><grid><grid_loc x="1" y="1" width_offset="1" block_type_id="0"/></grid>
<block_types><block_type id="0" name="a"><pin_class><pin ptc="0">a.b[0]</pin></pin_class></block_type></block_types>
<node id="1" type="CHANY"><loc xlow="1" ylow="1" xhigh="1" yhigh="2" ptc="0,2"/></node>
<node id="0" type="CHANX"><loc xlow="1" ylow="1" xhigh="1" yhigh="1" ptc="0"/></node>
<edge src_node="0" sink_node="0" switch_id="0"/></rr_graph>`;

function parseGraph(findings: Findings): unknown {
  const reader = new RrGraphReader();
  try {
    reader.write(findings.source.text);
    const graph = graphFromFile(reader.finish());
    if (typeof graph === "string") throw new RrGraphError(graph, 1);
    return graph;
  } catch (error) {
    if (!(error instanceof RrGraphError)) throw error;
    return findings.add(VPR_RULES["vpr-syntax"], { start: 0, end: 0 }, error.message);
  }
}

const textTarget = (
  name: string,
  samples: readonly string[],
  read: (source: Source) => Checked<unknown>,
): Target => ({ name, samples, read: (text) => read({ path: name, text }) });

const withFindings = (parse: (findings: Findings) => unknown) => (source: Source) => {
  const findings = new Findings(source);
  return findings.checked(parse(findings));
};

const bytesOf = (input: string): Buffer => Buffer.from(input, "latin1");
const CHECKSUM_BYTES = 16;

/** With the checksum made right, as otherwise nothing behind it would be tried. */
function sealed(body: Buffer): Buffer {
  const checksum = createHash("sha256").update(body).digest().subarray(0, CHECKSUM_BYTES);
  return Buffer.concat([body, checksum]);
}

/** The JSON inside an imported bitstream, for a design of our own that is passed off as imported. */
function storedImportOf(bitstream: Bitstream): string {
  const { placement, graph, connections } = bitstream;
  const switches = graph.switches.map(() => ({ name: "s", type: "mux" }));
  const imported = {
    blockNames: Array.from(placement.x, () => "b"),
    graphExtras: { passedOn: "", switches, segments: new Int32Array() },
    routeHeader: [],
    routeNets: [{ number: 0, name: "a", net: 0 }],
    netPins: [...connections.sink],
  };
  const packing = bitstream.packing.map((cells) => cells.map(({ lut }) => ({ lut, latch: -1 })));
  return `${inflateRawSync(Buffer.from(importedToText({ ...bitstream, packing, imported }), "base64"))}`;
}

function parseStoredImport(findings: Findings): unknown {
  const design = importedFromText(deflateRawSync(findings.source.text).toString("base64"));
  if (typeof design !== "string") return importedToText(design);
  return findings.add(VPR_RULES["vpr-syntax"], { start: 0, end: 0 }, design);
}

export async function fuzzTargets(): Promise<Target[]> {
  const files = new Files([
    { path: "m.blif", text: FLAT },
    { path: "a.arch", text: ARCH },
  ]);
  const settings = { arch: "a.arch", width: 2, alternatives: 1 };
  const design = valueOrThrow(openDesign("m.blif", settings, files));
  const built = await build(design, { cache: NO_CACHE, jobs: 1, progress() {} });
  const formed = { ...built, bitstream: withStoredForms(built.bitstream, { lutForms: 1 }) };
  const packed = Buffer.from(bitstreamToPacked(built)).subarray(0, -CHECKSUM_BYTES);
  const encoded = [Buffer.from("\ufeffé a"), Buffer.from("\ufeffé a", "utf16le"), gzipSync("é a")];
  return [
    {
      name: "encodings",
      samples: encoded.map((bytes) => bytes.toString("latin1")),
      read(input) {
        const { value, diagnostics } = decompress("a.blif", bytesOf(input));
        return value ? decodeSource("a.blif", value) : { diagnostics };
      },
    },
    textTarget("blif", NETLISTS, (source) =>
      readNetlist(source, { allowsHardBlocks: true, declaredModels: () => MODELS }),
    ),
    textTarget("project", [PROJECT], parseProject),
    textTarget("study", STUDIES, readStudy),
    ...PLAN_TARGETS,
    ...SPATIAL_TARGETS,
    ...SDC_TARGETS,
    textTarget("defects", MAPS, withFindings(parseDefects)),
    ...NANO_READERS.map(([name, samples, read]) => textTarget(name, samples, read)),
    ...MEMORY_TARGETS,
    textTarget("arch", [ARCH], readArchitecture),
    textTarget("xml", [XML], withFindings(parseXml)),
    textTarget("vpr5-architecture", [VPR5], readArchitecture),
    textTarget("vtr-architecture", [vtr.replace(/^ +/gm, "")], readArchitecture),
    textTarget("vpr-net", PACKINGS, withFindings(parseNet)),
    textTarget("vpr-place", [PLACEMENT], withFindings(parsePlace)),
    textTarget("vpr-route", [ROUTING], withFindings(parseRoute)),
    textTarget("vpr-graph", [GRAPH], withFindings(parseGraph)),
    textTarget("text-bitstream", [built, formed].map(bitstreamToText), ({ text }) =>
      readResealed(text),
    ),
    ...(await bitstreamTargets()),
    textTarget("stored-import", [storedImportOf(built.bitstream)], withFindings(parseStoredImport)),
    {
      name: "packed-bitstream",
      samples: [packed.toString("latin1")],
      read: (input) => bitstreamFromPacked("a.cyab", sealed(bytesOf(input))),
    },
  ];
}
