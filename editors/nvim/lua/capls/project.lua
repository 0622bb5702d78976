-- Decides whether a buffer gets a server, and with which root.
local config = require('capls.config')

local M = {}

local manifest_names = { 'vyoma.toml', 'wapp.toml', 'app_manifest.json', 'manifest.webapp', 'manifest.json', 'capls.toml' }
local manifest_filetypes = { 'json', 'jsonc', 'toml', 'wat' }
local markers_by_priority = { '.git', { 'package.json', 'Cargo.toml' }, manifest_names }
local search_timeout_ms = 30000

---Roots that are being searched for manifests, or have none.
---@type table<string, true>
local searched = {}

---@param buffer integer
---@return string?
local function marked_root(buffer)
  for _, markers in ipairs(markers_by_priority) do
    local root = vim.fs.root(buffer, markers)
    -- A home folder kept in git is no project, and too large to search.
    if root and root ~= vim.fs.normalize('~') and root ~= vim.fs.dirname(root) then
      return root
    end
  end
end

---@param path string
---@return string? root of the running server whose project holds the path
local function served_root(path)
  for _, client in ipairs(vim.lsp.get_clients({ name = 'capls' })) do
    if client.root_dir and vim.startswith(path, client.root_dir .. '/') then
      return client.root_dir
    end
  end
end

---Asks capls whether the path is a manifest or holds one, which takes a look at the content.
---@param path string
---@param on_answer fun(found: boolean)
local function find_manifest(path, on_answer)
  local command = { config.program(), 'list' }
  local platform = vim.tbl_get(config.current(), 'settings', 'capls', 'platform')
  if platform and platform ~= '' then
    vim.list_extend(command, { '--platform', platform })
  end
  vim.list_extend(command, { '--', path })
  vim.system(command, { timeout = search_timeout_ms }, function(result)
    vim.schedule(function()
      on_answer(result.code == 0)
    end)
  end)
end

---Calls on_root only if the buffer is a manifest, or its project holds one.
---@param buffer integer
---@param on_root fun(root: string)
function M.find_root(buffer, on_root)
  local name = vim.api.nvim_buf_get_name(buffer)
  local is_file = name ~= '' and vim.startswith(vim.uri_from_bufnr(buffer), 'file:')
  if not is_file or vim.fn.executable(config.program()) == 0 then
    return
  end
  local path = vim.fs.normalize(name, { expand_env = false })
  local served = served_root(path)
  if served then
    return on_root(served)
  end

  local root = marked_root(buffer)
  local file = vim.uv.fs_stat(path)
  if (not file or file.size == 0) and vim.list_contains(manifest_names, vim.fs.basename(path)) then
    return on_root(root or vim.fs.dirname(path))
  end

  ---@param found boolean
  local function finish(found)
    if found and vim.api.nvim_buf_is_loaded(buffer) then
      on_root(root or vim.fs.dirname(path))
    end
  end
  if file and vim.list_contains(manifest_filetypes, vim.bo[buffer].filetype) then
    find_manifest(path, finish)
  end
  if root and not searched[root] then
    searched[root] = true
    find_manifest(root, function(found)
      searched[root] = not found or nil
      finish(found)
    end)
  end
end

return M
