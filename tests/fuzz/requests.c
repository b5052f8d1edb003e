#include "tests/fuzz/requests.h"

#include <stdio.h>
#include <stdlib.h>

#include "proto/wire.h"
#include "tests/fuzz/samples.h"

enum {
    NAME_BYTES = 64,
    LARGEST_KEPT = 1 << 20,
};

/// The fields that a working request has, and their values. One after '@' is recalled.
static const char *const usual[][2] = {
    {"Hello.token", "@token"},
    {"Invite.role", "20"},
    {"Revoke.invitation", "@Invitation.id"},
    {"CreateSession.machine", "@machine"},
    {"Fork.count", "1"},
    {"Input.events", ""},
    {"InputEvent.key", "A"},
    {"Type.text", "D0\n"},
    {"Press.keys", "A"},
    {"Configure.settings", ""},
    {"Setting.name", "firmware"},
    {"Setting.value", "builtin"},
    {"RomFile.role", "rom"},
    {"RomFile.file", ""},
    {"Load.files", ""},
    {"File.contents", "@File.contents"},
    {"RestoreSnapshot.snapshot", ""},
    {"KeepMedium.file", ""},
    {"FetchItem.item", "@Item.id"},
    {"DeleteItem.item", "@Item.id"},
    {"VerifyReplay.replay", ""},
    {"SetRegister.name", "PC"},
    {"Assemble.files", ""},
    {"Evaluate.expression", "[1]+2"},
    {"CallRoutine.microseconds", "30000"},
    {"Disassemble.count", "3"},
    {"SetBreakpoints.breakpoints", ""},
    {"Run.microseconds", "30000"},
    {"ReadMemory.count", "4"},
    {"WriteMemory.values", "v"},
    {"SetSpeed.percent", "100"},
    {"SetSharing.sharing", ""},
    {"Sharing.published", "1"},
    {"Sharing.tryable", "1"},
    {"OpenRoom.machine", ""},
    {"JoinRoom.code", "@Room.code"},
    {"JoinRoom.name", "Боб"},
    {"CommandRoom.command", "1"},
    {"CheckRoom.script", "text"},
};

/// A dictionary of words that random mutation would take long to find.
static const char *const words[] = {
    "Ann", "cpu", "ram",      "tape", "a",    "drive1", "hard-disk", "basic", "rom-disk", "printer",
    "wav", "gif", "original", "on",   "font", "rom1",   "softcard",  "dip",   "Return",   "SP",
};

static struct fact {
    char name[NAME_BYTES];
    buffer value;
} facts[128];
static size_t fact_count;

static struct fact *find_fact(const char *name) {
    struct fact *f = facts;
    while (f < facts + fact_count && strcmp(f->name, name) != 0)
        f++;
    return f;
}

void requests_remember(const char *name, bytes value) {
    struct fact *f = find_fact(name);
    if (f == facts + COUNT_OF(facts) || !value.size || value.size > LARGEST_KEPT)
        return;
    fact_count += f == facts + fact_count;
    snprintf(f->name, sizeof f->name, "%s", name);
    f->value.size = 0;
    buffer_add(&f->value, value.data, value.size);
    buffer_text(&f->value);
}

bytes requests_recall(const char *name) {
    const struct fact *f = find_fact(name);
    return f < facts + fact_count ? buffer_bytes(&f->value) : bytes_of_text("");
}

void requests_forget(void) {
    while (fact_count)
        buffer_free(&facts[--fact_count].value);
}

void requests_learn(const ProtobufCMessage *from) {
    const ProtobufCMessageDescriptor *type = from->descriptor;
    for (size_t i = 0; i < type->n_fields; i++) {
        const ProtobufCFieldDescriptor *f = &type->fields[i];
        const char *value = (const char *)from + f->offset;
        const void *quantifier = (const char *)from + f->quantifier_offset;
        bool repeated = f->label == PROTOBUF_C_LABEL_REPEATED;
        if ((repeated && !*(const size_t *)quantifier) ||
            (f->flags & PROTOBUF_C_FIELD_FLAG_ONEOF && *(const uint32_t *)quantifier != f->id))
            continue;
        value = repeated ? *(const char *const *)value : value;
        char name[NAME_BYTES];
        snprintf(name, sizeof name, "%s.%s", type->short_name, f->name);
        if (f->type == PROTOBUF_C_TYPE_STRING)
            requests_remember(name, bytes_of_text(*(const char *const *)value));
        else if (f->type == PROTOBUF_C_TYPE_BYTES)
            requests_remember(name, wire_bytes(*(const ProtobufCBinaryData *)value));
        else if (f->type == PROTOBUF_C_TYPE_MESSAGE && *(ProtobufCMessage *const *)value)
            requests_learn(*(ProtobufCMessage *const *)value);
    }
}

static const char *usual_value(const ProtobufCMessageDescriptor *type,
                               const ProtobufCFieldDescriptor *field) {
    size_t length = strlen(type->short_name);
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (strncmp(usual[i][0], type->short_name, length) == 0 && usual[i][0][length] == '.' &&
            strcmp(usual[i][0] + length + 1, field->name) == 0)
            return usual[i][1];
    return NULL;
}

static bytes choose_bytes(const char *value, reader *in) {
    enum {
        FACTS = 0x40,
        LITERAL = 0xC0,
    };
    unsigned how = reader_u8(in);
    if (how >= LITERAL)
        return reader_take(in, how - LITERAL);
    if (how >= FACTS && fact_count)
        return buffer_bytes(&facts[how % fact_count].value);
    if (how)
        return bytes_of_text(words[how % COUNT_OF(words)]);
    return *value == '@' ? requests_recall(value + 1) : bytes_of_text(value);
}

static uint64_t choose_number(const char *value, reader *in) {
    enum {
        EDGES = 0x80,
    };
    unsigned how = reader_u8(in);
    return how >= EDGES ? sample_edge(in) : how ? how : *value ? strtoul(value, NULL, 10) : 1;
}

/// A byte for each field says how often it comes, if not as usual.
static void add_fields(buffer *out, const ProtobufCMessageDescriptor *type, reader *in) {
    for (size_t i = 0; i < type->n_fields; i++) {
        const ProtobufCFieldDescriptor *f = &type->fields[i];
        unsigned how = reader_u8(in);
        unsigned count = (usual_value(type, f) != NULL) ^ (how & 1);
        for (count += how >= 0xF0 ? how >> 1 & 7 : 0; count; count--)
            requests_add_field(out, type, f, in);
    }
}

void requests_add_field(buffer *out, const ProtobufCMessageDescriptor *type,
                        const ProtobufCFieldDescriptor *field, reader *in) {
    const char *value = usual_value(type, field);
    value = value ? value : "";
    buffer inner = {0};
    bytes contents;
    if (field->type == PROTOBUF_C_TYPE_MESSAGE) {
        add_fields(&inner, field->descriptor, in);
        contents = buffer_bytes(&inner);
    } else if (field->type == PROTOBUF_C_TYPE_STRING || field->type == PROTOBUF_C_TYPE_BYTES) {
        contents = choose_bytes(value, in);
    } else {
        buffer_add_varint(out, field->id << 3 | PROTOBUF_C_WIRE_TYPE_VARINT);
        buffer_add_varint(out, choose_number(value, in));
        return;
    }
    buffer_add_varint(out, field->id << 3 | PROTOBUF_C_WIRE_TYPE_LENGTH_PREFIXED);
    buffer_add_varint(out, contents.size);
    buffer_add(out, contents.data, contents.size);
    buffer_free(&inner);
}
