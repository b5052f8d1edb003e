#include "cli/junit.h"

#include <errno.h>

#include "base/utf8.h"
#include "cli/files.h"
#include "cli/output.h"

/// Whatever XML cannot hold, or a terminal would act on, becomes '?'.
static void add_text(buffer *out, const char *text, bool keep_lines) {
    for (bytes rest = bytes_of_text(text); rest.size;) {
        uint32_t c = utf8_next(&rest);
        bool unfit = c == UTF8_INVALID || c == U'\uFFFE' || c == U'\uFFFF' ||
                     (output_is_control(c) && !(keep_lines && c == '\n'));
        if (c == '<' || c == '>' || c == '&' || c == '"')
            buffer_printf(out, "&#%u;", c);
        else
            utf8_add(out, unfit ? '?' : c);
    }
}

static void add_attribute(buffer *out, const char *name, const char *value) {
    buffer_printf(out, " %s=\"", name);
    add_text(out, value, false);
    buffer_printf(out, "\"");
}

static void add_element(buffer *out, const char *name, const char *text) {
    if (!*text)
        return;
    buffer_printf(out, "      <%s>", name);
    add_text(out, text, true);
    buffer_printf(out, "</%s>\n", name);
}

static bool cannot_write(const junit *x, error_info *err) {
    return error_raise(err, ERROR_SYSTEM, "cannot write %s: %s", x->path, strerror(errno));
}

bool junit_begin(junit *x, const char *path, error_info *err) {
    *x = (junit){.path = path, .cases = tmpfile()};
    if (!x->cases)
        return error_raise(err, ERROR_SYSTEM, "cannot make a temporary file: %s", strerror(errno));
    files_make_folders(path);
    x->file = strcmp(path, "-") == 0 ? stdout : fopen(path, "we");
    if (x->file)
        return true;
    cannot_write(x, err);
    fclose(x->cases);
    return false;
}

static void add_case(void *report, const char *file, const script_run *run) {
    junit *x = report;
    x->counts[run->status]++;
    buffer xml = {0};
    buffer_printf(&xml, "    <testcase");
    add_attribute(&xml, "classname", file == run->name ? "mashzal" : file);
    add_attribute(&xml, "name", run->name);
    add_attribute(&xml, "file", file);
    if (run->status && run->line)
        buffer_printf(&xml, " line=\"%u\"", run->line);
    buffer_printf(&xml, " time=\"%.3f\">\n", run->seconds);
    if (run->status) {
        const char *kind = run->status == EXIT_FAILED ? "failure" : "error";
        buffer_printf(&xml, "      <%s", kind);
        add_attribute(&xml, "message", run->error.message);
        buffer_printf(&xml, ">");
        add_text(&xml, run->notes, true);
        buffer_printf(&xml, "</%s>\n", kind);
    }
    add_element(&xml, "system-out", run->out);
    add_element(&xml, "system-err", run->status ? "" : run->notes);
    fprintf(x->cases, "%s    </testcase>\n", buffer_text(&xml));
    buffer_free(&xml);
    x->seconds += run->seconds;
}

void junit_add(junit *x, const script_run *run) {
    script_run_each_result(run, add_case, x);
}

bool junit_end(junit *x, error_info *err) {
    size_t failures = x->counts[EXIT_FAILED], errors = x->counts[EXIT_ERROR];
    size_t tests = x->counts[EXIT_PASSED] + failures + errors;
    fprintf(
        x->file,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"mashzal\" "
        "tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n",
        tests, failures, errors, x->seconds);
    bool good = !ferror(x->cases) && fseek(x->cases, 0, SEEK_SET) == 0;
    char piece[BUFSIZ];
    for (size_t size; good && (size = fread(piece, 1, sizeof piece, x->cases)) > 0;)
        fwrite(piece, 1, size, x->file);
    fputs("  </testsuite>\n</testsuites>\n", x->file);
    good = good && !ferror(x->cases) && !ferror(x->file);
    fclose(x->cases);
    return ((x->file == stdout || fclose(x->file) == 0) && good) || cannot_write(x, err);
}
