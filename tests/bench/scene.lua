-- Plays a script of tests/bench/scenes in MAME, and then times the guest seconds that follow.
-- It takes SCENE, GUEST_SECONDS and MASHZAL_CORPUS from the environment. It prints "begin" and
-- "end CPU_SECONDS" around those seconds, and then saves the screen as last.png.
local machine = manager.machine
local cpu = machine.devices[":maincpu"]

local function start(address, code)
    for i = 1, #code do
        cpu.spaces.program:write_u8(address + i - 1, code:byte(i))
    end
    cpu.state.PC.value = address
end

local function contents(path)
    return assert(io.open(path, "rb")):read("a")
end

local function insert(slot, path)
    for _, image in pairs(machine.images) do
        if image.brief_instance_name == slot then
            image:load(path)
        end
    end
end

-- MAME would read a program from tape, which takes minutes, so it goes straight into memory.
local loaders = {
    radio86 = function(path)
        local file = contents(path):gsub("^\xE6", "")
        local first, last, at = string.unpack(">I2I2", file)
        start(first, file:sub(at, at + last - first))
    end,
    orionpro = function(path)
        local file = contents(path)
        local address, size = string.unpack("<I2I2", file, 9)
        local dispatcher, orion_128_mode, page_128 = 0x0A, 0xC0, 0xF9
        cpu.spaces.io:write_u8(dispatcher, orion_128_mode)
        cpu.spaces.io:write_u8(page_128, 0)
        start(address, file:sub(17, 16 + size))
    end,
    lviv = function(path) insert("dump", path) end,
    apple2e = function(path) insert("flop1", path) end,
}

-- Held for longer than typing would, since games look at the keys seldom.
local function press(key)
    local wanted = ({ Space = "KEYCODE_SPACE", Return = "KEYCODE_ENTER" })[key]
    for _, port in pairs(machine.ioport.ports) do
        for _, field in pairs(port.fields) do
            if machine.input:seq_to_tokens(field:default_input_seq("standard")) == wanted then
                field:set_value(1)
                emu.wait(0.2)
                field:clear_value()
            end
        end
    end
end

local steps = {
    load = function(name) loaders[machine.system.name](os.getenv("MASHZAL_CORPUS") .. "/" .. name) end,
    wait = function(time) emu.wait(tonumber(time:match("^(%d+)s$"))) end,
    press = press,
    type = function(text)
        machine.natkeyboard:post((text:sub(2, -2):gsub("\\n", "\n")))
        while machine.natkeyboard.is_posting do
            emu.wait(0.1)
        end
    end,
    machine = function() end,
}

local function report(...)
    print(...)
    io.stdout:flush()
end

coroutine.wrap(function()
    local throttled = machine.video.throttled
    machine.video.throttled = false
    for line in io.lines(os.getenv("SCENE")) do
        local step, argument = line:match("^(%l+) (.*)")
        if step then
            steps[step](argument)
        end
    end
    machine.video.throttled = throttled
    report("begin")
    local began = os.clock()
    emu.wait(tonumber(os.getenv("GUEST_SECONDS")))
    report("end", os.clock() - began)
    machine.screens[":screen"]:snapshot("last.png")
    os.exit() -- MAME 0.251 crashes in machine:exit() while a coroutine lives.
end)()
