import glob from "fast-glob";

export const PAGES = glob.sync(["README.md", "docs/*.md", "examples/*.md"]);
