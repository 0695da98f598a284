/* The visits since the last group written that could not be repaired: whether they stand for lost
 * data, and what went wrong. */
#ifndef INSDEL_FAILURES_H
#define INSDEL_FAILURES_H

#include "stream/visit.h"

/* Start from zeros. */
typedef struct {
    /* The first visit that was not doubtful, and the first of another family. No label if none. */
    Visit first, first_other;
    Visit last;             /* doubtful or not */
    uint64_t spanned_bytes; /* of the passes before the last, without their longest holes */
    uint64_t deadline;      /* until here one of them may go on */
    double damage;          /* the worst rate */
    bool too_damaged;       /* some pass was long enough, had it not been so damaged */
    bool foreign;           /* a group of another stream came too */
} Failures;

void isd_failures_add(Failures *failures, const Visit *visit);

static inline bool failures_show_a_group(const Failures *failures) { return failures->first.label; }

/* Whether they were all part of this group. */
static inline bool failures_echo(const Failures *failures, const Visit *group) {
    return failures->first.family == group->family && !failures->first_other.label;
}

/* Whether each was part of this group, or stands where its missing first rows should. */
bool isd_failures_belong_to(const Failures *failures, const Visit *group);

/* What lies around a loss. `before` is NULL at the start of a stream, and `after` at its end. */
typedef struct {
    const Visit *before, *after;
    uint64_t length;       /* of the data lost, if there is a group after it */
    size_t after_length;   /* that group's data */
    uint64_t input_offset; /* where the next stream begins, or the input ends */
} Surroundings;

insdel_loss isd_describe_loss(const Failures *failures, Surroundings around);

#endif
