// Three healthy nodes do all that one box does, whichever of them a client has come to.
#include <signal.h>

#include "cluster/test_cluster.h"

enum {
    NODES = 3,
};

#define ROLE(name) MASHZAL__ROLE__ROLE_##name

typedef struct three_nodes {
    broker nats;
    test_server *nodes[NODES];
} three_nodes;

static three_nodes start_three_nodes(void) {
    three_nodes f = {broker_start(""), {0}};
    for (size_t i = 0; i < NODES; i++)
        f.nodes[i] = node_start(&f.nats, LONG_LEASE);
    nodes_await(f.nodes, NODES);
    return f;
}

static void stop_three_nodes(three_nodes *f) {
    for (size_t i = 0; i < NODES; i++)
        test_server_stop(f->nodes[i]);
    broker_kill(&f->nats);
}

/// Puts the one node that has sessions first.
static void put_owner_first(three_nodes *f) {
    for (size_t i = 1; i < NODES; i++) {
        if (node_sessions(f->nodes[i])) {
            test_server *other = f->nodes[0];
            f->nodes[0] = f->nodes[i];
            f->nodes[i] = other;
        }
    }
    assert_int_equal(node_sessions(f->nodes[1]) + node_sessions(f->nodes[2]), 0);
}

static bool shows(mashzal_client *client, const char *session, const char *text) {
    return strstr(CALL(client, session, ReadText, read_text)->text, text);
}

static size_t count_sessions(mashzal_client *client) {
    return CALL(client, "", ListSessions, list_sessions)->sessions->n_sessions;
}

typedef struct pupil {
    mashzal_client *client;
    short_text session, token;
    viewer seen;
} pupil;

static void join(pupil *p, test_server *at, const char *code, const char *name) {
    peer door = test_server_open_peer(at);
    Mashzal__Request *knock =
        MASHZAL_REQUEST("", JoinRoom, join_room, .code = (char *)code, .name = (char *)name);
    knock->id = 1;
    peer_send(&door, knock);
    Mashzal__ServerMessage *m = peer_receive_message(&door, &mashzal__server_message__descriptor);
    assert_int_equal(m->reply->result_case, MASHZAL__REPLY__RESULT_JOINED);
    const Mashzal__Pupil *self = m->reply->joined->room->pupils[0];
    *p = (pupil){.session = short_text_of(self->session),
                 .token = short_text_of(m->reply->joined->token)};
    mashzal__server_message__free_unpacked(m, NULL);
    peer_close(&door);
    p->client = test_server_connect(at, p->token.text);
}

static void assert_all_ok(const Mashzal__Reply *reply, size_t count) {
    assert_int_equal(reply->report->n_outcomes, count);
    for (size_t i = 0; i < count; i++)
        if (!reply->report->outcomes[i]->ok)
            FAIL("%s", reply->report->outcomes[i]->detail);
}

TEST(a_lesson_has_its_teacher_and_pupils_on_different_nodes) {
    static const char *const names[NODES] = {"Anna", "Boris", "Vera"};
    three_nodes f = start_three_nodes();
    short_text pass = test_invite(f.nodes[0]->admin, "", ROLE(TEACHER));
    const Mashzal__Room *opened =
        CALL(test_server_connect(f.nodes[1], pass.text), "", OpenRoom, open_room,
             .machine =
                 MASHZAL_MESSAGE(CreateSession, create_session, .machine = "rk86", .paused = true))
            ->room;
    short_text room = short_text_of(opened->id), code = short_text_of(opened->code);
    put_owner_first(&f);
    mashzal_client *teacher = test_server_connect(f.nodes[1], pass.text);
    assert_string_equal(CALL(teacher, "", ListRooms, list_rooms)->rooms->rooms[0]->code, code.text);

    pupil pupils[NODES];
    viewer wall = {0};
    mashzal_listen(teacher, viewer_take, &wall);
    for (size_t i = 0; i < NODES; i++) {
        pupil *p = &pupils[i];
        join(p, f.nodes[i], code.text, names[i]);
        const view *own = viewer_attach(&p->seen, p->client, "");
        CALL(p->client, "", SetPaused, set_paused, .paused = true);
        CALL(p->client, "", Type, type, .text = (char *)formatted("D%zu0,%zu0\n", i, i),
             .wait = true);
        CALL(p->client, "", Run, run, .microseconds = SECOND / 2);
        assert_true(shows(teacher, p->session.text, formatted("00%zu0", i)));
        view_await_screenshot(own, p->client, "");
        uint32_t stream =
            CALL(teacher, p->session.text, Attach, attach, .glance = true)->session->stream;
        view_await_screenshot(viewer_view(&wall, stream), teacher, p->session.text);
        EVENTUALLY(CALL(teacher, room.text, GetRoom, get_room)->room->pupils[i]->present);
    }
    pupil *vera = &pupils[2];
    REFUSED(MASHZAL_NOT_FOUND, "no session", vera->client, pupils[1].session.text, ReadText,
            read_text);
    REFUSED(MASHZAL_NAME_TAKEN, "PIN", f.nodes[2]->admin, "", JoinRoom, join_room,
            .code = code.text, .name = "Boris");
    CALL(vera->client, "", RaiseHand, raise_hand, .raised = true);
    assert_true(CALL(teacher, room.text, GetRoom, get_room)->room->pupils[2]->hand_raised);

    CALL(teacher, vera->session.text, Keyboard, keyboard,
         .action = MASHZAL__KEYBOARD_ACTION__KEYBOARD_ACTION_TAKE);
    REFUSED(MASHZAL_NO_KEYBOARD, "someone else", vera->client, "", Type, type, .text = "A");
    CALL(teacher, vera->session.text, Detach, detach);

    CALL(teacher, room.text, Type, type, .text = "D7F0,7F0\n", .wait = true);
    CALL(teacher, room.text, Run, run, .microseconds = SECOND / 2);
    CALL(teacher, room.text, ShowToClass, show_to_class);
    view_await_screenshot(viewer_attach(&vera->seen, vera->client, room.text), vera->client,
                          room.text);
    CALL(teacher, room.text, ShowToClass, show_to_class, .stop = true);
    POLL_UNTIL(vera->client, vera->seen.gones == 1);

    assert_all_ok(CALL(teacher, room.text, HandOut, hand_out), NODES);
    assert_true(shows(vera->client, "", "07F0"));
    assert_int_equal(CALL(vera->client, "", ListItems, list_items)->items->n_items, 1);
    assert_all_ok(CALL(teacher, room.text, CheckRoom, check_room, .script = "expect 07F0\n"),
                  NODES);
    assert_all_ok(CALL(teacher, room.text, CollectRoom, collect_room), NODES);

    CALL(teacher, vera->session.text, CloseSession, close_session);
    POLL_UNTIL(vera->client, vera->seen.gones == 2);
    assert_string_equal(vera->seen.text.text, "the teacher removed it from the room");
    test_server_disconnect(f.nodes[1], pupils[1].client);
    EVENTUALLY(!CALL(teacher, room.text, GetRoom, get_room)->room->pupils[1]->present);
    CALL(teacher, room.text, CloseRoom, close_room);
    for (size_t i = 0; i < NODES; i++) {
        assert_int_equal(count_sessions(f.nodes[i]->admin), 0);
        assert_int_equal(CALL(f.nodes[i]->admin, "", ListItems, list_items)->items->n_items, 0);
        viewer_free(&pupils[i].seen);
    }
    viewer_free(&wall);
    stop_three_nodes(&f);
}

TEST(links_listings_and_the_library_are_the_whole_cluster_s) {
    three_nodes f = start_three_nodes();
    short_text id = test_cluster_boot(f.nodes[0]->admin);
    put_owner_first(&f);
    mashzal_client *near = f.nodes[1]->admin, *far = f.nodes[2]->admin;

    const Mashzal__Invitation *made =
        CALL(near, id.text, Invite, invite, .role = ROLE(PLAYER), .label = "Ivan")->invitation;
    short_text invitation = short_text_of(made->id);
    mashzal_client *player = test_server_connect(f.nodes[2], made->token);
    viewer seen = {0};
    viewer_attach(&seen, player, "");
    EVENTUALLY(CALL(near, id.text, ListPeople, list_people)->people->n_people == 1);
    assert_string_equal(CALL(near, id.text, ListPeople, list_people)->people->people[0]->name,
                        "Ivan");
    CALL(near, id.text, Revoke, revoke, .invitation = invitation.text);
    POLL_UNTIL(player, seen.gones);
    REFUSED(MASHZAL_UNAUTHENTICATED, "", player, id.text, ReadText, read_text);
    viewer_free(&seen);

    made = CALL(near, "", Invite, invite, .role = ROLE(TEACHER))->invitation;
    invitation = short_text_of(made->id);
    mashzal_client *visitor = test_server_connect(f.nodes[2], made->token);
    CALL(visitor, "", Hello, hello, .visitor = true);
    CALL(f.nodes[0]->admin, "", Revoke, revoke, .invitation = invitation.text);
    REFUSED(MASHZAL_FORBIDDEN, "teacher", visitor, "", ListRooms, list_rooms);
    assert_int_equal(count_sessions(visitor), 0);
    CALL(near, id.text, SetSharing, set_sharing,
         .sharing = MASHZAL_MESSAGE(Sharing, sharing, .published = true, .tryable = true));
    assert_int_equal(count_sessions(visitor), 1);
    short_text trial =
        short_text_of(CALL(visitor, id.text, TrySession, try_session)->created->session->id);
    CALL(visitor, trial.text, Type, type, .text = "D0,0\n", .wait = true);
    CALL(visitor, trial.text, EndTrial, end_trial);
    EVENTUALLY(count_sessions(near) == 1);
    CALL(visitor, id.text, TrySession, try_session);
    assert_int_equal(count_sessions(near), 2);
    test_server_disconnect(f.nodes[2], visitor);
    EVENTUALLY(count_sessions(near) == 1);

    // Larger than a message of NATS, and than all that may be on its way between two nodes.
    buffer large = {0};
    for (uint32_t i = 0; i < 5 << 18; i++)
        buffer_add_le32(&large, i * 2654435761U);
    short_text item = short_text_of(CALL(near, id.text, KeepMedium, keep_medium,
                                         .file = FILE_OF("large.dsk", buffer_bytes(&large)))
                                        ->item->id);
    for (size_t through_owner = 0; through_owner < 2; through_owner++) {
        ProtobufCBinaryData back =
            CALL(far, through_owner ? id.text : "", FetchItem, fetch_item, .item = item.text)
                ->file->contents;
        assert_int_equal(back.len, large.size);
        assert_memory_equal(back.data, large.data, large.size);
    }
    CALL(far, "", DeleteItem, delete_item, .item = item.text);
    REFUSED(MASHZAL_NOT_FOUND, "no item", near, id.text, FetchItem, fetch_item, .item = item.text);
    buffer_free(&large);
    stop_three_nodes(&f);
}

TEST(a_stream_crosses_to_a_node_once) {
    enum {
        SPECTATORS = 12,
        FRAMES = 100,
    };
    three_nodes f = start_three_nodes();
    short_text id = test_cluster_boot(f.nodes[0]->admin);
    put_owner_first(&f);
    test_server *owner = f.nodes[0], *gateway = f.nodes[1];
    short_text pass = test_invite(owner->admin, id.text, ROLE(PLAYER));
    test_start_code(owner->admin, id.text, test_noise_code);
    static viewer seen[SPECTATORS];
    mashzal_client *clients[SPECTATORS];
    const view *views[SPECTATORS];
    // Each comes later than the one before, and needs a keyframe of its own.
    for (size_t i = 0; i < SPECTATORS; i++) {
        clients[i] = i ? test_server_connect(gateway, pass.text) : gateway->admin;
        views[i] = viewer_attach(&seen[i], clients[i], id.text);
        CALL(owner->admin, id.text, Run, run, .microseconds = SECOND / 25);
        view_await_screenshot(views[i], clients[i], id.text);
    }
    assert_int_equal(CALL(clients[1], "", GetSession, get_session)->session->viewers, SPECTATORS);

    view_await_screenshot(views[0], clients[0], id.text);
    double before = node_metric(owner, "mashzal_cluster_relayed_ticks_total");
    unsigned ticks = views[0]->ticks;
    CALL(clients[0], id.text, Run, run, .microseconds = FRAMES * SECOND / 50, .every_frame = true);
    assert_in_range(views[0]->ticks - ticks, FRAMES - 1, FRAMES + 2);
    assert_in_range(node_metric(owner, "mashzal_cluster_relayed_ticks_total") - before, FRAMES - 1,
                    FRAMES + SPECTATORS);

    // The others read nothing meanwhile, so they fall behind, and hold no one up.
    CALL(clients[0], id.text, Run, run, .microseconds = 20ULL * SECOND, .every_frame = true);
    for (size_t i = 0; i < SPECTATORS; i++) {
        view_await_screenshot(views[i], clients[i], id.text);
        assert_false(views[i]->garbled);
    }
    assert_true(views[1]->ticks < views[0]->ticks - FRAMES);
    assert_true(views[1]->keyframes > 1);
    for (size_t i = 0; i < SPECTATORS; i++)
        viewer_free(&seen[i]);
    stop_three_nodes(&f);
}

static void write_scripts(unsigned count) {
    process p =
        process_start("mkdir -p farm && for i in $(seq %u); do "
                      "printf 'machine rk86\\ntype \"D0,F\\\\n\"\\nexpect 0000\\nwait 5s\\n' "
                      "> farm/$i.mz; done",
                      count);
    assert_int_equal(process_finish(&p, NULL), 0);
}

static process start_farm(const char *link, const char *token) {
    return process_start("MASHZAL_TOKEN=%s exec mashzal --server '%s' run -j 6 farm 2>&1", token,
                         link);
}

static void finish_farm(process *farm) {
    buffer said = {0};
    if (process_finish(farm, &said) != 0)
        FAIL("%s", buffer_text(&said));
    buffer_free(&said);
}

TEST(new_sessions_go_to_the_least_loaded_node) {
    three_nodes f = start_three_nodes();
    short_text id;
    for (size_t i = 0; i < NODES; i++)
        id = test_cluster_boot(f.nodes[0]->admin);
    short_text hash = test_state_hash(f.nodes[0]->admin, id.text);
    const Mashzal__Forked *forked =
        CALL(f.nodes[1]->admin, id.text, Fork, fork, .count = 6, .paused = true)->forked;
    short_text forks[6];
    for (size_t i = 0; i < COUNT_OF(forks); i++)
        forks[i] = short_text_of(forked->sessions[i]->session->id);
    for (size_t i = 0; i < COUNT_OF(forks); i++)
        assert_string_equal(test_state_hash(f.nodes[2]->admin, forks[i].text).text, hash.text);
    double runs[NODES];
    for (size_t i = 0; i < NODES; i++) {
        assert_int_equal(node_sessions(f.nodes[i]), 3);
        runs[i] = node_metric(f.nodes[i], "mashzal_requests_total{call=\"type\"}");
    }

    write_scripts(18);
    process farm = start_farm(f.nodes[0]->link, f.nodes[0]->token);
    finish_farm(&farm);
    // The first node counts the calls that it has forwarded too.
    double elsewhere = 0;
    for (size_t i = 1; i < NODES; i++) {
        runs[i] = node_metric(f.nodes[i], "mashzal_requests_total{call=\"type\"}") - runs[i];
        assert_true(runs[i] >= 1);
        elsewhere += runs[i];
    }
    assert_true(elsewhere < 18);
    stop_three_nodes(&f);
}

TEST(a_drain_moves_sessions_unchanged_and_clients_resume_by_themselves) {
    enum {
        SESSIONS = 4,
    };
    three_nodes f = {broker_start(""), {0}};
    test_server *leaving = f.nodes[0] = node_start(&f.nats, LONG_LEASE " --cluster-drain 60");
    short_text ids[SESSIONS], hashes[SESSIONS], noisy = test_cluster_boot(leaving->admin);
    for (size_t i = 0; i < SESSIONS; i++) {
        ids[i] = test_cluster_boot(leaving->admin);
        test_cluster_poke(leaving->admin, ids[i].text, i + 1);
    }
    test_cluster_make_noise(leaving->admin, noisy.text);
    f.nodes[1] = node_start(&f.nats, LONG_LEASE);
    f.nodes[2] = node_start(&f.nats, LONG_LEASE);
    nodes_await(f.nodes, NODES);
    balancer front = balancer_start(leaving, f.nodes[1]);
    mashzal_client *clients[] = {balancer_connect(&front, leaving->token), f.nodes[2]->admin};
    viewer seen[2] = {0};
    const view *views[2];
    for (size_t i = 0; i < 2; i++)
        views[i] = viewer_attach(&seen[i], clients[i], noisy.text);
    mashzal_client *idle = balancer_connect(&front, leaving->token);
    write_scripts(36);
    process farm = start_farm(front.link.text, leaving->token);
    EVENTUALLY(node_metric(leaving, "mashzal_requests_total{call=\"type\"}") > 0);
    for (size_t i = 0; i < SESSIONS; i++) {
        CALL(clients[0], ids[i].text, Run, run, .microseconds = 1000 * (i + 1));
        hashes[i] = test_state_hash(clients[0], ids[i].text);
    }

    // Not one call fails or is done twice, whether it comes through that node or through another.
    assert_int_equal(kill(leaving->daemon.pid, SIGTERM), 0);
    uint64_t cycle = CALL(clients[0], ids[0].text, ReadCpu, read_cpu)->cpu->cycle;
    uint64_t frame = CALL(clients[0], ids[0].text, GetTimeline, get_timeline)->timeline->frame;
    size_t kept = 0;
    for (; node_metric(f.nodes[1], "mashzal_cluster_nodes") == NODES; kept++) {
        CALL(clients[kept % 2], ids[kept / 2 % SESSIONS].text, KeepSnapshot, keep_snapshot);
        process_idle((int)kept, "the drain");
    }
    assert_int_equal(process_finish(&leaving->daemon, NULL), 0);
    finish_farm(&farm);
    assert_int_equal(CALL(idle, "", ListItems, list_items)->items->n_items, kept);
    for (size_t i = 0; i < SESSIONS; i++)
        assert_string_equal(test_state_hash(clients[i % 2], ids[i].text).text, hashes[i].text);
    assert_int_equal(CALL(idle, ids[0].text, ReadCpu, read_cpu)->cpu->cycle, cycle);
    const Mashzal__Timeline *past = CALL(idle, ids[0].text, GetTimeline, get_timeline)->timeline;
    assert_true(past->frame == frame && past->first_frame == 0);

    for (size_t i = 0; i < 2; i++) {
        unsigned ticks = views[i]->ticks;
        POLL_UNTIL(clients[i], views[i]->keyframes > 1 && views[i]->ticks > ticks + 5);
    }
    CALL(idle, noisy.text, SetPaused, set_paused, .paused = true);
    for (size_t i = 0; i < 2; i++) {
        view_await_screenshot(views[i], clients[i], noisy.text);
        assert_true(!views[i]->garbled && !seen[i].gones);
        viewer_free(&seen[i]);
    }
    EVENTUALLY(node_sessions(f.nodes[1]) + node_sessions(f.nodes[2]) == SESSIONS + 1);
    assert_true(node_sessions(f.nodes[1]) && node_sessions(f.nodes[2]));
    mashzal_free(idle);
    mashzal_free(clients[0]);
    balancer_stop(&front);
    stop_three_nodes(&f);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_lesson_has_its_teacher_and_pupils_on_different_nodes),
        cmocka_unit_test(links_listings_and_the_library_are_the_whole_cluster_s),
        cmocka_unit_test(a_stream_crosses_to_a_node_once),
        cmocka_unit_test(new_sessions_go_to_the_least_loaded_node),
        cmocka_unit_test(a_drain_moves_sessions_unchanged_and_clients_resume_by_themselves),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
