// The manual's set-up, in a real Neovim without a screen.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { lines } from "../compiler/projects.ts";
import { cli, createProject, link, repository } from "../support/project.ts";
import { projectFiles } from "./editor.ts";
import { BRANCHES } from "./features.ts";

const isMissing = spawnSync("nvim", ["--version"]).error !== undefined;

const SESSION = `
local function shown()
  local all = vim.tbl_map(function(each) return (each.lnum + 1) .. " " .. each.code end, vim.diagnostic.get(0))
  table.sort(all)
  return table.concat(all, ", ")
end
local function after(action)
  local before = shown()
  action()
  vim.wait(60000, function() return shown() ~= before and shown() ~= "" end, 20)
  io.stdout:write(shown() .. "\\n")
end
local function ask(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(0) }
  local _, reply = next(vim.lsp.buf_request_sync(0, method, params, 60000))
  return reply.result
end
local function encoding()
  local _, client = next((vim.lsp.get_clients or vim.lsp.get_active_clients)())
  return client.offset_encoding
end

after(function() vim.cmd("edit src/a.ts") end)
after(function() vim.api.nvim_buf_set_text(0, 5, 0, 5, 0, { "missing;   " }) end)
after(function() vim.cmd("TypefoldProfile node") end)
vim.lsp.util.apply_text_edits(ask("textDocument/formatting", { options = { tabSize = 2, insertSpaces = true } }), vim.api.nvim_get_current_buf(), encoding())
vim.lsp.util.apply_workspace_edit(ask("textDocument/rename", { position = { line = 3, character = 14 }, newName = "sort" }), encoding())
vim.cmd("silent wall")
`;

test("Neovim shows one profile, switches it, formats and renames", ({ skip }) => {
  skip(isMissing && !process.env["CI"], "Neovim is not installed");
  const page = fs.readFileSync(path.join(repository, "docs/editor.md"), "utf8");
  const files = {
    "init.lua": /```lua\n([^]*?)```/.exec(page)![1]!,
    "session.lua": SESSION,
    "src/a.ts": `${BRANCHES}kind;\n`,
    "src/b.ts": lines('import { kind } from "./a";', "// #if WEB", "kind;", "// #endif"),
  };
  const dir = createProject(projectFiles(files, {}), { typescript: "7.1" });
  link(path.join(dir, "node_modules/.bin/typefold"), cli);
  const home = Object.fromEntries(
    ["CACHE", "CONFIG", "DATA", "STATE"].map((name) => [`XDG_${name}_HOME`, path.join(dir, ".home")]),
  );
  const { stdout, stderr, error } = spawnSync(
    "nvim",
    ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua", "-c", "qall!"],
    { cwd: dir, env: { ...process.env, ...home }, encoding: "utf8", timeout: 200_000 },
  );
  expect(error).toBeUndefined();
  expect(stderr).not.toMatch(/error/i);
  expect(stdout).toBe(lines("4 inactive-code", "4 inactive-code, 6 2304", "2 inactive-code, 4 2322, 6 2304"));
  const saved = (name: string) => fs.readFileSync(path.join(dir, name), "utf8");
  expect(saved("src/a.ts")).toBe(`${BRANCHES}missing; kind;\n`.replaceAll("kind", "sort"));
  expect(saved("src/b.ts")).toBe(files["src/b.ts"].replaceAll("kind", "sort"));
});
