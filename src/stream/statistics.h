/* Adds up how the recovered groups had fared, for the report. */
#ifndef INSDEL_STATISTICS_H
#define INSDEL_STATISTICS_H

#include "stream/visit.h"

typedef struct {
    double damaged_bytes, sent_bytes;
} Statistics;

static inline void count_group(Statistics *statistics, insdel_stream_report *report,
                               const Visit *seen, Health health) {
    double bytes = (double)(health.rows * seen->row_bytes);
    if (report->frames == 0 || health.margin < report->margin)
        report->margin = health.margin;
    report->frames += health.rows;
    report->frames_lost += health.rows_lost;
    statistics->damaged_bytes += bytes * health.damage;
    statistics->sent_bytes += bytes;
    report->damage = statistics->damaged_bytes / statistics->sent_bytes;
}

#endif
