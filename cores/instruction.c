#include "cores/instruction.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

void instruction_say(char *text, size_t size, const char *format, ...) {
    size_t used = strlen(text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

char *meaning_add_operand(meaning_draft *draft) {
    assert(draft->operand_count < COUNT_OF(draft->operands));
    instruction_say(draft->code, sizeof draft->code, "{%u}", draft->operand_count + 1);
    return draft->operands[draft->operand_count++];
}

void meaning_finish(const meaning_draft *draft, instruction_words *words) {
    const char *operands[] = {draft->operands[0], draft->operands[1], draft->operands[2]};
    buffer whole = {0};
    buffer_add(&whole, words->phrase, strlen(words->phrase));
    phrase_add_message(&whole, draft->code, operands, draft->operand_count);
    phrase_copy(words->phrase, sizeof words->phrase, buffer_text(&whole));
    phrase_copy_english(words->meaning, sizeof words->meaning, words->phrase);
    buffer_free(&whole);
}
