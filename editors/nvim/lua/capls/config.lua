-- The server's configuration, for vim.lsp.enable and for Neovim 0.10 alike.
local M = {}

---Makes the handler of a code lens, whose one argument is the manifest.
---@param name 'run'|'audit'|'fix'
---@return fun(command: lsp.Command, context: {bufnr: integer})
local function lens_handler(name)
  return function(_, context)
    vim.api.nvim_set_current_buf(context.bufnr)
    require('capls.commands')[name]({})
  end
end

---The defaults, with vim.g.capls laid over them.
---@return vim.lsp.Config
function M.build()
  return vim.tbl_deep_extend('force', {
    name = 'capls',
    cmd = { 'capls', 'serve' },
    filetypes = {
      'json', 'jsonc', 'toml', 'wat',
      'c', 'cpp', 'cmake', 'rust',
      'javascript', 'javascriptreact', 'typescript', 'typescriptreact', 'vue', 'svelte', 'html',
    },
    root_dir = function(buffer, on_dir)
      require('capls.project').find_root(buffer, on_dir)
    end,
    init_options = { showsReports = true },
    before_init = function(params)
      -- Neovim 0.10 pulls only after an edit, and would miss what a rebuilt module or a test-run changes.
      params.capabilities.textDocument.diagnostic = nil
    end,
    on_init = function()
      vim.schedule(require('capls.client').attach_all)
    end,
    on_attach = function(client, buffer)
      require('capls.lens').show(client, buffer)
    end,
    commands = {
      ['capls.run'] = lens_handler('run'),
      ['capls.audit'] = lens_handler('audit'),
      ['capls.fix'] = lens_handler('fix'),
    },
    settings = { capls = vim.empty_dict() },
  }, vim.g.capls or {})
end

---The configuration in force, with the user's changes by vim.lsp.config.
---@return vim.lsp.Config
function M.current()
  return vim.lsp.config and vim.lsp.config.capls or M.build()
end

---The name or path of the capls binary.
---@return string
function M.program()
  local cmd = M.current().cmd
  return type(cmd) == 'table' and cmd[1] or 'capls'
end

M.install_advice =
  'Run `go install ./cmd/capls` in a clone of capls and put the binary on PATH, or see :help capls-configuration.'

return M
