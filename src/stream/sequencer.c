#include "stream/sequencer.h"

#include <math.h>

/* A forged offset must not buy unbounded zeros. */
#define FREE_ZEROS (UINT64_C(64) << 20)
#define ZEROS_PER_INPUT_BYTE 16

static void report_loss(Sequencer *sequencer, insdel_loss loss) {
    insdel_stream_report *report = &sequencer->stream->report;
    if (report->losses++ == 0)
        sequencer->first_loss = loss;
    report->bytes_lost += loss.length;
    if (sequencer->options.on_loss)
        sequencer->options.on_loss(sequencer->options.context, &loss);
}

/* A length of 0 means the rest of a stream. */
static void lose(Sequencer *sequencer, uint64_t length) {
    double damage = sequencer->cause == INSDEL_LOSS_DAMAGED ? sequencer->failed_damage : 0;
    report_loss(sequencer, (insdel_loss){sequencer->output_offset, length, length == 0,
                                         sequencer->cause, damage});
}

static insdel_status skip(Sequencer *sequencer, uint64_t length) {
    static const uint8_t zeros[65536];
    insdel_stream *stream = sequencer->stream;
    lose(sequencer, length);
    uint64_t allowed = FREE_ZEROS + ZEROS_PER_INPUT_BYTE * stream->report.bytes_in;
    if ((sequencer->output_offset += length) >> 63 ||
        (sequencer->options.keep_going && (sequencer->zeros_written += length) > allowed))
        return STREAM_FAIL(stream, INSDEL_DATA_LOST,
                           "a gap of %" PRIu64 " bytes is too long to fill: the limit is 64 MiB "
                           "plus 16 times the input read",
                           length);
    for (; sequencer->options.keep_going && length; length -= min_u64(length, sizeof zeros))
        TRY(isd_stream_write(stream, zeros, min_u64(length, sizeof zeros)));
    return INSDEL_OK;
}

static uint64_t next_offset(const Sequencer *sequencer) {
    return sequencer->in_stream ? sequencer->latest.offset + sequencer->latest.length : 0;
}

static insdel_status place(Sequencer *sequencer, const Sighting *seen, const Header *header,
                           const uint8_t *data) {
    insdel_stream *stream = sequencer->stream;
    if (header->offset > next_offset(sequencer))
        TRY(skip(sequencer, header->offset - next_offset(sequencer)));
    else if (sequencer->suspect && sequencer->suspect != seen->id)
        lose(sequencer, 0);
    else if (sequencer->cause == INSDEL_LOSS_FOREIGN) /* nothing of ours is gone, but theirs is */
        report_loss(sequencer,
                    (insdel_loss){sequencer->output_offset, .cause = INSDEL_LOSS_FOREIGN});
    if (header->offset == 0) {
        sequencer->opening_id = seen->id;
        sequencer->opening_frames = sequencer->opening_reached = header->frames;
    }
    sequencer->suspect = 0;
    sequencer->cause = INSDEL_LOSS_MISSING;
    sequencer->in_stream = !header->is_last;
    sequencer->latest = *header;
    sequencer->closing_frames = header->frames;
    sequencer->recent[sequencer->recent_count++ % RECENT_GROUPS] = seen->id;
    sequencer->output_offset += header->length;
    stream->report.groups++;
    if (stream->report.losses && !sequencer->options.keep_going)
        return INSDEL_OK;
    return isd_stream_write(stream, data, header->length);
}

static bool is_recent(const Sequencer *sequencer, GroupId id) {
    for (size_t i = 0; i < RECENT_GROUPS; i++)
        if (sequencer->recent[i] == id)
            return true;
    return false;
}

/* Two copies of a stream and a chunk sent twice differ only in how much comes again. We take over
 * three quarters of the opening group for a copy. */
static bool is_second_copy(const Sequencer *sequencer, const Sighting *seen) {
    return seen->id == sequencer->opening_id &&
           4 * minus_or_zero(sequencer->opening_reached, seen->first) >
               3 * sequencer->opening_frames;
}

static insdel_status deliver_between_streams(Sequencer *sequencer, const Sighting *seen,
                                             const Header *header, const uint8_t *data) {
    bool same_stream = sequencer->recent_count && header->stream == sequencer->latest.stream;
    bool restarts = header->offset == 0 && (!header->is_last || is_second_copy(sequencer, seen));
    if (same_stream && !restarts && (!sequencer->suspect || header->offset == 0))
        return INSDEL_OK;
    return place(sequencer, seen, header, data);
}

/* Streams that begin alike share a name. The chain shows where two were spliced, though not which
 * side is ours, so both groups at the join count as lost. */
static insdel_status deliver_in_stream(Sequencer *sequencer, const Sighting *seen,
                                       const Header *header, const uint8_t *data) {
    const Header *latest = &sequencer->latest;
    if (header->offset < next_offset(sequencer))
        return INSDEL_OK; /* a repeat, or too late */
    if (sequencer->holding)
        sequencer->cause = INSDEL_LOSS_FOREIGN;
    sequencer->holding = false;
    if (header->offset > next_offset(sequencer) || header->previous == latest->name)
        return place(sequencer, seen, header, data);
    sequencer->cause = INSDEL_LOSS_FOREIGN;
    report_loss(sequencer, (insdel_loss){sequencer->output_offset - latest->length, latest->length,
                                         .cause = INSDEL_LOSS_FOREIGN});
    return INSDEL_OK;
}

/* The held group starts the next stream, or carries on one whose start was lost. */
static insdel_status switch_to_held(Sequencer *sequencer) {
    lose(sequencer, 0);
    sequencer->in_stream = sequencer->holding = false;
    sequencer->cause = INSDEL_LOSS_MISSING;
    return place(sequencer, &sequencer->held_seen, &sequencer->held, sequencer->held_data.bytes);
}

insdel_status isd_sequencer_deliver(Sequencer *sequencer, const Sighting *seen,
                                    const Header *header, const uint8_t *data) {
    bool foreign = sequencer->in_stream && header->stream != sequencer->latest.stream;
    if (foreign && sequencer->holding &&
        (sequencer->held.offset == 0 || sequencer->held.stream == header->stream))
        TRY(switch_to_held(sequencer));
    if (!sequencer->in_stream)
        return deliver_between_streams(sequencer, seen, header, data);
    if (header->stream == sequencer->latest.stream)
        return deliver_in_stream(sequencer, seen, header, data);
    if (header->offset && is_recent(sequencer, seen->id))
        return INSDEL_OK; /* a chunk sent twice reaches back into the stream before */
    if (!make_room(&sequencer->held_data, header->length + 1))
        return STREAM_FAIL_MEMORY(sequencer->stream);
    memcpy(sequencer->held_data.bytes, data, header->length);
    sequencer->holding = true;
    sequencer->held = *header;
    sequencer->held_seen = *seen;
    return INSDEL_OK;
}

/* The share of bytes hit, if damage were spread evenly. */
static double damage_rate(const Sighting *seen, size_t frames) {
    double survival = (double)seen->received / (double)max_u64(frames, seen->received);
    return 1 - pow(survival, 1.0 / (double)id_frame_bytes(seen->id));
}

static void count_recovered(Sequencer *sequencer, const Sighting *seen, size_t frames) {
    insdel_stream_report *report = &sequencer->stream->report;
    size_t received = min_u64(seen->received, frames), data_frames = id_data_frames(seen->id);
    double margin = (double)(received - data_frames) / (double)(frames - data_frames);
    double bytes = (double)(frames * id_frame_bytes(seen->id));
    report->margin = report->frames && report->margin < margin ? report->margin : margin;
    report->frames += frames;
    report->frames_lost += frames - received;
    sequencer->damaged_bytes += bytes * damage_rate(seen, frames);
    sequencer->sent_bytes += bytes;
    report->damage = sequencer->damaged_bytes / sequencer->sent_bytes;
}

static void note_failure(Sequencer *sequencer, const Sighting *seen) {
    bool repeat = is_recent(sequencer, seen->id) &&
                  (sequencer->in_stream || !is_second_copy(sequencer, seen));
    if (repeat && seen->id == sequencer->recent[(sequencer->recent_count - 1) % RECENT_GROUPS])
        sequencer->suspect = 0; /* it lay inside this group, so it was only noise */
    if (repeat || seen->received < LEAST_FRAMES)
        return;
    if (!sequencer->in_stream && !sequencer->suspect)
        sequencer->suspect = seen->id;
    /* A group that is short of frames though few are missing from its span was cut, not damaged. */
    size_t span = seen->end - min_u64(seen->first, seen->last);
    if (span >= id_data_frames(seen->id) || 2 * seen->received < span) {
        double damage = damage_rate(seen, span);
        if (sequencer->cause != INSDEL_LOSS_DAMAGED || damage > sequencer->failed_damage)
            sequencer->failed_damage = damage;
        sequencer->cause = INSDEL_LOSS_DAMAGED;
    }
}

void isd_sequencer_close(Sequencer *sequencer, const Sighting *seen, bool delivered) {
    if (!delivered)
        note_failure(sequencer, seen);
    else if (sequencer->closing_frames > id_data_frames(seen->id))
        count_recovered(sequencer, seen, sequencer->closing_frames);
    sequencer->closing_frames = 0;
    if (seen->id == sequencer->opening_id && sequencer->latest.offset == 0 &&
        sequencer->latest.is_last)
        sequencer->opening_reached = seen->last + 1;
}

insdel_status isd_sequencer_finish(Sequencer *sequencer) {
    if (sequencer->holding && sequencer->held.offset == 0)
        TRY(switch_to_held(sequencer));
    if (sequencer->holding)
        sequencer->cause = INSDEL_LOSS_FOREIGN;
    if (sequencer->in_stream || sequencer->suspect || sequencer->recent_count == 0)
        lose(sequencer, 0);
    uint64_t losses = sequencer->stream->report.losses;
    if (losses == 0)
        return INSDEL_OK;
    return STREAM_FAIL(sequencer->stream, INSDEL_DATA_LOST,
                       "%" PRIu64 " %s could not be recovered, starting at byte %" PRIu64, losses,
                       losses == 1 ? "range" : "ranges", sequencer->first_loss.offset);
}
