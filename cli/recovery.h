/* What recover tells its user. */
#ifndef INSDEL_CLI_RECOVERY_H
#define INSDEL_CLI_RECOVERY_H

#include "cli.h"

/* ---- losses.c ---- */

/* Start from zeros. */
typedef struct {
    uint64_t count, longest_hole;
    double worst_damage;
    bool cut_off, foreign;
} Losses;

void note_loss(void *losses, const insdel_loss *loss); /* an on_loss, which also says it */
void advise(const Losses *losses);

/* ---- closing_line.c ---- */

void say_closing_line(const char *verb, const insdel_stream_report *report);

#endif
