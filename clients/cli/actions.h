// The implementations of commands and script steps. The table in commands.c describes each.
// An action leaves the reply to be shown in `job.reply`, or its failure in `job.error`.
#pragma once

#include "cli/arguments.h"
#include "cli/job.h"

typedef bool action(job *j, const arguments *a);

// On the server and its sessions: session_actions.c.
action act_machines, act_list, act_create, act_open, act_info, act_close, act_set, act_invite,
    act_invitations, act_revoke, act_pause, act_resume, act_speed, act_start, act_fork, act_verify,
    act_dismiss;

/// Closes a script's session, if it has one.
bool act_end_session(job *j);

/// Gives a script a paused copy of the session that the options name.
bool act_borrow_session(job *j);

// On a machine: machine_actions.c.
action act_demo, act_blank, act_boot, act_eject, act_export, act_reset, act_type, act_press,
    act_stop, act_wait, act_watch, act_text, act_peek, act_dump, act_poke, act_go, act_screenshot,
    act_hash, act_save, act_restore;

// Expectations: expect_actions.c.
action act_expect, act_expect_memory, act_expect_register, act_expect_address, act_expect_break,
    act_expect_printer, act_expect_tone, act_expect_screen, act_expect_line, act_expect_match,
    act_expect_not;

// The library and the timeline: history_actions.c.
action act_keep, act_add, act_items, act_fetch, act_delete, act_use, act_timeline, act_seek,
    act_rewind, act_branch, act_preview, act_replay;

/// Finds an item of the library by its id or name. It is valid until the next call. NULL on
/// failure.
const Mashzal__Item *act_find_item(job *j, const char *wanted, char id[MASHZAL_ID_SIZE]);

// The debugger: debug_actions.c.
action act_registers, act_register, act_disassemble, act_break, act_unbreak, act_step;

// Staff, publishing and classrooms: room_actions.c.
action act_invite_staff, act_publish, act_rooms, act_room, act_room_open, act_room_joining,
    act_room_all, act_room_hand_out, act_room_collect, act_room_check, act_room_close;
