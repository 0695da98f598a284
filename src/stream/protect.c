/* Cuts the input into groups, and turns each into frames. */
#include "erasure/erasure.h"
#include "stream/frames/planner.h"
#include "stream/stream.h"

#define DEFAULT_LOSS 0.01
#define LEAST_LOSS 1e-5
#define MOST_LOSS 0.2

/* A group's data, after room for its header. */
typedef struct {
    Room rows;
    size_t length;
} Pending;

typedef struct {
    insdel_stream stream;
    Planner planner;
    /* A full group waits until the next is full too, so that the last two can be balanced. */
    Pending waiting, filling;
    Header next;
    uint64_t sequence;
} Protector;

typedef struct {
    GroupId id;
    size_t frames;
    Room rows, wire;
    Erasure erasure;
    bool encoded;
} Slot;

static void encode_group(void *argument) {
    Slot *slot = argument;
    size_t width = id_width(slot->id), data_frames = id_data_frames(slot->id);
    slot->encoded = make_room(&slot->wire, slot->frames * id_frame_bytes(slot->id)) &&
                    isd_erasure_prepare(&slot->erasure, memset(slot->wire.bytes, 0xFF, data_frames),
                                        data_frames, slot->frames, width);
    if (!slot->encoded)
        return;
    isd_erasure_fill(&slot->erasure, slot->rows.bytes, data_frames, data_frames, slot->frames);
    slot->erasure.kernel->scramble(slot->rows.bytes, slot->rows.bytes, slot->frames * width,
                                   slot->id);
    isd_write_frames(slot->wire.bytes, slot->erasure.kernel, slot->id, slot->rows.bytes,
                     slot->frames);
}

static insdel_status write_group(void *context, void *argument) {
    insdel_stream *stream = context;
    const Slot *slot = argument;
    if (!slot->encoded)
        return STREAM_FAIL_MEMORY(stream);
    stream->report.groups++;
    return isd_stream_write(stream, slot->wire.bytes, slot->frames * id_frame_bytes(slot->id));
}

static void clear_slot(void *argument) {
    Slot *slot = argument;
    free(slot->rows.bytes);
    free(slot->wire.bytes);
    isd_erasure_clear(&slot->erasure);
}

/* No group takes more bytes on the wire than a full one, whatever its width. */
static insdel_status open_pending(Protector *protector, Pending *pending) {
    size_t frame_bytes = isd_widths[protector->planner.choice] + TAG_BYTES;
    if (!make_room(&pending->rows, MAX_FRAMES * frame_bytes + KERNEL_BLOCK * MAX_WIDTH))
        return STREAM_FAIL_MEMORY(&protector->stream);
    return INSDEL_OK;
}

static uint8_t *data_of(const Pending *pending) { return pending->rows.bytes + HEADER_BYTES; }

static insdel_status submit(Protector *protector, Pending *pending, bool is_last) {
    TRY(open_pending(protector, pending));
    Shape shape = isd_plan_group(&protector->planner, pending->length);
    memset(data_of(pending) + pending->length, 0, shape.width);
    Header *header = &protector->next;
    header->is_last = is_last;
    header->frames = shape.frames;
    header->length = pending->length;
    isd_seal_group(pending->rows.bytes, header);

    Slot *slot = isd_pipeline_slot(&protector->stream.pipeline);
    slot->id =
        group_id((uint16_t)header->name, protector->sequence++, shape.data_frames, shape.width);
    slot->frames = shape.frames;
    slot->erasure.kernel = protector->stream.kernel;
    Room used = slot->rows;
    slot->rows = pending->rows;
    *pending = (Pending){used, 0};

    header->offset += header->length;
    header->previous = header->name;
    return isd_pipeline_submit(&protector->stream.pipeline);
}

static insdel_status push(insdel_stream *stream, const uint8_t *bytes, size_t size) {
    Protector *protector = (Protector *)stream;
    Pending *filling = &protector->filling;
    while (size) {
        if (filling->length == protector->planner.capacity) {
            if (protector->waiting.length)
                TRY(submit(protector, &protector->waiting, false));
            Pending full = *filling;
            *filling = protector->waiting;
            protector->waiting = full;
        }
        TRY(open_pending(protector, filling));
        size_t count = min_u64(size, protector->planner.capacity - filling->length);
        memcpy(data_of(filling) + filling->length, bytes, count);
        filling->length += count;
        stream->report.bytes_in += count;
        bytes += count;
        size -= count;
    }
    return INSDEL_OK;
}

static insdel_status flush(insdel_stream *stream, bool finishing) {
    Protector *protector = (Protector *)stream;
    Pending *waiting = &protector->waiting, *filling = &protector->filling;
    if (waiting->length) {
        size_t moved = (waiting->length - filling->length) / 2;
        waiting->length -= moved;
        memmove(data_of(filling) + moved, data_of(filling), filling->length);
        memcpy(data_of(filling), data_of(waiting) + waiting->length, moved);
        filling->length += moved;
        TRY(submit(protector, waiting, false));
    }
    if (filling->length || finishing)
        TRY(submit(protector, filling, finishing));
    return pipeline_drain(&stream->pipeline);
}

static void clear(insdel_stream *stream) {
    Protector *protector = (Protector *)stream;
    free(protector->waiting.rows.bytes);
    free(protector->filling.rows.bytes);
}

insdel_status insdel_protect_new(insdel_stream **stream, const insdel_protect_options *options,
                                 insdel_write_fn write, void *context, insdel_error *error) {
    static const StreamKind kind = {sizeof(Protector),
                                    {encode_group, write_group, clear_slot, sizeof(Slot)},
                                    push,
                                    flush,
                                    clear};
    double loss = options && options->loss != 0 ? options->loss : DEFAULT_LOSS;
    if (stream)
        *stream = NULL;
    if (!(loss >= LEAST_LOSS * (1 - 1e-9) && loss <= MOST_LOSS * (1 + 1e-9)))
        return FAIL(error, INSDEL_BAD_ARGUMENT, "the loss must be from 0.001%% to 20%%, not %g%%",
                    100 * loss);
    TRY(isd_stream_new(stream, &kind, options ? options->threads : 0, write, context, error));
    ((Protector *)*stream)->planner = isd_planner(loss);
    return INSDEL_OK;
}
