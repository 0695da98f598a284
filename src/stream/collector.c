#include "stream/collector.h"

#define MEMORY_BUDGET ((size_t)150 << 20)
/* Memory that a gathering may keep beyond what its label needs. */
#define SPARE_MEMORY ((size_t)4 << 20)

typedef struct {
    Kept *kept;
    Visit seen;
    ArrivalKind kind; /* unless the repair succeeds */
    bool needs_repair;
    size_t first_checkpoint;
    insdel_status repaired;
} Slot;

static void repair_slot(void *argument) {
    Slot *slot = argument;
    if (slot->needs_repair)
        slot->repaired = slot->kept->format->repair(slot->kept->gathering, slot->first_checkpoint,
                                                    TRY_EVERYTHING);
}

static Arrival verified(Visit seen, const Gathering *gathering) {
    seen.sent = gathering->group.health.rows;
    return (Arrival){ARRIVAL_VERIFIED, seen, gathering->group};
}

static insdel_status retire_slot(void *context, void *argument) {
    Collector *collector = context;
    Slot *slot = argument;
    if (slot->repaired != INSDEL_OK && slot->repaired != INSDEL_DATA_LOST)
        return slot->repaired;
    Arrival arrival = {slot->kind, slot->seen, {{0}, NULL, {0}}};
    if (slot->repaired == INSDEL_OK) {
        slot->kept->state = PASS_VERIFIED;
        arrival = verified(slot->seen, slot->kept->gathering);
    }
    return isd_sequencer_take(collector->sequencer, arrival);
}

bool isd_collector_init(Collector *collector, const Kernel *kernel, Sequencer *sequencer,
                        uint32_t threads) {
    static const Stages stages = {repair_slot, retire_slot, NULL, sizeof(Slot)};
    collector->kernel = kernel;
    collector->sequencer = sequencer;
    return isd_pipeline_init(&collector->pipeline, &stages, collector, threads, SIZE_MAX);
}

/* Tries grow rarer as they fail, so that all of them cost a few times one. */
static size_t next_try(const Visit *seen) {
    size_t missing = minus_or_zero(seen->sent, seen->received);
    return seen->received + 1 + (missing ? missing / 4 : seen->received / 8);
}

static insdel_status end_visit(void *context) {
    Collector *collector = context;
    Kept *kept = collector->current;
    const Gathering *gathering = kept->gathering;
    collector->current = NULL;
    if (gathering->visit_rows == 0)
        return INSDEL_OK;
    Slot *slot = isd_pipeline_slot(&collector->pipeline);
    *slot = (Slot){
        .kept = kept,
        .seen = gathering->seen,
        .kind = kept->state == PASS_VERIFIED ? ARRIVAL_VERIFIED_BEFORE : ARRIVAL_FAILED,
        .needs_repair = kept->state == PASS_UNVERIFIED && gathering->enough &&
                        (gathering->seen.received >= kept->retry_at ||
                         gathering->checkpoints > kept->checkpoints_tried),
        .first_checkpoint = kept->checkpoints_tried,
        .repaired = INSDEL_DATA_LOST,
    };
    if (slot->needs_repair) {
        kept->checkpoints_tried = gathering->checkpoints;
        kept->retry_at = next_try(&gathering->seen);
    }
    if (pipeline_is_idle(&collector->pipeline) && (gathering->is_quick || !slot->needs_repair)) {
        repair_slot(slot);
        return retire_slot(collector, slot);
    }
    kept->busy_until = pipeline_submitted(&collector->pipeline) + 1;
    return isd_pipeline_submit(&collector->pipeline);
}

static void release(Kept *kept) {
    free_gathering(kept->format, kept->gathering);
    *kept = (Kept){0};
}

/* Lowest first: a pass that is past its deadline, then an empty place, then the least gathered. */
static uint64_t worth(const Kept *kept, uint64_t now) {
    if (!kept->format)
        return 1;
    const Visit *seen = &kept->gathering->seen;
    return now > visit_deadline(seen) ? 0 : 2 + seen->received * seen->row_bytes;
}

/* With a place to spare, only places in use are considered. */
static Kept *least_worth(Collector *collector, uint64_t now, const Kept *spared) {
    Kept *least = NULL;
    for (Kept *kept = collector->kept; kept < collector->kept + KEPT_GATHERINGS; kept++)
        if (kept != spared && (kept->format || !spared) &&
            (!least || worth(kept, now) < worth(least, now) ||
             (worth(kept, now) == worth(least, now) && kept->format &&
              kept->gathering->seen.pass < least->gathering->seen.pass)))
            least = kept;
    return least;
}

static insdel_status keep_within_budget(Collector *collector, uint64_t now, const Kept *spared) {
    for (;;) {
        size_t total = 0;
        for (size_t i = 0; i < KEPT_GATHERINGS; i++)
            total += collector->kept[i].footprint;
        Kept *least = total > MEMORY_BUDGET ? least_worth(collector, now, spared) : NULL;
        if (!least)
            return INSDEL_OK;
        TRY(isd_pipeline_retire(&collector->pipeline, least->busy_until));
        release(least);
    }
}

static insdel_status open_pass(Collector *collector, Kept *kept, const Find *find) {
    const size_t footprint = find->format->footprint(find->label);
    Visit before = {.reached = SIZE_MAX, .covered = SIZE_MAX};
    if (kept->gathering && kept->gathering->seen.label == find->label)
        before = kept->gathering->seen;
    const bool is_reused =
        kept->format == find->format && kept->footprint <= footprint + SPARE_MEMORY;
    if (!is_reused)
        release(kept);
    *kept = (Kept){find->format, kept->gathering, .footprint = max_u64(kept->footprint, footprint)};
    TRY(keep_within_budget(collector, find->offset, kept));
    if (!is_reused)
        kept->gathering = new_gathering(find->format, collector->kernel);
    if (!kept->gathering || !find->format->open(kept->gathering, find->label))
        return INSDEL_NO_MEMORY;
    Visit *seen = &kept->gathering->seen;
    seen->pass = ++collector->passes;
    seen->reached_before = before.reached;
    seen->covered_before = before.covered;
    return INSDEL_OK;
}

static insdel_status begin_visit(void *context, Gathering **gathering, const Find *find,
                                 VisitKind kind) {
    Collector *collector = context;
    Kept *kept = NULL;
    for (size_t i = 0; i < KEPT_GATHERINGS; i++)
        if (collector->kept[i].format && collector->kept[i].gathering->seen.label == find->label)
            kept = &collector->kept[i];
    bool carries_on = kept && kind == VISIT_CARRIES_ON;
    kept = kept ? kept : least_worth(collector, find->offset, NULL);
    TRY(isd_pipeline_retire(&collector->pipeline, kept->busy_until));
    if (!carries_on)
        TRY(open_pass(collector, kept, find));
    collector->current = kept;
    collector->checkpoints_previewed = kept->checkpoints_tried;
    collector->preview = PREVIEW_UNVERIFIED;
    *gathering = kept->gathering;
    return INSDEL_OK;
}

Keeper isd_collector_keeper(Collector *collector) {
    return (Keeper){begin_visit, end_visit, collector};
}

/* Only checkpoints are tried here, and the end of the visit tries them too. So a flush can make a
 * group come out sooner, but cannot change whether it does. */
insdel_status isd_collector_flush(Collector *collector) {
    TRY(pipeline_drain(&collector->pipeline));
    const Kept *kept = collector->current;
    if (!kept || kept->state == PASS_VERIFIED)
        return INSDEL_OK;
    Gathering *gathering = kept->gathering;
    if (collector->preview == PREVIEW_UNVERIFIED &&
        gathering->checkpoints > collector->checkpoints_previewed) {
        insdel_status repaired =
            kept->format->repair(gathering, collector->checkpoints_previewed, TRY_CHECKPOINTS);
        collector->checkpoints_previewed = gathering->checkpoints;
        if (repaired == INSDEL_NO_MEMORY)
            return repaired;
        collector->preview = repaired == INSDEL_OK ? PREVIEW_VERIFIED : PREVIEW_UNVERIFIED;
    }
    if (collector->preview == PREVIEW_UNVERIFIED)
        return INSDEL_OK;
    return isd_sequencer_preview(collector->sequencer, verified(gathering->seen, gathering));
}

void isd_collector_clear(Collector *collector) {
    isd_pipeline_clear(&collector->pipeline);
    for (size_t i = 0; i < KEPT_GATHERINGS; i++)
        release(&collector->kept[i]);
}
