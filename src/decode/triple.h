/* Three symbols of a construction fix the message and their own positions. */
#ifndef INSDEL_TRIPLE_H
#define INSDEL_TRIPLE_H

#include "code/code.h"

typedef struct {
    Symbol message[2];
    uint64_t positions[3]; /* zero for a constant codeword */
} Triple;

/* False if no codeword holds the three symbols: in this order, if `ordered`. */
bool isd_solve_triple(Triple *triple, const Code *code, const Symbol *y1, const Symbol *y2,
                      const Symbol *y3, bool ordered);

/* About what isd_solve_triple costs, in steps of work. */
static inline uint64_t triple_cost(const Code *code) {
    const Field *f = &code->alphabet.field;
    return (uint64_t)f->cost * (f->kind == FIELD_LARGE_PRIME ? 64 : 20);
}

/* Looks up the positions of three deltas. False if one has none, or their order is wrong. */
static inline bool find_positions(uint64_t positions[3], const Code *code, uint64_t delta1,
                                  uint64_t delta2, uint64_t delta3, bool ordered) {
    uint64_t first = positions[0] = code_position(code, delta1);
    uint64_t second = positions[1] = code_position(code, delta2);
    uint64_t third = positions[2] = code_position(code, delta3);
    return ordered ? first && first < second && second < third : first && second && third;
}

#endif
