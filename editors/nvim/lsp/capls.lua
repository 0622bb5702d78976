---@type vim.lsp.Config
return require('capls.config').build()
