// symbols: a use, and a symbol file, the record of a program as a snapshot holds it, or an
// expression.
#include "base/utf8.h"
#include "machines/debug/debug_symbols.h"
#include "machines/debug/expression.h"
#include "machines/debug/symbol_file.h"
#include "tests/fuzz/samples.h"

enum {
    USE_FILE,
    USE_RECORD,
    USE_EXPRESSION,
    USES,
};

static const char ld65_file[] =
    "version\tmajor=2,minor=0\nfile\tid=0,name=\"a.c\"\nline\tid=0,file=0,line=3,type=1,span=0+1\n"
    "seg\tid=0,start=0x000100\nspan\tid=0,seg=0,start=0,size=2\nspan\tid=1,seg=0,start=2,size=1\n"
    "scope\tid=0,name=\"s\"\nsym\tid=0,name=\"_a\",scope=0,val=0x100,type=lab\n";

static blob *read_symbols(bytes file, const blob *older) {
    debug_info_builder b = {0};
    debug_info old = debug_info_open(older);
    symbol_file_read(file, &b, &(error_info){0});
    debug_info_add_older(&b, &old);
    return debug_info_pack(&b, &(error_info){0});
}

static void run_symbols(bytes input) {
    reader in = {.rest = input};
    unsigned use = reader_u8(&in) % USES;
    machine *m = rig_clone(sample(0));
    m->debug_info = use == USE_RECORD
                        ? blob_new(in.rest, &(error_info){0})
                        : read_symbols(use == USE_FILE ? in.rest : bytes_of_text(ld65_file), NULL);
    blob_release(read_symbols(bytes_of_text("a = $1"), m->debug_info));
    for (uint16_t address = 0xFE; address < 0x104; address++)
        assert_true(utf8_valid(bytes_of_text(debug_symbols_describe(m, address).text)));
    buffer text = {0};
    buffer_add(&text, in.rest.data, in.rest.size);
    expression e;
    if (expression_compile(&e, m, use == USE_EXPRESSION ? buffer_text(&text) : "a.c:1+a", true,
                           &(error_info){0}))
        expression_evaluate(&e, m);
    buffer_free(&text);
    machine_free(m);
}

static void seed_symbols(const seed_sink *to) {
    seed_sink_add(to, BYTES(USE_FILE), bytes_of_text(ld65_file));
    seed_sink_add(to, BYTES(USE_FILE),
                  bytes_of_text("al C:0100 .a\nb: EQU 0101H\nc = $0102 ; const, x\nDEF _d 0x103\n"
                                "L:C$a.c$3$1$0:100\nL:G$e$0$0:104\n  C:  00000105  _f  a\n"));
    blob *record = read_symbols(bytes_of_text(ld65_file), NULL);
    seed_sink_add(to, BYTES(USE_RECORD), blob_bytes(record));
    blob_release(record);
    seed_sink_add(to, BYTES(USE_EXPRESSION),
                  bytes_of_text("!(word[s::_a+1]>=HL||Z)&&a.c:3-$1&0xF"));
}

const fuzz_target symbols_target = {"symbols", run_symbols, seed_symbols};
