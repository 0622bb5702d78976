-- :checkhealth capls
local config = require('capls.config')

local M = {}

local function check_binary()
  local program = config.program()
  if vim.fn.executable(program) == 0 then
    return vim.health.error(program .. ' was not found', config.install_advice)
  end
  local version = vim.trim(vim.system({ program, '--version' }):wait(30000).stdout or '')
  if vim.startswith(version, 'capls') then
    vim.health.ok(('%s, at %s'):format(version, vim.fn.exepath(program)))
  else
    vim.health.error(vim.fn.exepath(program) .. ' does not answer like capls', config.install_advice)
  end
end

local function check_servers()
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('capls') then
    vim.health.warn('capls is disabled', "Call vim.lsp.enable('capls').")
  end
  local clients = vim.lsp.get_clients({ name = 'capls' })
  for _, client in ipairs(clients) do
    vim.health.ok('A server runs for ' .. (client.root_dir or 'files outside any project'))
  end
  if #clients == 0 then
    vim.health.info('No server runs. One starts when you open a file of a project that holds a manifest.')
  end
end

function M.check()
  vim.health.start('capls')
  check_binary()
  check_servers()
end

return M
