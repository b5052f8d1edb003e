// BASIC programs as text, and as the interpreters keep them: a chain of lines, each with the
// address of the next, its number, its characters and tokens, and a zero. An address of zero ends
// the chain.
//
// A byte that is neither a character nor a token is written {$1F}, and is read back so.
#pragma once

#include "machines/board.h"

typedef struct basic_dialect {
    /// In capitals, by token, and ended by NULL. The first that fits wins. "" is a token not in
    /// use.
    const char *const *keywords;
    uint8_t first_token;
    uint8_t rem, data,
        print;            ///< The tokens that keep text as it is, and the one that ? stands for.
    uint8_t go_to;        ///< A keyword that may have spaces within it, or 0.
    uint16_t last_line;   ///< The highest line number.
    uint8_t longest_line; ///< In bytes, after its number.
    /// Outside strings, REM and DATA, spaces mean nothing, even within a keyword, and are not kept.
    /// An export puts spaces around the keywords.
    bool drops_spaces;
    /// The character that a code stands for in a program's text, or 0. A small letter that no code
    /// has is entered as its capital.
    uint32_t (*character)(unsigned code);
    /// Optional: whether a keyword that fits is to be passed over, given the codes that follow it.
    bool (*passes_over)(uint8_t token, bytes following);
} basic_dialect;

/// Whether a file is meant as a listing: it is text that starts with a line number and a statement,
/// or text called *.bas.
bool basic_listing_matches(const media_request *request);

/// Appends the program in a text file, linked for the address `start`, with its closing zeros. As
/// at the keyboard, lines are sorted, and a number that comes again replaces its line, with a
/// warning. The program must end below `limit`. Errors name the line of the file.
bool basic_listing_read(const basic_dialect *dialect, bytes file, uint16_t start, uint16_t limit,
                        buffer *program, buffer *warnings, error_info *err);

/// Appends as UTF-8 the program at the start of `memory`, which may hold anything.
bool basic_listing_write(const basic_dialect *dialect, bytes memory, buffer *text, error_info *err);
