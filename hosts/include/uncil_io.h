/* uncil-io for a C program that embeds Uncil or Lua: what its scripts may touch.
 *
 * This needs no header of either interpreter. docs/c.md is the manual. The licence is MIT. */
#ifndef UNCIL_IO_H
#define UNCIL_IO_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct Unc_View;
struct lua_State;

/* No file is opened for writing, and no temporary file is made. */
#define UNCIL_IO_READ_ONLY 1u
/* No pipe is made, not even to a process. */
#define UNCIL_IO_NO_PIPES 2u
/* No process is started. A root or UNCIL_IO_READ_ONLY forbids that too. */
#define UNCIL_IO_NO_PROCESSES 4u

/* Start from all zeros, which forbid nothing, and set `size`. The calls below copy the struct
 * and `root`, so neither has to outlive them. */
typedef struct uncil_io_policy {
    /* sizeof(uncil_io_policy), so that the struct can grow. */
    size_t size;
    /* The folder that no path can leave, or NULL for the whole disk. */
    const char *root;
    /* Any of the flags above, joined with |. */
    unsigned flags;
    /* The most files open at a time, the most bytes added to files in all, and the most bytes
     * in one read. 0 sets no quota. */
    uint64_t max_open, max_written, max_read;
    /* Takes what scripts write to standard output (stream 1) or standard error (stream 2), and
     * returns 0 if it has taken all of it. NULL leaves both going to those of the process.
     *
     * It runs on the thread that writes, never twice at once for one runtime, and never after
     * that runtime has ended. It must return, and must not call into the runtime. */
    int (*output)(void *data, int stream, const void *bytes, size_t len);
    /* Passed to `output`. */
    void *data;
    /* The most files that scripts create in all. 0 sets no quota. */
    uint64_t max_created;
} uncil_io_policy;

/* In libuncil_io_uncil. Gives the runtime of `view` its policy, before any script has required
 * io. Returns 0, or else a code for unc_getexceptionfromcode with the exception pending. After
 * a failure, a runtime that had no policy has no io. */
int uncil_io_attach(struct Unc_View *view, const uncil_io_policy *policy);

/* In libuncil_io_uncil. Closes the files that scripts have left open, and flushes their output.
 * Returns 0, or else not 0 if that or an earlier close has lost data. `message` then has the
 * reason, cut to `size` bytes with its NUL. It may be NULL. */
int uncil_io_close_all(struct Unc_View *view, char *message, size_t size);

/* In the Lua module. Replaces io and print in `state`, after luaL_openlibs and before any script.
 * Returns 0 and leaves the stack as it was, or else not 0 with a message on the top of the
 * stack. After a failure, scripts in the state can reach no file and no process. */
int uncil_io_install(struct lua_State *state, const uncil_io_policy *policy);

#ifdef __cplusplus
}
#endif

#endif
