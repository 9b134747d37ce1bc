-- Uses the server as a person would, and prints what Neovim shows. Columns count bytes.
local function wait_for(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end), "timed out")
end

wait_for(1)
local found = vim.diagnostic.get(0)[1]
io.stdout:write(("%d:%d %s\n"):format(found.lnum, found.col, found.message:match("[^\n]*")))

local place = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = 1, character = 9 } }
for _, answer in pairs(vim.lsp.buf_request_sync(0, "textDocument/hover", place, 60000)) do
  io.stdout:write(answer.result.contents.value:match("\n(.-\n)"))
end

vim.api.nvim_buf_set_text(0, found.lnum, found.col, found.end_lnum, found.end_col, { "half" })
wait_for(0)
io.stdout:write(#vim.diagnostic.get(0) .. " left\n")
vim.cmd("qall!")
