/* Runs the same scripts in two Uncil runtimes. The first may write a little below the working
 * folder. The second may only read there, and what it writes to io.stdout is captured.
 *
 * Link it as the interpreter is linked, in place of uncil.o; docs/uncil.md says how. */
#define UNCIL_DEFINES
#include <stdio.h>
#include <string.h>
#include <uncil.h>
#include <uncil_io.h>

static const char *const scripts[] = {
    "io = require(\"io\")\nio.save(\"note.txt\", \"caf\303\251\", \"utf16\")",
    "io = require(\"io\")\nio.stdout->writeline(io.load(\"note.txt\"))",
    "io = require(\"io\")\nio.open(\"../secret\", \"r\")",
};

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

/* Prints the message of the exception that `code` stands for. */
static int report(Unc_View *view, Unc_RetVal code) {
    Unc_Value exception = UNC_BLANK, message = UNC_BLANK;
    const char *text;
    unc_getexceptionfromcode(view, &exception, code);
    if (!unc_getattrc(view, &exception, "message", &message) &&
        !unc_getstringc(view, &message, &text)) {
        printf("%s\n", text);
    }
    unc_clear(view, &message);
    unc_clear(view, &exception);
    return 1;
}

static void run(Unc_View *view, const char *script) {
    Unc_Pile results;
    Unc_RetVal code = unc_compilestringc(view, script);
    if (!code) code = unc_call(view, NULL, 0, &results);
    if (code) report(view, code);
    else unc_discard(view, &results);
}

int main(void) {
    struct capture capture = {{0}, 0};
    uncil_io_policy policies[2] = {
        {.size = sizeof(uncil_io_policy), .root = ".", .max_written = 4096, .max_created = 1},
        {.size = sizeof(uncil_io_policy), .root = ".", .flags = UNCIL_IO_READ_ONLY,
         .output = capture_output, .data = &capture},
    };
    Unc_View *views[2];
    int failed = 0;

    for (int i = 0; i < 2; i++) {
        Unc_RetVal code;
        /* This mask has none of the modules that go round the policy. */
        if (!(views[i] = unc_createex(NULL, NULL, UNC_MMASK_DEFAULT | UNC_MMASK_M_IO))) return 1;
        if ((code = uncil_io_attach(views[i], &policies[i]))) failed = report(views[i], code);
    }
    for (int i = 0; i < 2 && !failed; i++) {
        for (size_t n = 0; n < sizeof scripts / sizeof *scripts; n++) run(views[i], scripts[n]);
    }
    for (int i = 0; i < 2; i++) {
        char message[256];
        if (uncil_io_close_all(views[i], message, sizeof message) != 0) {
            fprintf(stderr, "%s\n", message);
            failed = 1;
        }
        unc_destroy(views[i]);
    }

    printf("The second runtime printed:\n%s", capture.text);
    return failed;
}
