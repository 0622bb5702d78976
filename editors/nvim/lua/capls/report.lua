-- A window below the code that shows the latest report.
local M = {}

---@type integer?
local last

---@param buffer integer
---@param text string
function M.fill(buffer, text)
  if vim.api.nvim_buf_is_valid(buffer) then
    vim.bo[buffer].modifiable = true
    vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.split(text, '\n', { trimempty = true }))
    vim.bo[buffer].modifiable = false
  end
end

---Opens the report's window, in place of the last one. The cursor stays where it is.
---@param kind string
---@param text string
---@return integer buffer
function M.open(kind, text)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].modeline = false -- the app's own output is in the text
  vim.keymap.set('n', 'q', '<Cmd>bwipeout<CR>', { buffer = buffer, desc = 'Close the report, and cancel its run' })
  M.fill(buffer, text)

  local window = last and vim.fn.win_findbuf(last)[1]
  if window then
    vim.api.nvim_win_set_buf(window, buffer)
  else
    window = vim.api.nvim_open_win(buffer, false, { split = 'below', win = 0 })
  end
  if last and vim.api.nvim_buf_is_valid(last) then
    vim.api.nvim_buf_delete(last, { force = true })
  end
  last = buffer
  vim.api.nvim_buf_set_name(buffer, 'capls://' .. kind)
  vim.api.nvim_win_call(window, function()
    vim.cmd('setlocal nonumber norelativenumber signcolumn=no linebreak breakindent filetype=caplsreport')
    vim.cmd([[syntax match Title /^\S.*\ze\n  /]])
  end)
  return buffer
end

return M
