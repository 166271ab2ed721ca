/* A host for the tests of uncil_io.h. It is preloaded into the interpreter, whose API it calls, and
 * exits before the interpreter's own main begins. So it needs no source or object of Uncil.
 *
 * It follows the file "plan", which has one step on each line, and prints what fails. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uncil_io.h>

typedef struct Unc_View View;
typedef struct { int type; uint64_t payload; } Value;

View *unc_createex(void *allocator, void *data, unsigned long mmask);
View *unc_dup(View *);
void unc_destroy(View *);
int unc_compilestringc(View *, const char *);
int unc_call(View *, Value *function, size_t count, size_t *pile);
int unc_discard(View *, size_t *pile);
void unc_getexceptionfromcode(View *, Value *, int code);
int unc_getattrc(View *, Value *, const char *, Value *);
int unc_getstringc(View *, Value *, const char **);

static void report(View *view, int code) {
    Value exception = {0, 0}, message = {0, 0};
    const char *text = "?";
    if (!code) return;
    unc_getexceptionfromcode(view, &exception, code);
    if (!unc_getattrc(view, &exception, "message", &message)) unc_getstringc(view, &message, &text);
    printf("! %s\n", text);
}

static int output(void *data, int stream, const void *bytes, size_t len) {
    if (memchr(bytes, '!', len)) return 1;
    printf("[%d:%d %.*s]", (int)(intptr_t)data, stream, (int)len, (const char *)bytes);
    return 0;
}

/* `settings` are words such as "root=jail" and "max_open=1". */
static int attach(View *view, intptr_t number, char *settings) {
    uncil_io_policy policy = {.size = sizeof policy, .data = (void *)number};
    for (char *word = strtok(settings, " "); word; word = strtok(NULL, " ")) {
        if (!strncmp(word, "root=", 5)) policy.root = word + 5;
        if (!strcmp(word, "output")) policy.output = output;
        sscanf(word, "flags=%u", &policy.flags);
        sscanf(word, "max_open=%lu", &policy.max_open);
        sscanf(word, "max_written=%lu", &policy.max_written);
        sscanf(word, "max_read=%lu", &policy.max_read);
        sscanf(word, "max_created=%lu", &policy.max_created);
    }
    return uncil_io_attach(view, &policy);
}

/* In `script`, a semicolon ends a line. */
static int run(View *view, char *script) {
    char source[4096];
    size_t pile;
    for (char *end; (end = strchr(script, ';'));) *end = '\n';
    snprintf(source, sizeof source, "io = require(\"io\")\n%s\n", script);
    int code = unc_compilestringc(view, source);
    if (!code) code = unc_call(view, NULL, 0, &pile);
    return code ? code : unc_discard(view, &pile);
}

__attribute__((constructor)) static void follow_plan(void) {
    View *views[10] = {0};
    char line[4000], message[64], step[16];
    int number, used;
    FILE *plan = fopen("plan", "r");
    while (fgets(line, sizeof line, plan)) {
        line[strcspn(line, "\n")] = 0;
        if (sscanf(line, "%1d %15s %n", &number, step, &used) != 2) continue;
        if (!views[number]) views[number] = unc_createex(NULL, NULL, ~0ul);
        View *view = views[number];
        if (!strcmp(step, "attach")) report(view, attach(view, number, line + used));
        if (!strcmp(step, "run")) report(view, run(view, line + used));
        if (!strcmp(step, "stdout")) stdout = fopen(line + used, "w");
        if (!strcmp(step, "close_all") && uncil_io_close_all(view, message, atoi(line + used))) {
            printf("! %s\n", message);
        }
        if (!strcmp(step, "swap_view") || !strcmp(step, "destroy")) {
            views[number] = strcmp(step, "destroy") ? unc_dup(view) : NULL;
            unc_destroy(view);
        }
    }
    for (number = 0; number < 10; number++) {
        if (views[number]) unc_destroy(views[number]);
    }
    exit(0);
}
