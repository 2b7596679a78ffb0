/** The names of the templates from which spatial patterns are made. docs/spatial.md defines each. */

const QUADRATIC_TERMS = ["x", "y", "xx", "yy", "xy"] as const;
const EDGE_DEPTHS = [1, 2] as const;
/** An edge is cut into quadrants in two ways: along the diagonals, and along the axes. */
const EDGE_PARTS = [
  ...(["top", "right", "bottom", "left"] as const),
  ...(["topRight", "bottomRight", "bottomLeft", "topLeft"] as const),
];
const CENTRE_SIZES = [1, 2, 3, 4] as const;

export type Template =
  | { readonly family: "quadratic"; readonly term: (typeof QUADRATIC_TERMS)[number] }
  | { readonly family: "edge"; readonly depth: number; readonly part?: (typeof EDGE_PARTS)[number] }
  | { readonly family: "centre"; readonly size: number }
  /** In half waves across the field. */
  | { readonly family: "cosine"; readonly alongX: number; readonly alongY: number };

export const QUADRATIC_TEMPLATES: readonly Template[] = QUADRATIC_TERMS.map((term) => ({
  family: "quadratic",
  term,
}));

export const PHYSICAL_TEMPLATES: readonly Template[] = [
  ...QUADRATIC_TEMPLATES,
  ...EDGE_DEPTHS.flatMap((depth) =>
    [undefined, ...EDGE_PARTS].map((part): Template => ({ family: "edge", depth, part })),
  ),
  ...CENTRE_SIZES.map((size): Template => ({ family: "centre", size })),
];

export function templateName(template: Template): string {
  switch (template.family) {
    case "quadratic":
      return template.term;
    case "edge":
      return `edge${template.depth}${template.part ? `.${template.part}` : ""}`;
    case "centre":
      return `centre${template.size}`;
    case "cosine":
      return `cos(${template.alongX},${template.alongY})`;
  }
}

export function parseTemplate(name: string): Template | undefined {
  const waves = /^cos\((\d{1,4}), ?(\d{1,4})\)$/.exec(name);
  if (waves) return { family: "cosine", alongX: Number(waves[1]), alongY: Number(waves[2]) };
  return PHYSICAL_TEMPLATES.find((template) => templateName(template) === name);
}

/** What a fit may choose from. Each holds those before it. */
export const TEMPLATE_CHOICES = ["none", "quadratic", "physical", "dct"] as const;
export type TemplateChoice = (typeof TEMPLATE_CHOICES)[number];
