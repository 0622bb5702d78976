-- Attaching to the server and calling its commands, on Neovim 0.10 and later.
local config = require('capls.config')

local M = {}

---@param buffer integer
---@return vim.lsp.Client?
function M.of(buffer)
  return vim.lsp.get_clients({ name = 'capls', bufnr = buffer })[1]
end

---Attaches the buffer if it belongs to a project with a manifest.
---@param buffer integer
function M.attach(buffer)
  local is_disabled = vim.lsp.is_enabled and not vim.lsp.is_enabled('capls')
  if is_disabled or vim.bo[buffer].buftype ~= '' or M.of(buffer) then
    return
  end
  local current = config.current()
  if vim.list_contains(current.filetypes, vim.bo[buffer].filetype) then
    require('capls.project').find_root(buffer, function(root)
      vim.lsp.start(vim.tbl_extend('force', vim.deepcopy(current), { root_dir = root }), { bufnr = buffer })
    end)
  end
end

---Attaches the buffers that were opened before their project's server started.
function M.attach_all()
  vim.iter(vim.api.nvim_list_bufs()):filter(vim.api.nvim_buf_is_loaded):each(M.attach)
end

---Calls a method of the client. Neovim 0.10 binds them; later versions want self.
---@param client vim.lsp.Client
---@param method string
---@return any ...
local function call(client, method, ...)
  if vim.fn.has('nvim-0.11') == 1 then
    return client[method](client, ...)
  end
  return client[method](...)
end

---Runs one of the server's commands on the buffer's app.
---@param client vim.lsp.Client
---@param buffer integer
---@param command string
---@param options table
---@param on_answer fun(failure: lsp.ResponseError?, result: any)
---@return fun() cancel
function M.execute(client, buffer, command, options, on_answer)
  local params = { command = command, arguments = { vim.uri_from_bufnr(buffer), next(options) and options or nil } }
  local _, id = call(client, 'request', 'workspace/executeCommand', params, on_answer, buffer)
  return function()
    if id and client.requests[id] then
      call(client, 'cancel_request', id)
    end
  end
end

return M
