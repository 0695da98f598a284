/* What the decoders share. */
#ifndef INSDEL_DECODER_H
#define INSDEL_DECODER_H

#include "base/job.h"
#include "decode/triple.h"

/* Distinct messages, each with the number of symbols that its codeword shares with the word. */
typedef struct {
    KeySet messages;
    uint64_t *agreeing;
    size_t capacity;
} Candidates;

/* Working memory for comparing codewords with the word. */
typedef struct {
    uint64_t *positions; /* the last alignment made */
    uint32_t *scratch;
    KeySet symbols; /* on given points: the word's symbols, numbered */
    uint32_t *word_ids, *codeword_ids;
} Aligner;

typedef struct {
    const Code *code;
    const Symbol *word;
    size_t length;
    Meter meter; /* its job also records running out of memory */
    Aligner aligner;
} Decoding;

/* A decoder's one answer. Its alignment is in the aligner. */
typedef struct {
    Symbol *message;
    uint64_t agreeing;
} Answer;

/* The fewest symbols in common that put a codeword within `radius` of the word. */
static inline uint64_t agreement_within(const Decoding *decoding, uint64_t radius) {
    return divide_up(minus_or_zero(decoding->code->n + decoding->length, radius), 2);
}

static inline bool decoding_out_of_memory(Decoding *decoding) {
    isd_job_stop(decoding->meter.job, INSDEL_NO_MEMORY);
    return false;
}

/* align.c */
bool isd_aligner_init(Decoding *decoding);
void isd_aligner_clear(Aligner *aligner);
/* The length of the longest common subsequence of the codeword and the word, with the alignment
 * in the aligner. Where that is less than `needed`, any number less than `needed`. */
uint64_t isd_align(Decoding *decoding, const Symbol *message, uint64_t needed);
/* Each symbol's position in a construction's codeword that is not constant, or 0. */
void isd_place_symbols(uint64_t *positions, const Code *code, const Symbol message[2],
                       const Symbol *word, size_t length);

/* candidates.c */
Candidates isd_candidates(const Code *code);
void isd_candidates_clear(Candidates *candidates);
/* False if the decoding must stop. */
bool isd_candidates_add(Candidates *candidates, Decoding *decoding, const Symbol *message,
                        uint64_t agreeing);
static inline bool candidates_hold(const Candidates *candidates, const Symbol *message) {
    return key_set_find(&candidates->messages, message) != KEY_ABSENT;
}
static inline const Symbol *candidate_at(const Candidates *candidates, size_t number) {
    return (const Symbol *)key_set_at(&candidates->messages, number);
}

/* windows.c: visits triples of a construction's word, closest together first, until `visit`
 * returns false. `seconded` says that a fourth symbol agrees. Every message that explains *needed
 * symbols is visited, and seconded if *needed is 4 or more; *needed may grow on the way. */
typedef bool (*TripleVisitor)(void *context, const Triple *triple, bool seconded);
void isd_scan_windows(Decoding *decoding, const Symbol *word, size_t length, bool ordered,
                      const uint64_t *needed, TripleVisitor visit, void *context);

/* seeds.c: on given points, adds each message that has `needed` >= k symbols in common with the
 * word and is not yet in `found`. With `first_only`, stops at one. */
void isd_search_seeds(Candidates *found, Decoding *decoding, uint64_t needed, bool first_only);

/* The decoders. Each returns OK, UNDECODABLE or AMBIGUOUS; the job overrides that if it stopped. */
insdel_status isd_algorithm1(Answer *answer, Decoding *decoding);
insdel_status isd_algorithm2(Answer *answer, Decoding *decoding);
insdel_status isd_decode_by_vote(Answer *answer, Decoding *decoding, uint64_t needed);
insdel_status isd_decode_unordered(Answer *answer, Decoding *decoding);
insdel_status isd_decode_nearest(Answer *answer, Decoding *decoding, uint64_t needed, bool unique);

/* decode.c */
insdel_status isd_check_decode(const Code *code, const uint64_t *word, size_t length,
                               const insdel_decode_options *options, insdel_error *error);
/* Fills all of `match` but its positions. */
void isd_describe_match(insdel_match *match, const Code *code, size_t length, const Symbol *message,
                        uint64_t agreeing);

/* The line through two points of a codeword with k = 2. */
static inline void interpolate_line(Symbol message[2], const Code *code, const uint64_t kappa[2],
                                    const Symbol c[2]) {
    const Symbol points[2] = {code_point(code, kappa[0]), code_point(code, kappa[1])};
    symbol_line_through(message, &code->alphabet, points, c);
}

/* The paper's beta; zero where two neighbours are equal, as in a constant codeword. */
static inline Symbol ratio_beta(const Alphabet *E, const Symbol c[3]) {
    return symbol_div(E, symbol_sub(E, c[0], c[1]), symbol_sub(E, c[1], c[2]));
}

/* Accepts a message for a channel of deletions: the whole word must lie in its codeword. */
static inline bool explains_all(Answer *answer, Decoding *decoding, const Symbol message[2]) {
    if (isd_align(decoding, message, decoding->length) < decoding->length)
        return false;
    memcpy(answer->message, message, 2 * sizeof *message);
    answer->agreeing = decoding->length;
    return true;
}

#endif
