// assembly: a machine, and a source for it. Every file that it includes is its own second half.
#include "assembler/assembler.h"
#include "base/utf8.h"
#include "tests/fuzz/samples.h"

static bool read_second_half(void *context, const char *path, buffer *out, error_info *err) {
    const bytes *source = context;
    if (strchr(path, '!'))
        return error_raise(err, ERROR_NOT_FOUND, "there is no such file");
    if (source->size)
        buffer_add(out, source->data + source->size / 2, source->size - source->size / 2);
    return true;
}

static void check(const assembly *result) {
    assert_true(result->first + result->size <= ASM_ADDRESSES);
    for (size_t i = 0; i < result->line_count; i++)
        assert_true(result->lines[i].file < result->file_count && result->lines[i].line);
    for (size_t i = 0; i < result->symbol_count; i++)
        assert_true(utf8_valid(bytes_of_text(result->symbols[i].name)));
    size_t errors = 0;
    for (size_t i = 0; i < result->diagnostic_count; i++) {
        const asm_diagnostic *d = &result->diagnostics[i];
        assert_true(d->position.file < result->file_count && d->position.line &&
                    d->position.column);
        assert_true(*d->error.message && utf8_valid(bytes_of_text(d->error.message)));
        errors += !d->is_warning;
    }
    assert_int_equal(errors, result->error_count);
}

static void run_assembly(bytes input) {
    reader in = {.rest = input};
    const asm_target *target = machine_boards[reader_u8(&in) % sample_boards()]->info.assembly;
    assembly *result = assemble(&(asm_request){target, "a.asm", in.rest, .detect_mnemonics = true,
                                               read_second_half, &in.rest});
    check(result);
    assembly_free(result);
}

static void seed_assembly(const seed_sink *to) {
    static const char *const sources[] = {
        "m macro x,y\n local l\nl: j&x l ! db '&y',%y\n ifb <y>\n exitm\n endif\n endm\n m z,<1>\n"
        " irp r,<b,d>\n push r\n endm\n irpc c,ab\n dc '&c'\n endm\n .phase 9\n mov a,5\n end m",
        " proc\n local l\nl: ld (ix+1),high l ? 1 : 2\n endp\n rept 2,n,1,1\n.x: jr .x\n endm\n"
        " macro p,a\n db a##1,\"Я\\x41\",nul a\n .shift\n endm\n p 1\n incbin f,1,2\n include f",
        ".define N 2\n.zeropage\nz: .res 1\n.code\n.proc p\n: lda (z),y\n@l: bne :-\n.endproc\n"
        ".struct S\nx .word 2\n.endstruct\n.enum\nA1=3\n.endenum\n.macro m a\n.byte a,.paramcount\n"
        ".endmacro\n m {.sizeof(S),<p::z}\n.repeat N,i\n.assert i<2,error,\"x\"\n.endrep\n",
    };
    for (unsigned index = 0; index < sample_boards(); index++)
        for (size_t i = 0; i < COUNT_OF(sources); i++)
            seed_sink_add(to, BYTES(index), bytes_of_text(sources[i]));
}

const fuzz_target assembly_target = {"assembly", run_assembly, seed_assembly};
