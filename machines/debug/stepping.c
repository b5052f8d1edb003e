// When a step is over. A return is matched with its call by the stack pointer, which holds through
// recursion, interrupts, routines that switch stacks and those that read data from after the call.
#include "machines/debug/debugger.h"

stepping stepping_begin(machine *m, step_kind kind, uint32_t count) {
    return (stepping){.kind = kind, .left = count, .from = processor_position(m)};
}

stepping stepping_begin_call(machine *m) {
    position from = processor_position(m);
    return (stepping){STEP_OVER, 1, from, .resumes_at = from.pc, .calls = {from.stack}, .depth = 1};
}

/// Whether the stack holds less than when the step began.
static bool has_unwound(const stepping *s, const beat *b) {
    unsigned mask = processor_describe(s->from.kind)->stack_mask;
    unsigned rise = (b->after.stack - s->from.stack) & mask;
    return rise && rise <= mask / 2;
}

/// Keeps the list of open calls. True for a return from a call that was made before the step.
static bool track_calls(stepping *s, const beat *b) {
    if (b->done.flow == FLOW_CALL && s->depth < STEPPING_MAX_CALLS)
        s->calls[s->depth++] = b->before.stack;
    if (b->done.flow != FLOW_RETURN)
        return false;
    for (unsigned i = s->depth; i--;) {
        if (s->calls[i] == b->after.stack) {
            s->depth = i;
            return false;
        }
    }
    return has_unwound(s, b);
}

/// A routine may also take its return address from the stack and jump.
static bool jumps_back(const stepping *s, const beat *b) {
    bool level = b->after.stack == s->from.stack;
    return (b->after.pc == s->resumes_at && (level || has_unwound(s, b))) ||
           (level && s->depth == 1 && b->done.flow == FLOW_COMPUTED_JUMP);
}

static bool is_stepped_over(stepping *s, const beat *b) {
    if (!s->depth) {
        s->from = b->before;
        s->resumes_at = b->before.pc + b->done.length;
        s->detour = b->before.interrupted && !b->before.halted;
        track_calls(s, b);
        bool repeats = b->done.flow == FLOW_REPEAT && b->after.pc == b->done.target;
        return !s->depth && !s->detour && !repeats;
    }
    bool left_the_caller = track_calls(s, b);
    if (jumps_back(s, b))
        s->depth = 0;
    return left_the_caller || (!s->depth && !s->detour);
}

bool stepping_follow(stepping *s, const beat *b) {
    // What another CPU does meanwhile is like a call.
    if (s->kind != STEP_INTO && b->before.kind != s->from.kind)
        return false;
    bool over =
        s->kind == STEP_INTO || (s->kind == STEP_OVER ? is_stepped_over(s, b) : track_calls(s, b));
    if (!over)
        return false;
    *s = (stepping){.kind = s->kind, .left = s->left - 1, .from = b->after};
    return !s->left;
}
