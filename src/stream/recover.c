/* Joins the parts: the scanner gathers groups, workers repair them, the sequencer writes them. */
#include "stream/scanner.h"
#include "stream/sequencer.h"

/* Groups that were interrupted before they had enough frames, in case they go on. */
#define PARKED_GROUPS 2

/* So much input with no frame in it is refused without waiting for its end. */
#define NOISE_LIMIT (UINT64_C(16) << 20)

typedef struct {
    insdel_stream stream;
    Sequencer sequencer;
    Group parked[PARKED_GROUPS];
    size_t parkings;
    Repair repair;
    Scanner scanner;
} Recoverer;

typedef struct {
    Sighting seen;
    bool needs_repair;
    insdel_status status;
    Group group;
    Repair repair;
} Slot;

static void repair_slot(void *argument) {
    Slot *slot = argument;
    if (slot->needs_repair)
        slot->status = isd_repair(&slot->repair, &slot->group);
}

static insdel_status deliver(Recoverer *recoverer, const Sighting *seen, const Repair *repair,
                             insdel_status repaired) {
    if (repaired == INSDEL_NO_MEMORY)
        return STREAM_FAIL_MEMORY(&recoverer->stream);
    if (repaired != INSDEL_OK)
        return INSDEL_OK;
    return isd_sequencer_deliver(&recoverer->sequencer, seen, &repair->header,
                                 repair->rows.bytes + HEADER_BYTES);
}

static insdel_status retire_slot(void *context, void *argument) {
    Recoverer *recoverer = context;
    const Slot *slot = argument;
    TRY(deliver(recoverer, &slot->seen, &slot->repair, slot->status));
    isd_sequencer_close(&recoverer->sequencer, &slot->seen, slot->status == INSDEL_OK);
    return INSDEL_OK;
}

static void clear_slot(void *argument) {
    Slot *slot = argument;
    isd_group_clear(&slot->group);
    isd_repair_clear(&slot->repair);
}

/* Repairs the scanner's group on this thread and leaves it open. The pipeline must be idle. */
static insdel_status deliver_now(Recoverer *recoverer) {
    Group *group = &recoverer->scanner.group;
    if (group->delivered || group->tried == group->seen.received)
        return INSDEL_OK;
    insdel_status repaired = isd_repair(&recoverer->repair, group);
    group->tried = group->seen.received;
    group->delivered = repaired == INSDEL_OK;
    return deliver(recoverer, &group->seen, &recoverer->repair, repaired);
}

static void swap_groups(Group *a, Group *b) {
    Group held = *a;
    *a = *b;
    *b = held;
}

/* Leaves the scanner's group as it is, unless it can be repaired. */
static insdel_status close_group(Recoverer *recoverer) {
    Group *group = &recoverer->scanner.group;
    if (!group->seen.id)
        return INSDEL_OK;
    /* A group with all its data costs less to check here than to move to another core. */
    if (pipeline_is_idle(&recoverer->stream.pipeline) && group_has_data(group))
        TRY(deliver_now(recoverer));
    if (group->delivered) {
        isd_sequencer_close(&recoverer->sequencer, &group->seen, true);
        return INSDEL_OK;
    }
    Slot *slot = isd_pipeline_slot(&recoverer->stream.pipeline);
    slot->repair.erasure.kernel = recoverer->stream.kernel;
    slot->seen = group->seen;
    slot->needs_repair = group_has_enough(group);
    slot->status = INSDEL_DATA_LOST;
    if (slot->needs_repair)
        swap_groups(group, &slot->group);
    return isd_pipeline_submit(&recoverer->stream.pipeline);
}

static insdel_status switch_group(void *context, GroupId id) {
    Recoverer *recoverer = context;
    Group *group = &recoverer->scanner.group;
    bool parks = group->seen.id && !group_has_enough(group);
    TRY(close_group(recoverer));
    if (id_version(id) != STREAM_VERSION) {
        TRY(pipeline_drain(&recoverer->stream.pipeline));
        return STREAM_FAIL(&recoverer->stream, INSDEL_UNSUPPORTED,
                           "the stream has format %u, which needs a later version of insdel",
                           id_version(id));
    }
    for (Group *parked = recoverer->parked; parked < recoverer->parked + PARKED_GROUPS; parked++)
        if (parked->seen.id == id) {
            swap_groups(group, parked);
            parked->seen.id = parks ? parked->seen.id : 0;
            return INSDEL_OK;
        }
    if (parks)
        swap_groups(group, &recoverer->parked[recoverer->parkings++ % PARKED_GROUPS]);
    return isd_group_open(group, id) ? INSDEL_OK : STREAM_FAIL_MEMORY(&recoverer->stream);
}

static insdel_status refuse(Recoverer *recoverer) {
    uint64_t bytes = recoverer->stream.report.bytes_in;
    if (bytes == 0)
        return STREAM_FAIL(&recoverer->stream, INSDEL_NOT_A_STREAM,
                           "not a protected stream: the input is empty");
    return STREAM_FAIL(
        &recoverer->stream, INSDEL_NOT_A_STREAM,
        "not a protected stream, or damaged beyond recognition: no frames in %" PRIu64 " bytes",
        bytes);
}

static insdel_status push(insdel_stream *stream, const uint8_t *bytes, size_t size) {
    Recoverer *recoverer = (Recoverer *)stream;
    Scanner *scanner = &recoverer->scanner;
    while (size) {
        size_t taken = isd_scanner_take(scanner, bytes, size);
        stream->report.bytes_in += taken;
        bytes += taken;
        size -= taken;
        if (size)
            TRY(isd_scan(scanner, false));
        if (!scanner->group.seen.id && scanner->hunted > NOISE_LIMIT &&
            !recoverer->sequencer.options.keep_going)
            return refuse(recoverer);
    }
    return INSDEL_OK;
}

static insdel_status flush(insdel_stream *stream, bool finishing) {
    Recoverer *recoverer = (Recoverer *)stream;
    TRY(isd_scan(&recoverer->scanner, true));
    stream->report.bytes_skipped = skipped_before(&recoverer->scanner, recoverer->scanner.end);
    if (finishing && !recoverer->scanner.group.seen.id)
        return refuse(recoverer);
    if (finishing)
        TRY(close_group(recoverer));
    TRY(pipeline_drain(&stream->pipeline));
    return finishing ? isd_sequencer_finish(&recoverer->sequencer) : deliver_now(recoverer);
}

static void clear(insdel_stream *stream) {
    Recoverer *recoverer = (Recoverer *)stream;
    isd_group_clear(&recoverer->scanner.group);
    for (size_t i = 0; i < PARKED_GROUPS; i++)
        isd_group_clear(&recoverer->parked[i]);
    isd_repair_clear(&recoverer->repair);
    free(recoverer->sequencer.held_data.bytes);
}

insdel_status insdel_recover_new(insdel_stream **stream, const insdel_recover_options *options,
                                 insdel_write_fn write, void *context, insdel_error *error) {
    static const StreamKind kind = {sizeof(Recoverer),
                                    {repair_slot, retire_slot, clear_slot, sizeof(Slot)},
                                    push,
                                    flush,
                                    clear};
    insdel_recover_options given = options ? *options : (insdel_recover_options){0};
    TRY(isd_stream_new(stream, &kind, given.threads, write, context, error));
    Recoverer *recoverer = (Recoverer *)*stream;
    recoverer->sequencer =
        (Sequencer){.stream = *stream, .options = given, .cause = INSDEL_LOSS_MISSING};
    recoverer->scanner.kernel = recoverer->repair.erasure.kernel = recoverer->stream.kernel;
    recoverer->scanner.plan = isd_tag_plan();
    recoverer->scanner.switch_group = switch_group;
    recoverer->scanner.context = recoverer;
    return INSDEL_OK;
}
