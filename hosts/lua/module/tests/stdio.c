/* A C module that uses Lua's files through stdio, as other C modules do. */
#include <stdio.h>

#include <lauxlib.h>
#include <lua.h>

#if LUA_VERSION_NUM == 501
typedef struct { FILE *f; } luaL_Stream;
#define IS_CLOSED(stream) ((stream)->f == NULL)
#else
#define IS_CLOSED(stream) ((stream)->closef == NULL)
#endif

static luaL_Stream *stream(lua_State *L) {
  luaL_Stream *stream = luaL_checkudata(L, 1, "FILE*");
  if (IS_CLOSED(stream)) luaL_error(L, "closed in C");
  return stream;
}

static int integer(lua_State *L, long value) {
  lua_pushinteger(L, value);
  return 1;
}

static int c_fileno(lua_State *L) { return integer(L, fileno(stream(L)->f)); }
static int c_getc(lua_State *L) { return integer(L, getc(stream(L)->f)); }
static int c_tell(lua_State *L) { return integer(L, ftell(stream(L)->f)); }
static int c_rewind(lua_State *L) { return integer(L, fseek(stream(L)->f, 0, SEEK_SET)); }
static int c_buffer(lua_State *L) {
  static char buffer[256];
  return integer(L, setvbuf(stream(L)->f, buffer, _IOFBF, sizeof buffer));
}
static int c_puts(lua_State *L) {
  return integer(L, fputs(luaL_checkstring(L, 2), stream(L)->f) >= 0);
}
static int c_scan(lua_State *L) {
  long value;
  return fscanf(stream(L)->f, "%ld", &value) == 1 ? integer(L, value) : 0;
}

/* Closes a file in the way that this version of Lua has for that. */
static int c_close(lua_State *L) {
  luaL_Stream *file = stream(L);
#if LUA_VERSION_NUM == 501
  lua_pushboolean(L, fclose(file->f) == 0);
  file->f = NULL;
  return 1;
#else
  lua_CFunction close = file->closef;
  file->closef = NULL;
  return close(L);
#endif
}

static int close_own(lua_State *L) {
  luaL_Stream *file = lua_touserdata(L, 1);
  lua_pushboolean(L, fclose(file->f) == 0);
  file->f = NULL;
  return 1;
}

/* Makes a file of this module's own. */
static int c_open(lua_State *L) {
  FILE *opened = fopen(luaL_checkstring(L, 1), luaL_checkstring(L, 2));
  luaL_Stream *file = lua_newuserdata(L, sizeof *file);
  file->f = opened;
#if LUA_VERSION_NUM == 501
  lua_newtable(L);
  lua_pushcfunction(L, close_own);
  lua_setfield(L, -2, "__close");
  lua_setfenv(L, -2);
#else
  file->closef = close_own;
#endif
  luaL_getmetatable(L, "FILE*");
  lua_setmetatable(L, -2);
  return 1;
}

int luaopen_stdio(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"buffer", c_buffer}, {"close", c_close},   {"fileno", c_fileno},
      {"getc", c_getc},     {"open", c_open},     {"puts", c_puts},
      {"scan", c_scan},     {"rewind", c_rewind}, {"tell", c_tell},
  };
  lua_newtable(L);
  for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
    lua_pushcfunction(L, functions[i].func);
    lua_setfield(L, -2, functions[i].name);
  }
  return 1;
}
