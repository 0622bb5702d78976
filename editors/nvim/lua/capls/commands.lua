-- The :Capls commands. Each works on the app of the current buffer.
local client = require('capls.client')
local config = require('capls.config')
local report = require('capls.report')

local M = {}

---@class capls.Result
---@field summary string one line
---@field text? string the report
---@field titles? string[] the fixes made
---@field screenshot? string a PNG in base64

local attach_timeout_ms = 3000

---@param message string
local function complain(message)
  vim.notify('capls: ' .. message, vim.log.levels.ERROR)
end

---Returns the current buffer's server and the buffer, or says why there is none.
---@return vim.lsp.Client?, integer
local function current()
  -- In a report, a command is about the buffer that the report came from.
  local buffer = vim.b.capls_origin or vim.api.nvim_get_current_buf()
  if vim.fn.executable(config.program()) == 0 then
    complain(config.program() .. ' was not found. ' .. config.install_advice)
    return nil, buffer
  end
  -- The server may still be starting, as in `nvim manifest.json +CaplsRun`.
  vim.wait(attach_timeout_ms, function()
    return client.of(buffer) ~= nil
  end, 20)
  if not client.of(buffer) then
    complain('open a manifest, or a source file of its app, first')
  end
  return client.of(buffer), buffer
end

---@param png string in base64
---@return string path of a file that lasts until Neovim ends
local function save_screenshot(png)
  local path = vim.fn.tempname() .. '.png'
  local file = assert(io.open(path, 'wb'))
  file:write(vim.base64.decode(png))
  file:close()
  return path
end

---Moves the summary from the end to the top, where long output cannot push it out of the window.
---@param result capls.Result
---@return string
local function run_text(result)
  local screenshot = result.screenshot and '\nScreenshot: ' .. save_screenshot(result.screenshot) or ''
  local body = result.text:gsub(vim.pesc(result.summary) .. '\n$', '')
  return result.summary .. screenshot .. '\n\n' .. body
end

---@param kind string
---@param command string
---@param options table
---@param text_of fun(result: capls.Result): string
local function show_report(kind, command, options, text_of)
  local server, buffer = current()
  if not server then
    return
  end
  local shown = report.open(kind, ('Waiting for the %s. Close this window to cancel.'):format(kind))
  vim.b[shown].capls_origin = buffer
  local cancel = client.execute(server, buffer, command, options, function(failure, result)
    report.fill(shown, failure and failure.message or text_of(result))
  end)
  vim.api.nvim_create_autocmd('BufWipeout', { buffer = shown, callback = cancel })
end

---@param command string
---@param options table
local function show_summary(command, options)
  local server, buffer = current()
  if not server then
    return
  end
  client.execute(server, buffer, command, options, function(failure, result)
    if failure then
      return complain(failure.message)
    end
    -- A message longer than a line would stop at a prompt.
    local fixes = #(result.titles or {})
    vim.notify(fixes > 1 and ('Made %d fixes'):format(fixes) or result.summary)
  end)
end

---@param options {scenario?: string, record?: boolean}
function M.run(options)
  show_report('test-run', 'capls.run', {
    scenario = options.scenario and vim.fn.fnamemodify(options.scenario, ':p'),
    record = options.record,
    timeoutMs = vim.g.capls_run_timeout and math.floor(vim.g.capls_run_timeout * 1000),
  }, run_text)
end

function M.audit()
  show_report('audit', 'capls.audit', {}, function(result)
    return result.text
  end)
end

---@param options {grant?: boolean}
function M.fix(options)
  show_summary('capls.fix', options)
end

function M.embed()
  show_summary('capls.embed', {})
end

return M
