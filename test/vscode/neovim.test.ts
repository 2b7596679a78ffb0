import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CLI, ENV, scratch } from "../support/cli";
import { example } from "../support/designs";

const SESSION = `
local client = vim.lsp.start_client({ name = "cya", cmd = { os.getenv("NODE"), os.getenv("CLI"), "lsp", "--stdio" } })
vim.lsp.buf_attach_client(0, client)
local hover = ""
vim.wait(60000, function()
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 9, character = 24 } }
  local answer = (vim.lsp.buf_request_sync(0, "textDocument/hover", params, 2000) or {})[client]
  hover = answer and answer.result and answer.result.contents.value or ""
  return hover:find("alternative 1") ~= nil
end, 200)
vim.api.nvim_buf_set_lines(0, 9, 10, false, { ".names nowhere tx_bits[3] tx_busy" })
vim.wait(20000, function() return #vim.diagnostic.get(0) > 0 end)
vim.fn.writefile({ vim.fn.json_encode({ hover = hover, diagnostics = vim.diagnostic.get(0) }) }, "result.json")
`;

test("Neovim gets a hover and a diagnostic", () => {
  const at = scratch({ "uart.blif": example("uart"), "session.lua": SESSION });
  const env = { ...ENV, NODE: process.execPath, CLI, HOME: at() };
  execFileSync(
    "nvim",
    ["--headless", "--clean", "-n", "uart.blif", "+luafile session.lua", "+qa!"],
    { cwd: at(), env, stdio: "ignore" },
  );
  const { hover, diagnostics } = JSON.parse(readFileSync(at("result.json"), "utf8"));
  expect(hover).toMatch(/slack[^]*alternative 1/);
  expect(diagnostics).toMatchObject([{ lnum: 9, col: 7, code: "undriven-net" }]);
});
