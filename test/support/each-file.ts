import { afterAll, vi } from "vitest";
import { removeScratch } from "./cli";

afterAll(() => {
  vi.unstubAllEnvs();
  removeScratch();
});
