#include "cli/commands.h"

#include "base/phrase.h"
#include "cli/assemble.h"
#include "cli/dap.h"
#include "cli/input_actions.h"
#include "cli/output.h"
#include "cli/profile_actions.h"
#include "cli/program_actions.h"

enum {
    MANAGES = IS_COMMAND | ON_SESSION,
    DRIVES = IS_COMMAND | IS_STEP | ON_SESSION,
    PRINTS = DRIVES | STEP_PRINTS,
    ON_LIBRARY = IS_COMMAND | NAMES_SESSION,
};

#define SETTINGS_HELP                                                                   \
    "firmware=builtin|original is on every machine. A ROM role, as in rom=mon32.bin,\n" \
    "takes a file. `mashzal machines MACHINE` lists the rest."

#define TIME_HELP \
    "TIME is guest time, as in 500ms or 2s. A paused session runs flat out for that long."

#define ITEM_HELP "ITEM is an id or a name from `mashzal items`."

#define ROMS_HELP \
    "A replay leaves original ROMs out. Give those that the server lacks, as in rom=mon32.bin."

#define ROOM_HELP "--session names the room, if there are several."

#define PAST_HELP \
    "Running in the past plays back what happened. Any input there drops the old future."

static const command commands[] = {
    {"run", "SCRIPT...", IS_COMMAND, NULL, NULL,
     "Run scripts, or the *.mz in folders; - is standard input",
     "With no server, a private daemon runs them and is removed at the end. With --session,\n"
     "a script that starts no machine runs on a copy of that session.\n"
     "A script has one step a line, and # starts a comment. Paths are relative to the\n"
     "script. Addresses and bytes are hex, counts decimal, and times are guest time."},
    {"help", "[NAME]", IS_COMMAND, NULL, NULL, "Explain a command or a step", NULL},
    {"asm", "FILE", IS_COMMAND | NO_SERVER, act_assemble, NULL,
     "Assemble a source for the 8080, the Z80 or the 6502",
     "As in `mashzal asm --cpu 8080 game.asm -o game.bin`. It needs no server. The output\n"
     "is the raw bytes from the lowest address to the highest."},
    {"dap", "", IS_COMMAND | NO_SERVER, act_dap, NULL, "Be a debug adapter for an editor",
     "It speaks the Debug Adapter Protocol on standard input and output. `launch` takes\n"
     "`program` and `machine`, and needs no server."},
    {"machines", "[MACHINE]", IS_COMMAND | ANY_SERVER, act_machines, show_machines,
     "List the computers, or the settings, slots and keys of one", NULL},
    {"list", "", IS_COMMAND, act_list, show_sessions, "List the sessions", NULL},
    {"create", "MACHINE [NAME=VALUE...]", IS_COMMAND, act_create, show_created,
     "Start a session, and print its id and its owner's link", SETTINGS_HELP},
    {"open", "FILE [ROLE=FILE...]", IS_COMMAND, act_open, show_created,
     "The same, from a snapshot or a replay", ROMS_HELP},
    {"start", "ITEM", IS_COMMAND, act_start, show_created,
     "The same, from a snapshot in the library", ITEM_HELP},
    {"fork", "[COUNT] [from ITEM]", IS_COMMAND, act_fork, show_forked,
     "Copy the session or a kept snapshot; print ids and links", ITEM_HELP},
    {"info", "", MANAGES, act_info, show_session, "Show the session's settings and media", NULL},
    {"dismiss", "", MANAGES, act_dismiss, show_json_only,
     "Take away the warning that `info` shows after an upgrade or damage", NULL},
    {"close", "", MANAGES, act_close, show_json_only, "End the session", NULL},
    {"invite", "spectator|player|owner [LABEL]", MANAGES, act_invite, show_invitation,
     "Make a link to the session, and print its id and the link",
     "A spectator watches. A player also has the keyboard, media and memory. An owner\n"
     "also configures, pauses, shares and closes. The link is shown only this once."},
    {"invitations", "", MANAGES, act_invitations, show_invitations, "List the session's links",
     NULL},
    {"revoke", "ID", MANAGES, act_revoke, show_json_only, "End a link", NULL},
    {"pause", "", MANAGES, act_pause, show_json_only, "Stop the machine's clock", NULL},
    {"resume", "", MANAGES, act_resume, show_json_only, "Start it again", NULL},
    {"speed", "PERCENT", MANAGES, act_speed, show_json_only, "Set the speed; 100 is real time",
     "From 10 to 1000. 0 is as fast as spare time allows, without sound."},

    {"publish", "[watch|try|off]", MANAGES, act_publish, show_json_only,
     "Let anyone watch the session, or try a copy too", NULL},
    {"invite-staff", "teacher|admin [LABEL]", IS_COMMAND, act_invite_staff, show_invitation,
     "Make a teacher's or an admin's link", NULL},
    {"staff", "", IS_COMMAND, act_invitations, show_invitations, "List those links", NULL},
    {"revoke-staff", "ID", IS_COMMAND, act_revoke, show_json_only, "End one", NULL},
    {"rooms", "", IS_COMMAND, act_rooms, show_rooms, "List the classrooms", NULL},
    {"room-open", "MACHINE", IS_COMMAND, act_room_open, show_room,
     "Open one, and print its id and its code", "The id is also that of the teacher's machine."},
    {"room", "", IS_COMMAND, act_room, show_room, "Show its code and its pupils", ROOM_HELP},
    {"room-joining", "on|off|new", IS_COMMAND, act_room_joining, show_room,
     "Let new pupils in or not, or change the code", ROOM_HELP},
    {"room-all", "pause|resume|lock|unlock|reset", IS_COMMAND, act_room_all, show_report,
     "Do it to every pupil's machine", ROOM_HELP},
    {"room-hand-out", "[FILE]", IS_COMMAND, act_room_hand_out, show_report,
     "Give all pupils the teacher's machine, or a file", ROOM_HELP},
    {"room-collect", "OUTFILE", IS_COMMAND, act_room_collect, show_report,
     "Write their work to a zip", ROOM_HELP},
    {"room-check", "FILE [OUTFILE]", IS_COMMAND, act_room_check, show_report,
     "Run a script on a copy of each one's machine; write a CSV", ROOM_HELP},
    {"room-close", "", IS_COMMAND, act_room_close, show_json_only,
     "End the room, and delete its machines", ROOM_HELP},

    {"keep", "[LABEL]", MANAGES, act_keep, show_item,
     "Keep a snapshot in the library, and print its id", NULL},
    {"add", "FILE", ON_LIBRARY, act_add, show_item,
     "Put a program, tape or disk in the library, and print its id",
     "What an admin adds without --session is open to the players of every session."},
    {"items", "", ON_LIBRARY, act_items, show_items, "List the library", NULL},
    {"fetch", "ITEM FILE", ON_LIBRARY, act_fetch, show_file, "Write an item to a file", ITEM_HELP},
    {"delete", "ITEM", ON_LIBRARY, act_delete, show_json_only, "Remove an item", ITEM_HELP},
    {"verify", "FILE [ROLE=FILE...]", IS_COMMAND | ANY_SERVER, act_verify, show_verdict,
     "Rerun a replay, and name the first frame that differs",
     "It needs no server. The exit status is 1 if a frame differs.\n" ROMS_HELP},

    {"machine", "MACHINE [NAME=VALUE...]", IS_STEP | STARTS_MACHINE, act_create, show_json_only,
     "Power a computer on", SETTINGS_HELP},
    {"set", "NAME=VALUE...", DRIVES, act_set, show_json_only, "Change settings", SETTINGS_HELP},
    {"load", "FILE [at ADDR] [SLOT]", DRIVES, act_load, show_loaded,
     "Start a program, or put in a tape or a disk",
     "The file is known by its contents, also in a zip or gzip. A program sent to a tape\n"
     "slot is played, not started. With `at`, the file is raw code for that address.\n"
     "An assembly source (.asm, .s, .mac, .z80) is assembled and started, and its symbols\n"
     "can then be used for any ADDR."},
    {"symbols", "FILE", DRIVES, act_symbols, show_loaded, "Read a toolchain's symbol or debug file",
     "It may be ld65's debug file, VICE's labels, or the symbol or map file of pasmo, SDCC\n"
     "or z88dk. Any ADDR may then be a symbol, as in table+10, or a line, as in game.c:12."},
    {"demo", "NAME", DRIVES, act_demo, show_loaded, "Start one of the machine's demos",
     "`mashzal machines MACHINE` lists them."},
    {"blank", "[SLOT] [KIND]", DRIVES, act_blank, show_json_only, "Put in a blank disk", NULL},
    {"boot", "[SLOT]", DRIVES, act_boot, show_json_only, "Restart the machine from a disk",
     "It does so whatever the switches and the other disks say."},
    {"eject", "[SLOT]", DRIVES, act_eject, show_json_only, "Take a tape or a disk out", NULL},
    {"export", "FILE [SLOT]", DRIVES, act_export, show_file, "Write a tape or a disk to a file",
     "The file's extension chooses the format."},
    {"reset", "[warm|cold]", DRIVES, act_reset, show_json_only,
     "Press the reset button, or switch off and on", NULL},
    {"type", "TEXT", DRIVES, act_type, show_json_only, "Type Latin or Cyrillic text",
     "\\n is Return, \\t Tab, \\e Esc and \\\\ a backslash. It ends when the guest has read it."},
    {"press", "KEY+...", DRIVES, act_press, show_json_only, "Press named keys together",
     "As in Return, Space, Esc, Up, F1 or Ctrl+C. `mashzal machines MACHINE` lists them."},
    {"stop", "", DRIVES, act_stop, show_json_only, "End the BASIC program that is running",
     "It presses the machine's break key, which machine code need not heed."},
    {"hold", "KEY+... TIME", DRIVES, act_hold, show_json_only, "Keep keys down for so long",
     TIME_HELP},
    {"stick", "X Y [BUTTON...]", IS_STEP | ON_SESSION, act_stick, show_json_only,
     "Set the stick and its buttons",
     "X is from -128 (left) to 127, and Y from -128 (up) to 127. The buttons are 1, 2 and 3;\n"
     "those not named are let go. All stay so until the next `stick`."},
    {"wait", "TIME", DRIVES, act_wait, show_json_only, "Let time pass", TIME_HELP},
    {"watch", "TIME", PRINTS, act_watch, show_watched,
     "The same as a viewer of every frame; print what that took", TIME_HELP},
    {"expect", "PHRASE [within TIME]", DRIVES, act_expect, show_json_only,
     "Run until the screen shows the text, for 10s at most",
     "If it does not, the screen is printed and the exit status is 1.\n" TIME_HELP},
    {"expect-line", "PHRASE [within TIME]", DRIVES, act_expect_line, show_json_only,
     "The same for a whole line", "Outer spaces do not count, and a run of spaces is one."},
    {"expect-match", "REGEX [within TIME]", DRIVES, act_expect_match, show_json_only,
     "The same for a pattern",
     "REGEX is a POSIX extended expression, which may have \\d. ^ and $ hold at each line."},
    {"expect-not", "PHRASE [within TIME]", DRIVES, act_expect_not, show_json_only,
     "Check that the screen lacks the text, now or all that time", NULL},
    {"expect-cycles", "COUNT", IS_STEP | ON_SESSION, act_expect_cycles, show_json_only,
     "Check that the latest `call` took no more cycles", NULL},
    {"include", "FILE", IS_STEP | INCLUDES, NULL, NULL, "Run the steps of another script here",
     NULL},
    {"case", "LABEL [points COUNT] [hidden]", IS_STEP | BEGINS_CASE, NULL, NULL,
     "Begin a test case with that name",
     "After a failure the script goes on with the next case, on the machine as it is then.\n"
     "Each case has its own result in JUnit and TAP."},
    {"expect-memory", "[in SPACE] ADDR BYTE... [within TIME]", DRIVES, act_expect_memory,
     show_json_only, "Check memory, now or for a time", "ADDR and the bytes are hex."},
    {"expect-register", "NAME VALUE [within TIME]", DRIVES, act_expect_register, show_json_only,
     "The same for a register or a flag", "VALUE is hex. `registers` shows the names."},
    {"expect-address", "ADDR [within TIME]", DRIVES, act_expect_address, show_json_only,
     "Run until the CPU comes to the address, for 10s at most",
     "It stops before the instruction there."},
    {"expect-break", "[within TIME]", DRIVES, act_expect_break, show_json_only,
     "Run until a breakpoint is hit, for 10s at most", NULL},
    {"expect-printer", "PHRASE [within TIME]", DRIVES, act_expect_printer, show_json_only,
     "Run until the paper holds the text, for 10s at most", "`eject printer` tears the paper off."},
    {"expect-tone", "HERTZ [tolerance PERCENT] [within TIME]", DRIVES, act_expect_tone,
     show_json_only, "Run until the tone sounds, for 10s at most",
     "It must last some 60ms after this step begins. The tolerance is 2% unless given."},
    {"expect-screen", "FILE [within TIME]", IS_STEP | ON_SESSION, act_expect_screen, show_json_only,
     "Check the screen against a PNG, now or for a time",
     "`mashzal run --update` writes the file if it differs or is missing."},
    {"text", "", PRINTS, act_text, show_text, "Print the screen as text", NULL},
    {"screenshot", "FILE", DRIVES, act_screenshot, show_file, "Write the screen as a PNG", NULL},
    {"peek", "[in SPACE] ADDR COUNT", PRINTS, act_peek, show_memory,
     "Print memory, with no side effect", "ADDR is hex and COUNT decimal."},
    {"dump", "[in SPACE] ADDR COUNT FILE", DRIVES, act_dump, show_json_only,
     "Write memory to a file", "ADDR is hex and COUNT decimal."},
    {"poke", "[in SPACE] ADDR BYTE...", DRIVES, act_poke, show_json_only, "Write memory",
     "ADDR and the bytes are hex."},
    {"go", "ADDR", DRIVES, act_go, show_json_only, "Set the program counter", "ADDR is hex."},
    {"hash", "", PRINTS, act_hash, show_hash, "Print the hash of the machine's state", NULL},
    {"save", "FILE", DRIVES, act_save, show_file, "Write a snapshot, ROMs and media included",
     NULL},
    {"restore", "FILE", DRIVES | STARTS_MACHINE, act_restore, show_json_only,
     "Go back to a snapshot",
     "In a script it may be the first step, may switch to another kind of machine, and\ntakes a "
     "replay too."},
    {"use", "ITEM [SLOT]", DRIVES, act_use, show_used, "Load or restore an item of the library",
     ITEM_HELP},

    {"timeline", "", PRINTS, act_timeline, show_timeline,
     "Print the frame, and the span that is remembered", NULL},
    {"seek", "FRAME", DRIVES, act_seek, show_timeline, "Pause, and go to a frame or to the `end`",
     PAST_HELP},
    {"rewind", "TIME", DRIVES, act_rewind, show_timeline, "Pause, and go back by so much",
     PAST_HELP},
    {"branch", "", DRIVES, act_branch, show_timeline, "Drop what comes after this moment", NULL},
    {"preview", "FRAME FILE", DRIVES, act_preview, show_file,
     "Write the screen of another frame as a PNG", NULL},
    {"replay", "FILE [from FRAME] [to LAST]", DRIVES, act_replay, show_file,
     "Write what happened as a replay, a .wav or a .gif", NULL},

    {"registers", "", PRINTS, act_registers, show_cpu, "Print the CPU's registers and flags", NULL},
    {"register", "NAME VALUE", DRIVES, act_register, show_json_only, "Set a register or a flag",
     "VALUE is hex."},
    {"disassemble", "[ADDR] [COUNT]", PRINTS, act_disassemble, show_listing,
     "Print instructions; 16 from the program counter unless told",
     "ADDR is hex and COUNT decimal."},
    {"break", "[read|write] ADDR [COUNT] [if CONDITION]", DRIVES, act_break, show_json_only,
     "Stop at an instruction, or after an access to COUNT bytes",
     "A hit pauses the session, and ends a wait early. `expect-break` runs until one.\n"
     "A CONDITION is such as C==03 or [counter]>10 && Z. Its numbers are hex."},
    {"unbreak", "[ADDR]", DRIVES, act_unbreak, show_json_only,
     "Remove the breakpoints at an address, or all", NULL},
    {"breakpoints", "", PRINTS, act_registers, show_breakpoints, "List them", NULL},
    {"call", "ADDR [REGISTER=VALUE...] [within TIME]", PRINTS, act_call, show_cycles,
     "Call a routine, stop when it returns, and print its cycles",
     "Values are hex, or symbols. It may take 10s unless told."},
    {"step", "[into|over|out|back|reverse] [COUNT]", DRIVES, act_step, show_cpu,
     "Pause, and go by single instructions",
     "`over` takes a call as one, `out` runs until the routine returns, and `back` undoes.\n"
     "`reverse` runs backwards to the latest hit of a breakpoint."},
    {"trace", "[COUNT]", PRINTS, act_trace, show_trace,
     "Print the instructions that led here; 20 unless told",
     "Each has the registers as it left them."},
    {"profile", "[from FRAME]", PRINTS, act_profile, show_profile,
     "Print where the cycles have gone, by symbol", NULL},
    {"coverage", "FILE [from FRAME]", DRIVES, act_coverage, show_json_only,
     "Write how often each line has run, as lcov", NULL},
};

const command *commands_find(const char *name, enum command_traits kind, error_info *err) {
    for (const command *c = commands; c < commands + COUNT_OF(commands); c++)
        if (c->traits & kind && strcasecmp(c->name, name) == 0)
            return c;
    error_set(err, ERROR_INVALID_ARGUMENT,
              kind == IS_STEP ? N_("\"%.40s\" is not a step; `mashzal help run` lists them")
                              : "\"%.40s\" is not a command; `mashzal help` lists them",
              name);
    return NULL;
}

bool command_parse(const command *c, string_list *line, arguments *a, error_info *err) {
    return arguments_parse(a, c->usage, line, 1, err) ||
           error_raise(err, err->code, N_("%s (usage: %.40s%s%.200s)"), err->phrase, c->name,
                       *c->usage ? " " : "", c->usage);
}

bool command_perform(const command *c, job *j, const arguments *written, const char *where) {
    arguments resolved = *written;
    const arguments *a = &resolved;
    if (!act_resolve_symbols(j, &resolved) || !c->act(j, a))
        return false;
    show_warnings(j, where);
    if (!j->in_script || c->traits & STEP_PRINTS) {
        show_heading(j);
        c->show(j, a);
    }
    return output_flush(j->out, &j->error);
}

static void print_list(const char *title, enum command_traits kind) {
    table t = {.columns = 2};
    for (const command *c = commands; c < commands + COUNT_OF(commands); c++) {
        if (c->traits & kind) {
            table_cell(&t, "%s %s", c->name, c->usage);
            table_cell(&t, "%s", c->summary);
        }
    }
    printf("\n%s:\n", title);
    table_print(&t, stdout, "  ");
}

void commands_print_help(const command *c) {
    if (!c) {
        puts("Usage: mashzal [OPTION...] COMMAND ...\n\n"
             "Drives the emulated computers of a Mashzal server, or runs scripts with none.\n"
             "  export MASHZAL_SERVER='http://HOST:PORT/#token=TOKEN'\n"
             "  mashzal create rk86 && mashzal type 'D0,F\\n' && mashzal text");
        print_list("Commands", IS_COMMAND);
        options_print(NULL);
    } else {
        printf("%s%s%s%s\n\n%s.\n", c->traits & IS_COMMAND ? "Usage: mashzal " : "Step: ", c->name,
               *c->usage ? " " : "", c->usage, c->summary);
        output_lines(stdout, c->details ? c->details : "");
        if (strcmp(c->name, "run") == 0)
            print_list("Steps", IS_STEP);
        options_print(c->name);
    }
    if (!c || (!c->act && c->traits & IS_COMMAND))
        puts("\nExit status: 0 passed; 1 an expectation failed; 2 bad usage, script or file, or no "
             "server.");
}
