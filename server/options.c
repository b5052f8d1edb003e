#include "server/options.h"

#include <ctype.h>
#include <getopt.h>
#include <ini.h>
#include <stdlib.h>
#include <strings.h>
#include <uv.h>

#include "base/file.h"
#include "base/text_file.h"
#include "machines/common/names.h"

enum {
    MOST_WORKERS = 256,
    LARGEST_CONFIG = 1 << 20,
};

typedef bool option_setter(options *o, const char *value, error_info *err);

typedef struct option_info {
    const char *name, *argument, *help;
    option_setter *set;
} option_info;

static bool replace_text(char **field, const char *value, error_info *err) {
    if (!*value)
        return error_raise(err, ERROR_BAD_SETTING, "the value is empty");
    free(*field);
    *field = must_copy_text(value);
    return true;
}

static bool set_listen(options *o, const char *value, error_info *err) {
    return replace_text(&o->listen, value, err);
}

static bool set_data(options *o, const char *value, error_info *err) {
    return replace_text(&o->data, value, err);
}

static bool set_roms(options *o, const char *value, error_info *err) {
    o->roms_given = true;
    return replace_text(&o->roms, value, err);
}

static bool add_origin(options *o, const char *value, error_info *err) {
    const char *host = strstr(value, "://");
    if (!host)
        return error_raise(err, ERROR_BAD_SETTING, "\"%s\" is not like https://example.org", value);
    size_t length = host + 3 - value + strcspn(host + 3, "/");
    buffer_printf(&o->origins, "%.*s ", (int)length, value);
    return buffer_check(&o->origins, err);
}

static bool add_host(options *o, const char *value, error_info *err) {
    if (!*value || strpbrk(value, ":/ "))
        return error_raise(err, ERROR_BAD_SETTING, "\"%s\" is not a plain host name", value);
    buffer_printf(&o->hosts, "%s ", value);
    return buffer_check(&o->hosts, err);
}

static bool set_workers(options *o, const char *value, error_info *err) {
    char *end;
    unsigned long count = strtoul(value, &end, 10);
    if (*end || count < 1 || count > MOST_WORKERS)
        return error_raise(err, ERROR_BAD_SETTING, "\"%s\" is not a number from 1 to %d", value,
                           MOST_WORKERS);
    o->workers = count;
    return true;
}

static bool set_switch(bool *field, const char *value, error_info *err) {
    static const char *const words[] = {"off", "on", "no", "yes", "false", "true", "0", "1"};
    int index = NAMES_FIND(words, COUNT_OF(words), value, "value", ERROR_BAD_SETTING, err);
    *field = index % 2 == 1;
    return index >= 0;
}

static bool set_quiet(options *o, const char *value, error_info *err) {
    return set_switch(&o->quiet, value, err);
}

static bool set_ephemeral(options *o, const char *value, error_info *err) {
    return set_switch(&o->ephemeral, value, err);
}

static bool set_backup(options *o, const char *value, error_info *err) {
    return replace_text(&o->backup, value, err);
}

static bool set_limit(options *o, const char *value, error_info *err) {
    char *name = must_copy_text(value), *number = name;
    strsep(&number, "=");
    bool ok = number ? limits_set(&o->limits, name, number, err)
                     : error_raise(err, ERROR_BAD_SETTING, "\"%s\" is not NAME=VALUE", value);
    free(name);
    return ok;
}

static const option_info table[] = {
    {"listen", "HOST:PORT", "where to listen, or unix:PATH (default 127.0.0.1:8086)", set_listen},
    {"data", "DIR", "the data folder (default ~/.local/share/mashzal)", set_data},
    {"roms", "DIR", "original ROM dumps, under any names (default DATA/roms)", set_roms},
    {"origin", "URL", "also let pages from this origin connect; may be repeated", add_origin},
    {"host", "NAME", "also answer to this name on loopback; may be repeated", add_host},
    {"workers", "N", "threads that run machines (default: one a core, at least 2)", set_workers},
    {"limit", "NAME=VALUE", "change a limit; may be repeated", set_limit},
    {"quiet", NULL, "log only warnings", set_quiet},
    {"ephemeral", NULL, "store nothing on disk", set_ephemeral},
    {"config", "FILE", "read the options above from an INI file; flags override it", NULL},
    {"backup", "FILE", "copy the data folder's store, even while it is in use", set_backup},
    {"version", NULL, "print the version", NULL},
    {"help", NULL, "print this help", NULL},
};

enum {
    OPTION_CONFIG = COUNT_OF(table) - 4, ///< This and those after it are flags only.
    OPTION_BACKUP,
    OPTION_VERSION,
    OPTION_HELP,
};

typedef struct config_parse {
    options *options;
    bytes rest;
    unsigned line, failed_line;
    error_info *err;
} config_parse;

/// Hands inih one line without its indent, which inih would take for a continuation.
static char *next_config_line(char *out, int capacity, void *context) {
    config_parse *parse = context;
    if (!parse->rest.size || parse->failed_line)
        return NULL;
    parse->line++;
    bytes line = text_file_next_line(&parse->rest);
    while (line.size && isspace(line.data[0]))
        line = (bytes){line.data + 1, line.size - 1};
    bool comment = line.size && (line.data[0] == '#' || line.data[0] == ';');
    if (!comment && line.size + 2 > (size_t)capacity) {
        error_set(parse->err, ERROR_BAD_SETTING, "the line is longer than %d bytes", capacity - 2);
        parse->failed_line = parse->line;
        return NULL;
    }
    snprintf(out, capacity, "%.*s\n", comment ? 0 : (int)line.size, (const char *)line.data);
    return out;
}

static bool set_key(options *o, const char *section, const char *name, const char *value,
                    error_info *err) {
    if (strcasecmp(section, "limits") == 0)
        return limits_set(&o->limits, name, value, err);
    if (*section && strcasecmp(section, "server") != 0)
        return error_raise(err, ERROR_BAD_SETTING,
                           "there is no section [%s]; there are: server, limits", section);
    int index = NAMES_FIND(table, OPTION_CONFIG, name, "key", ERROR_BAD_SETTING, err);
    return index >= 0 && table[index].set(o, value, err);
}

static int take_config_key(void *context, const char *section, const char *name,
                           const char *value) {
    config_parse *parse = context;
    size_t length = strlen(value);
    bool quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
    char *bare = must_copy_text(value + quoted);
    bare[quoted ? length - 2 : length] = 0;
    if (!set_key(parse->options, section, name, bare, parse->err))
        parse->failed_line = parse->line;
    free(bare);
    return true;
}

static bool read_config(options *o, const char *path, error_info *err) {
    buffer file = {0}, text = {0};
    bool ok = file_read(path, LARGEST_CONFIG, &file, err);
    if (ok && !text_file_decode(buffer_bytes(&file), &text, err)) {
        error_prefix(err, path);
        ok = false;
    }
    config_parse parse = {.options = o, .rest = buffer_bytes(&text), .err = err};
    int bad_line = ok ? ini_parse_stream(next_config_line, &parse, take_config_key, &parse) : 0;
    if (bad_line)
        error_set(err, ERROR_BAD_SETTING, "%s:%d: this is neither [section] nor key = value", path,
                  bad_line);
    else if (parse.failed_line)
        error_set(err, err->code, "%s:%u: %s", path, parse.failed_line, err->message);
    buffer_free(&file);
    buffer_free(&text);
    return ok && !bad_line && !parse.failed_line;
}

static bool take_flag(options *o, int index, bool config_pass, error_info *err) {
    o->help |= index == OPTION_HELP;
    o->version |= index == OPTION_VERSION;
    if (config_pass)
        return index != OPTION_CONFIG || read_config(o, optarg, err);
    if (!table[index].set || table[index].set(o, optarg ? optarg : "on", err))
        return true;
    return error_raise(err, err->code, "--%s: %s", table[index].name, err->message);
}

static bool read_flags(options *o, int argc, char **argv, bool config_pass, error_info *err) {
    struct option flags[COUNT_OF(table) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(table); i++)
        flags[i] = (struct option){table[i].name, table[i].argument != NULL, NULL, i};
    optind = 0;
    for (int index; (index = getopt_long(argc, argv, "+:h", flags, NULL)) != -1;) {
        if (index == '?' || index == ':')
            return error_raise(err, ERROR_INVALID_ARGUMENT, "%s %s; see --help", argv[optind - 1],
                               index == ':' ? "needs a value" : "is not an option");
        if (!take_flag(o, index == 'h' ? OPTION_HELP : index, config_pass, err))
            return false;
    }
    return optind == argc || error_raise(err, ERROR_INVALID_ARGUMENT,
                                         "%s is not an option; see --help", argv[optind]);
}

static char *joined(const char *folder, const char *rest) {
    buffer path = {0};
    buffer_printf(&path, "%s/%s", folder, rest);
    char *copy = must_copy_text(buffer_text(&path));
    buffer_free(&path);
    return copy;
}

bool options_parse(options *o, int argc, char **argv, error_info *err) {
    *o = (options){.listen = must_copy_text("127.0.0.1:8086"),
                   .workers = GREATER(2, uv_available_parallelism())};
    limits_init(&o->limits);
    if (!read_flags(o, argc, argv, true, err) || !read_flags(o, argc, argv, false, err))
        return false;
    const char *xdg = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    if (!o->data)
        o->data = xdg && *xdg ? joined(xdg, "mashzal")
                              : joined(home ? home : ".", ".local/share/mashzal");
    if (!o->roms)
        o->roms = joined(o->data, "roms");
    return true;
}

void options_print_help(FILE *out) {
    fputs("usage: mashzald [OPTION...]\n\n"
          "Hosts emulated computers, and prints the admin link that opens them in a browser.\n\n",
          out);
    for (size_t i = 0; i < COUNT_OF(table); i++)
        fprintf(out, "  --%s %-*s %s\n", table[i].name, 17 - (int)strlen(table[i].name),
                table[i].argument ? table[i].argument : "", table[i].help);
    fputs("\nLimits, with their defaults:\n", out);
    limits_print(out);
}

void options_free(options *o) {
    free(o->listen);
    free(o->data);
    free(o->roms);
    free(o->backup);
    buffer_free(&o->origins);
    buffer_free(&o->hosts);
}
