-- Starts `treemeta lsp` for .meta files. Copy it to the `plugin` folder of your configuration.

vim.api.nvim_create_autocmd({ "BufNewFile", "BufRead" }, {
  pattern = "*.meta",
  command = "setlocal filetype=treemeta commentstring=//\\ %s",
})

---@type integer?
local client

vim.api.nvim_create_autocmd("FileType", {
  pattern = "treemeta",
  callback = function()
    if not (client and vim.lsp.get_client_by_id(client)) then
      local start = vim.lsp.start or vim.lsp.start_client -- Neovim 0.7 has only the second.
      client = start({ name = "treemeta", cmd = { "treemeta", "lsp" }, root_dir = vim.fn.getcwd() })
    end
    if client then
      vim.lsp.buf_attach_client(0, client)
    end
  end,
})
