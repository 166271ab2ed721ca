/* What only a C host can check of uncil_io_install. It prints nothing unless a check fails. */
#define _GNU_SOURCE
#include <assert.h>
#include <lauxlib.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uncil_io.h>

static const uncil_io_policy rooted = {.size = sizeof rooted, .root = "."};

/* Returns true only if it can reach a file outside the working folder. */
static const char escape[] = "return io and io.open('/dev/null') or loadfile and loadfile('/dev/null')";

static int escapes(lua_State *state) {
    assert(luaL_dostring(state, escape) == 0);
    return lua_toboolean(state, -1);
}

static lua_State *installed(const uncil_io_policy *policy) {
    lua_State *state = luaL_newstate();
    luaL_openlibs(state);
    assert(uncil_io_install(state, policy) == 0 && lua_gettop(state) == 0);
    return state;
}

static void output_follows_a_stream_that_the_host_assigns(void) {
    FILE *out = stdout, *err = stderr;
    char *out_text, *err_text;
    size_t out_len, err_len;
    stdout = open_memstream(&out_text, &out_len);
    stderr = open_memstream(&err_text, &err_len);
    lua_State *state = installed(&(uncil_io_policy){.size = sizeof(uncil_io_policy)});
    printf("a");
    int status = luaL_dostring(state, "io.write('b') print('c') io.stderr:write('d')");
    lua_close(state);
    fclose(stdout), fclose(stderr);
    stdout = out, stderr = err;
    assert(status == 0 && !strcmp(out_text, "abc\n") && !strcmp(err_text, "d"));
    free(out_text), free(err_text);
}

static lua_Alloc real_allocator;
static long bytes_left;

static void *limited_allocator(void *data, void *block, size_t old_size, size_t size) {
    long growth = (long)size - (long)(block ? old_size : 0);
    if (growth > 0 && growth > bytes_left) return NULL;
    bytes_left -= growth;
    return real_allocator(data, block, old_size, size);
}

static void no_lack_of_memory_leaves_a_script_unconfined(void) {
    for (long allowed = 0, status = 1; status != 0; allowed += 97) {
        void *data;
        lua_State *state = luaL_newstate();
        luaL_openlibs(state);
        assert(escapes(state));
        real_allocator = lua_getallocf(state, &data);
        bytes_left = allowed;
        lua_setallocf(state, limited_allocator, data);
        int top = lua_gettop(state);
        status = uncil_io_install(state, &rooted);
        lua_setallocf(state, real_allocator, data);
        assert(lua_gettop(state) == top + (status != 0));
        assert(status == 0 || lua_type(state, -1) == LUA_TSTRING);
        assert(!escapes(state));
        lua_close(state);
    }
}

int main(void) {
    assert(uncil_io_install(NULL, &rooted) != 0);
    output_follows_a_stream_that_the_host_assigns();
    no_lack_of_memory_leaves_a_script_unconfined();
    return 0;
}
