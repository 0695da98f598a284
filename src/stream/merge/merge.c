/* Recovers one stream from copies and pieces of it. Each label's rows are pooled from all the
 * input, one label at a time, and the verified groups wait in a spool until all have been tried. */
#include "stream/merge/catalogue.h"
#include "stream/output.h"
#include "stream/receiver.h"
#include "stream/statistics.h"

/* Waiting for a whole stream, tries may read this much, and this many times the input. */
#define FREE_TRY_BYTES ((uint64_t)64 << 20)
#define TRY_BYTES_PER_BYTE 16
#define COST_OF_A_TRY ((uint64_t)4 << 10)
#define SPARE_ROWS 8 /* that a repair may find beyond those seen */
#define PIECE ((size_t)16 << 10)

typedef struct {
    Header header;
    uint64_t spooled_at;
} Verified;

typedef struct {
    Catalogue catalogue;
    Output output;
    Statistics statistics;
    Spool data;
    KeySet offsets; /* of the verified groups, which it numbers */
    Verified *groups;
    size_t capacity;
    uint64_t stream; /* its name, once there is a group */
    uint64_t length; /* UINT64_MAX until its last group is verified */
    uint64_t bytes_tried;
    size_t unsettled; /* the entries before this are verified */
    bool has_damaged_group;
} Merger;

static insdel_status refuse_two_streams(Merger *merger) {
    return STREAM_FAIL(merger->output.stream, INSDEL_BAD_ARGUMENT,
                       "the input holds two different streams, so there is no one stream to merge");
}

static insdel_status keep_group(Merger *merger, const Gathering *gathering) {
    const Header *header = &gathering->group.header;
    const size_t count = merger->offsets.count;
    if (!RESERVE(merger->groups, merger->capacity, count + 1))
        return INSDEL_NO_MEMORY;
    const uint32_t number = isd_key_set_add(&merger->offsets, &header->offset);
    if (number == KEY_ABSENT)
        return INSDEL_NO_MEMORY;
    if (count && (header->stream != merger->stream ||
                  (number < count && merger->groups[number].header.name != header->name)))
        return refuse_two_streams(merger);
    if (number < count)
        return INSDEL_OK;
    merger->stream = header->stream;
    merger->groups[number] = (Verified){*header, merger->data.size};
    if (header->is_last)
        merger->length = header->offset + header->length;
    count_group(&merger->statistics, &merger->output.stream->report, &gathering->seen,
                gathering->group.health);
    return isd_spool_append(&merger->data, gathering->group.data, header->length);
}

static insdel_status try_entry(Merger *merger, Entry *entry) {
    const Gathering *gathering;
    const insdel_status status =
        isd_catalogue_repair(&gathering, &merger->catalogue, entry, entry->latest);
    merger->bytes_tried += entry->bytes + COST_OF_A_TRY;
    entry->rows_tried = status == INSDEL_OK ? UINT64_MAX : entry->rows;
    if (status != INSDEL_DATA_LOST)
        return status == INSDEL_OK ? keep_group(merger, gathering) : status;
    merger->has_damaged_group |= gathering->enough;
    return INSDEL_OK;
}

/* Tries each label that has grown since its last try, while fewer bytes than `budget` are tried. */
static insdel_status try_entries(Merger *merger, uint64_t budget) {
    Entry *entries = merger->catalogue.entries;
    const size_t count = merger->catalogue.labels.count;
    for (size_t i = merger->unsettled; i < count && merger->bytes_tried < budget; i++)
        if (entries[i].rows > entries[i].rows_tried &&
            entries[i].rows + SPARE_ROWS >= entries[i].needed)
            TRY(try_entry(merger, &entries[i]));
    while (merger->unsettled < count && entries[merger->unsettled].rows_tried == UINT64_MAX)
        merger->unsettled++;
    return INSDEL_OK;
}

/* Two groups of a long stream can share a label, and pooling then loses one or both. */
static insdel_status try_stretches_apart(Merger *merger, const Entry *entry) {
    for (InputRange stretch = entry->latest;;) {
        const Gathering *gathering;
        const insdel_status status = isd_catalogue_repair(
            &gathering, &merger->catalogue, entry, (InputRange){stretch.begin, stretch.end, 0});
        if (status != INSDEL_DATA_LOST)
            TRY(status == INSDEL_OK ? keep_group(merger, gathering) : status);
        if (!stretch.before)
            return INSDEL_OK;
        TRY(isd_catalogue_step_back(&stretch, &merger->catalogue));
    }
}

static bool is_whole(const Merger *merger) { return merger->data.size >= merger->length; }

/* ---- Writing ---- */

static int by_offset(const void *a, const void *b) {
    const uint64_t x = ((const Verified *)a)->header.offset,
                   y = ((const Verified *)b)->header.offset;
    return (x > y) - (x < y);
}

/* Streams that share their first group share a name, and differ only here. */
static bool is_one_chain(const Verified *groups, size_t count) {
    for (size_t i = 1; i < count; i++) {
        const Header *before = &groups[i - 1].header, *header = &groups[i].header;
        const uint64_t end = before->offset + before->length;
        if (before->is_last || header->offset < end ||
            (header->offset == end && header->previous != before->name))
            return false;
    }
    return true;
}

static insdel_status lose(Merger *merger, uint64_t length) {
    const insdel_loss loss = {.length = length,
                              .open_ended = length == 0,
                              .cause = merger->has_damaged_group ? INSDEL_LOSS_DAMAGED
                                                                 : INSDEL_LOSS_MISSING};
    return isd_output_loss(&merger->output, loss, merger->catalogue.input.size);
}

static insdel_status write_group(Merger *merger, const Verified *group) {
    uint8_t piece[PIECE];
    if (group->header.offset > merger->output.offset)
        TRY(lose(merger, group->header.offset - merger->output.offset));
    for (size_t at = 0; at < group->header.length; at += PIECE) {
        const size_t count = min_u64(PIECE, group->header.length - at);
        TRY(isd_spool_read(piece, &merger->data, group->spooled_at + at, count));
        TRY(isd_output_data(&merger->output, piece, count));
    }
    merger->output.stream->report.groups++;
    merger->output.stream->report.streams += group->header.is_last;
    return INSDEL_OK;
}

static insdel_status write_stream(Merger *merger) {
    const size_t count = merger->offsets.count;
    if (count)
        qsort(merger->groups, count, sizeof *merger->groups, by_offset);
    if (!is_one_chain(merger->groups, count))
        return refuse_two_streams(merger);
    for (size_t i = 0; i < count; i++)
        TRY(write_group(merger, &merger->groups[i]));
    return merger->length == UINT64_MAX ? lose(merger, 0) : INSDEL_OK;
}

/* ---- The receiver ---- */

static bool is_written(const Merger *merger) { return merger->output.stream->report.streams; }

static bool init(void *self, insdel_stream *stream, const insdel_recover_options *options) {
    Merger *merger = self;
    *merger = (Merger){.output = {.stream = stream, .options = *options},
                       .data.stream = stream,
                       .offsets.width = 1,
                       .length = UINT64_MAX};
    return isd_catalogue_init(&merger->catalogue, stream);
}

static insdel_status scan(void *self, bool finishing) {
    return isd_catalogue_scan(&((Merger *)self)->catalogue, finishing);
}

/* Only with `once` is anything due before the input ends. */
static insdel_status flush(void *self) {
    Merger *merger = self;
    if (!merger->output.options.once || is_written(merger))
        return INSDEL_OK;
    TRY(try_entries(merger, FREE_TRY_BYTES + TRY_BYTES_PER_BYTE * merger->catalogue.input.size));
    return is_whole(merger) ? write_stream(merger) : INSDEL_OK;
}

static insdel_status take(void *self, const uint8_t *bytes, size_t size) {
    return isd_catalogue_take(&((Merger *)self)->catalogue, bytes, size);
}

static const Window *window(const void *self) {
    return &((const Merger *)self)->catalogue.scanner.window;
}

static insdel_status finish(void *self) {
    Merger *merger = self;
    if (!is_written(merger)) {
        TRY(try_entries(merger, UINT64_MAX));
        for (size_t i = 0; i < merger->catalogue.labels.count && !is_whole(merger); i++)
            if (merger->catalogue.entries[i].latest.before)
                TRY(try_stretches_apart(merger, &merger->catalogue.entries[i]));
        TRY(write_stream(merger));
    }
    return isd_output_finish(&merger->output);
}

static void clear(void *self) {
    Merger *merger = self;
    isd_catalogue_clear(&merger->catalogue);
    isd_spool_clear(&merger->data);
    isd_key_set_clear(&merger->offsets);
    free(merger->groups);
}

const Receiver isd_merging_receiver = {sizeof(Merger), init,  take,   scan,
                                       window,         flush, finish, clear};
