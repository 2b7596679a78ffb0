#!/usr/bin/env node
import { EXIT } from "./options";
import { main } from "./program";

// A reader such as `head` may close the pipe early, and a disk may be full.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit();
  console.error(`Cannot write to standard output: ${error.message}`);
  process.exit(EXIT.badInput);
});

void main(process.argv.slice(2));
