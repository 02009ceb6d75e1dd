-- A session in the editor. Places are in bytes here, as Neovim has them: its client turns them into
-- the protocol's UTF-16 and back, so a miscount by the server shows.

local api = vim.api

local function same(found, expected)
  assert(vim.deep_equal(found, expected), vim.inspect({ found = found, expected = expected }))
end

-- The limit only keeps a failing test from hanging.
local function eventually(what, holds)
  assert(vim.wait(120000, holds, 10), "never happened: " .. what .. vim.inspect(vim.diagnostic.get()))
end

local function show(file)
  vim.cmd(vim.fn.bufloaded(file) == 1 and "hide buffer " .. file or "hide edit " .. file)
  return api.nvim_get_current_buf()
end

-- The line and the column, from 0, of the `$` in `marked`, the rest of which is in the buffer.
local function place(marked)
  for index, line in ipairs(api.nvim_buf_get_lines(0, 0, -1, true)) do
    local start = line:find((marked:gsub("%$", "")), 1, true)
    if start then
      return { index - 1, start + marked:find("$", 1, true) - 2 }
    end
  end
  error("not in the buffer: " .. marked)
end

local function go(marked)
  local at = place(marked)
  api.nvim_win_set_cursor(0, { at[1] + 1, at[2] })
end

local function replace(old, new)
  local line, column = unpack(place("$" .. old))
  api.nvim_buf_set_text(0, line, column, line, column + #old, { new })
end

local function ask(what)
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. what, params, 120000)))
  return assert(response.result, vim.inspect(response))
end

local function hover(marked)
  go(marked)
  return ask("hover").contents.value
end

local function shown(buffer, code)
  return vim.tbl_filter(function(each)
    return (each.code or each.user_data.lsp.code) == code
  end, vim.diagnostic.get(buffer))
end

local function gets(buffer, code)
  eventually(code, function() return #shown(buffer, code) > 0 end)
  return shown(buffer, code)
end

local function loses(buffer, code)
  eventually("no " .. code, function() return #shown(buffer, code) == 0 end)
end

local function spans(diagnostic, first, last)
  same({ diagnostic.lnum, diagnostic.col }, place(first))
  same({ diagnostic.end_lnum, diagnostic.end_col }, place(last))
end

local steps = {}
local function step(name, body)
  table.insert(steps, { name = name, body = body })
end

step("verdicts on opening", function()
  local m0 = show("m0.eventb")
  eventually("all verdicts", function() return #shown(m0, "proved") == 5 end)
  local room = gets(m0, "proved")[2]
  same(vim.bo.fileformat, "dos")
  spans(room, "$@room", "@room$")
  same(room.message, "3 proved")
  gets(show("m1.eventb"), "proved")
end)

step("errors while typing, in another file", function()
  show("c0.eventb")
  replace("sets TRAIN", "sets TRAINS")
  local m1 = show("m1.eventb")
  spans(gets(m1, "E0201")[1], "⊆ $TRAIN", "⊆ TRAIN$")
  same(shown(m1, "proved"), {})
  loses(show("m0.eventb"), "proved")
  show("c0.eventb")
  replace("sets TRAINS", "sets TRAIN")
  loses(m1, "E0201")
  gets(m1, "proved")
end)

step("a counterexample after a save", function()
  local m0 = show("m0.eventb")
  replace("group ∈ 1‥𝑘 − été", "group = 1 ∧ 𝑘 = 1")
  loses(m0, "proved")
  vim.cmd("silent write")
  local refuted = gets(m0, "refuted")[1]
  spans(refuted, "$@room", "@room$")
  same(refuted.message:match("[^\n]*"), "refuted: arrive/room/INV, for group = 1, été = 1, 𝑘 = 1")
  eventually("all verdicts", function() return not hover("@$room"):match("at work") end)
  same(hover("@$room"):match("[^\n]*"), "2 proved, 1 refuted")
  replace("group = 1 ∧ 𝑘 = 1", "group ∈ 1‥𝑘 − été")
  loses(m0, "refuted")
  vim.cmd("silent write")
  gets(m0, "proved")
end)

step("types", function()
  show("m1.eventb")
  same(hover("@known $seen"), "seen ⦂ ℙ(TRAIN)\nvariable of m1")
  same(hover("·$t ∈"), "t ⦂ TRAIN\nbound variable")
  same(hover("@small $𝑘"), "𝑘 ⦂ ℤ\nconstant of c0")
end)

step("definitions", function()
  for _, jump in ipairs({
    { "refines $m0", "m0.eventb", "machine $m0" },
    { "sees $c0", "c0.eventb", "context $c0" },
    { "⊆ $TRAIN", "c0.eventb", "sets $TRAIN" },
    { "@small $𝑘", "c0.eventb", "constants $𝑘" },
    { "variables $été", "m0.eventb", "variables $été" },
    { "extends $arrive", "m0.eventb", "event $arrive" },
    { "≥ $group", "m0.eventb", "*/ $group" },
  }) do
    show("m1.eventb")
    go(jump[1])
    vim.lsp.buf.definition()
    eventually(jump[1], function() return vim.fn.expand("%:t") == jump[2] end)
    local cursor = api.nvim_win_get_cursor(0)
    same({ cursor[1] - 1, cursor[2] }, place(jump[3]))
  end
end)

step("outline", function()
  show("m0.eventb")
  local parts = ask("documentSymbol")[1].children
  same(vim.tbl_map(function(part) return part.name end, parts),
    { "été", "room", "INITIALISATION", "arrive", "depart" })
  go("event $arrive")
  same(parts[4].selectionRange.start, vim.lsp.util.make_position_params(0, "utf-16").position)
end)

step("completion", function()
  local m1 = show("m1.eventb")
  replace("𝑘 ≥ group end", "𝑘 >= gr end")
  for _, marked in ipairs({ ">=$ gr", "≥ gr$ end" }) do
    go(marked)
    vim.lsp.util.apply_text_edits({ ask("completion").items[1].textEdit }, m1, "utf-16")
  end
  same(api.nvim_get_current_line(), "  /* 🚂é */ event enter extends arrive where @small 𝑘 ≥ group end")
end)

step("formatting", function()
  show("m0.eventb")
  local untidy = vim.fn.readfile("m0.eventb", "b")
  local format = vim.lsp.buf.format or function() vim.lsp.buf.formatting_sync(nil, 120000) end
  format({ timeout_ms = 120000 })
  vim.cmd("silent write")
  vim.fn.writefile(untidy, "../m0.eventb", "b")
  vim.fn.system({ "ebrust", "fmt", "../m0.eventb" })
  same(vim.fn.readfile("m0.eventb"), vim.fn.readfile("../m0.eventb"))
  assert(not vim.deep_equal(vim.fn.readfile("m0.eventb", "b"), untidy))
end)

for _, each in ipairs(steps) do
  local passed, fault = xpcall(each.body, debug.traceback)
  if not passed then
    io.stdout:write(each.name, ": ", fault, "\n")
    vim.cmd("cquit")
  end
end
io.stdout:write("all passed\n")
vim.cmd("quitall!")
