/* Runs one script in two Lua states. The first may write a little below the working folder. The
 * second may only read there, and what it prints is captured.
 *
 *     module=$(hosts/lua/module/build 5.4)
 *     cc -Ihosts/include hosts/lua/examples/confine.c "$module" $(pkg-config --cflags --libs lua5.4)
 */
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>
#include <string.h>
#include <uncil_io.h>

static const char script[] =
    "local note, problem = io.open('note.txt', 'w', 'utf16')\n"
    "if note then note:write('caf\303\251') note:close() else print(problem) end\n"
    "print(io.load('note.txt'))\n"
    "print((select(2, io.open('../secret'))))\n";

struct capture {
    char text[1024];
    size_t len;
};

/* Refuses what does not fit, which the script sees as a failed write. */
static int capture_output(void *data, int stream, const void *bytes, size_t len) {
    struct capture *capture = data;
    (void)stream;
    if (len >= sizeof capture->text - capture->len) return 1;
    memcpy(capture->text + capture->len, bytes, len);
    capture->len += len;
    return 0;
}

static int report(lua_State *state) {
    fprintf(stderr, "%s\n", lua_tostring(state, -1));
    return 1;
}

int main(void) {
    struct capture capture = {{0}, 0};
    uncil_io_policy policies[2] = {
        {.size = sizeof(uncil_io_policy), .root = ".", .max_written = 4096, .max_created = 1},
        {.size = sizeof(uncil_io_policy), .root = ".", .flags = UNCIL_IO_READ_ONLY,
         .output = capture_output, .data = &capture},
    };
    lua_State *states[2];
    int failed = 0;

    for (int i = 0; i < 2; i++) {
        if (!(states[i] = luaL_newstate())) return 1;
        luaL_openlibs(states[i]);
        if (uncil_io_install(states[i], &policies[i]) != 0) failed = report(states[i]);
    }
    for (int i = 0; i < 2 && !failed; i++) {
        if (luaL_dostring(states[i], script) != 0) failed = report(states[i]);
    }
    /* This closes the files that a script has left open. */
    for (int i = 0; i < 2; i++) lua_close(states[i]);

    printf("The second state printed:\n%s", capture.text);
    return failed;
}
