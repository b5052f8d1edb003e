// What must agree with the declarations of the RPCs. tests/e2e/access_test.c holds the daemon to
// the table of permissions in the docs.
#include <ctype.h>

#include "server/classroom/classroom.h"
#include "tests/support/check.h"

static rpc_table table;

static int fill_table(void **unused) {
    (void)unused;
    service_add_methods(&table);
    classroom_add_methods(&table);
    return 0;
}

TEST(every_call_of_the_protocol_is_declared) {
    const ProtobufCMessageDescriptor *request = &mashzal__request__descriptor;
    for (const ProtobufCFieldDescriptor *f = request->fields;
         f < request->fields + request->n_fields; f++)
        if (f->flags & PROTOBUF_C_FIELD_FLAG_ONEOF && !rpc_table_find(&table, f->id))
            FAIL("%s has no RPC(...) row", f->name);
}

/// "'insertBlank'" for insert_blank.
static void add_page_name(buffer *out, const char *name) {
    buffer_add_u8(out, '\'');
    for (; *name; name++)
        buffer_add_u8(out, *name == '_' ? toupper(*++name) : *name);
    buffer_add_u8(out, '\'');
}

TEST(the_page_asks_before_just_those_calls_that_drop_the_future) {
    buffer source = test_read_file(TESTS_SOURCE_DIR "/../clients/web/src/state/branching.ts");
    for (size_t number = 0; number < RPC_NUMBERS; number++) {
        const rpc_method *method = table.by_number[number];
        if (!method)
            continue;
        buffer name = {0};
        add_page_name(&name, rpc_method_name(method));
        bool listed = strstr(buffer_text(&source), buffer_text(&name));
        if (listed != (method->future == DROPS_FUTURE))
            FAIL("%s %s in branching.ts", buffer_text(&name), listed ? "must not be" : "must be");
        buffer_free(&name);
    }
    buffer_free(&source);
}

TEST(a_call_that_drops_the_future_is_subject_to_the_keyboard_lock) {
    for (size_t number = 0; number < RPC_NUMBERS; number++) {
        const rpc_method *method = table.by_number[number];
        if (method && method->future == DROPS_FUTURE && method->rule != RULE_CHANGES &&
            method->rule != RULE_KEYS)
            FAIL("%s", rpc_method_name(method));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_call_of_the_protocol_is_declared),
        cmocka_unit_test(the_page_asks_before_just_those_calls_that_drop_the_future),
        cmocka_unit_test(a_call_that_drops_the_future_is_subject_to_the_keyboard_lock),
    };
    return cmocka_run_group_tests(tests, fill_table, NULL);
}
