-- Tries the server with Neovim's own client. Run it in a copy of examples/json, with `treemeta` on
-- the PATH, as `.ci/editors` does.

---@param what string
---@param holds fun(): any
local function await(what, holds)
  assert(vim.wait(20000, holds, 10), "waited in vain for " .. what)
end

---@return string
local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

---@param pattern string
local function go_to(pattern)
  assert(vim.fn.search(pattern, "cw") > 0, "there is no " .. pattern)
end

---Asks about the place of the cursor.
---@param method string
---@return table
local function ask(method)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  params.context = { includeDeclaration = true, triggerKind = 1 }
  params.options = { tabSize = 4, insertSpaces = true }
  local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 20000))
  return assert(reply.result, method .. " gave nothing")
end

local function run()
  vim.cmd("edit syntax.meta")
  await("the server", function()
    return vim.tbl_count(vim.lsp.buf_get_clients(0)) == 1
  end)
  local original = text()

  vim.api.nvim_buf_set_lines(0, -1, -1, true, { "", "extra='😀é' valeu;" })
  await("an error", function()
    return #vim.diagnostic.get(0) == 1
  end)
  local found = vim.diagnostic.get(0)[1]
  assert(found.col == #"extra='😀é' " and found.message:find("did you mean `value`"), found.message)

  go_to("valeu")
  assert(vim.inspect(ask("completion")):find('label = "member"'))
  vim.cmd("normal! ciwvalue")
  await("the error to go", function()
    return #vim.diagnostic.get(0) == 0
  end)

  vim.lsp.util.apply_text_edits(ask("formatting"), vim.api.nvim_get_current_buf(), "utf-16")
  assert(text() == original .. "\n\nextra = '😀é' value ;", text())
  assert(ask("documentSymbol")[1].name == "document")

  go_to(":\\zsMember")
  assert(#ask("definition") == 2 and #ask("references") == 3)
  assert(ask("hover").contents.value:find("Member[.string, ", 1, true))
  vim.lsp.buf.rename("Pair")
  await("the new name", function()
    return text():find(":Pair")
  end)
  vim.cmd("silent wall")
  for _, back_end in ipairs({ "minify.meta", "pretty.meta" }) do
    assert(table.concat(vim.fn.readfile(back_end), "\n"):find("\nPair%["), back_end)
  end
end

local passed, why = xpcall(run, debug.traceback)
io.stdout:write(passed and "Neovim: ok" or why, "\n")
vim.cmd(passed and "qall!" or "cquit!")
