// What the commands and steps do. The table in commands.c describes each.
// An action leaves the reply to be shown in `job.reply`, or its failure in `job.error`.
#pragma once

#include "cli/arguments.h"
#include "cli/job.h"

typedef bool action(job *j, const arguments *a);

// On the server and its sessions: session_actions.c.
action act_machines, act_list, act_create, act_open, act_info, act_close, act_set, act_invite,
    act_invitations, act_revoke, act_pause, act_resume, act_speed;

/// Closes a script's session, if it has one.
bool act_end_session(job *j);

// On a machine: machine_actions.c.
action act_load, act_demo, act_blank, act_eject, act_export, act_reset, act_type, act_press,
    act_wait, act_watch, act_expect, act_text, act_peek, act_poke, act_go, act_screenshot, act_hash,
    act_save, act_restore;
