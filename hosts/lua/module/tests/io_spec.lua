-- A spec for busted, which gives our standard output to a C module before it runs any test.
describe("io", function()
  it("reads Shift_JIS", function()
    local file = io.tmpfile()
    file:write("\130\160\r\n")
    file:seek("set")
    assert.are.equal("あ", file:setencoding("shift_jis"):read())
  end)
end)
