#include "stream/merge/catalogue.h"

/* A visit's rows are told by sure markers, so a few more rows may lie on either side. */
#define MARGIN_ROWS 8
#define PIECE ((size_t)16 << 10)

static void release(Holder *holder) {
    free_gathering(holder->format, holder->gathering);
    *holder = (Holder){0};
}

static insdel_status hold(Holder *holder, const Kernel *kernel, const Format *format, Label label,
                          Passes passes) {
    if (holder->format != format)
        release(holder);
    holder->format = format;
    if (!holder->gathering && !(holder->gathering = new_gathering(format, kernel)))
        return INSDEL_NO_MEMORY;
    holder->gathering->passes = passes;
    return format->open(holder->gathering, label) ? INSDEL_OK : INSDEL_NO_MEMORY;
}

/* ---- Listing the visits ---- */

static insdel_status entry_for(Entry **entry, Catalogue *catalogue, const Format *format,
                               const Visit *seen) {
    const size_t count = catalogue->labels.count;
    if (count == MOST_LABELS && key_set_find(&catalogue->labels, &seen->label) == KEY_ABSENT)
        return STREAM_FAIL(catalogue->input.stream, INSDEL_TOO_LARGE,
                           "at most %zu groups can be merged", MOST_LABELS);
    if (!RESERVE(catalogue->entries, catalogue->capacity, count + 1))
        return INSDEL_NO_MEMORY;
    const uint32_t number = isd_key_set_add(&catalogue->labels, &seen->label);
    if (number == KEY_ABSENT)
        return INSDEL_NO_MEMORY;
    *entry = &catalogue->entries[number];
    if (number == count)
        **entry = (Entry){.format = format, .label = seen->label, .needed = seen->needed};
    return INSDEL_OK;
}

/* Notes the followed visit as far as it has got. */
static insdel_status note_visit(void *context) {
    Catalogue *catalogue = context;
    const Visit *seen = &catalogue->followed.gathering->seen;
    const uint64_t rows = max_u64(seen->covered, seen->received),
                   margin = MARGIN_ROWS * seen->row_bytes;
    if (seen->covered == 0)
        return INSDEL_OK;
    Entry *entry;
    TRY(entry_for(&entry, catalogue, catalogue->followed.format, seen));
    InputRange *latest = &entry->latest;
    const uint64_t begin = minus_or_zero(seen->begin, margin);
    if (entry->bytes == 0) {
        *latest = (InputRange){begin, begin, 0};
    } else if (begin > latest->end) {
        TRY(isd_spool_append(&catalogue->stretches, latest, sizeof *latest));
        *latest = (InputRange){begin, begin, catalogue->stretches.size};
    }
    entry->bytes += minus_or_zero(seen->end + margin, latest->end);
    latest->end = max_u64(latest->end, seen->end + margin);
    entry->rows += rows - catalogue->rows_noted;
    catalogue->rows_noted = rows;
    return INSDEL_OK;
}

static insdel_status begin_listing(void *context, Gathering **gathering, const Find *find,
                                   VisitKind kind) {
    Catalogue *catalogue = context;
    (void)kind;
    catalogue->rows_noted = 0;
    TRY(hold(&catalogue->followed, catalogue->input.stream->kernel, find->format, find->label,
             PASSES_APART));
    *gathering = catalogue->followed.gathering;
    return INSDEL_OK;
}

bool isd_catalogue_init(Catalogue *catalogue, insdel_stream *stream) {
    *catalogue = (Catalogue){.input.stream = stream, .stretches.stream = stream, .labels.width = 1};
    return isd_scanner_init(&catalogue->scanner, stream->kernel,
                            (Keeper){begin_listing, note_visit, catalogue});
}

insdel_status isd_catalogue_take(Catalogue *catalogue, const uint8_t *bytes, size_t size) {
    TRY(isd_spool_append(&catalogue->input, bytes, size));
    return isd_scanner_feed(&catalogue->scanner, bytes, size);
}

insdel_status isd_catalogue_scan(Catalogue *catalogue, bool finishing) {
    TRY((finishing ? isd_scanner_finish : isd_scan)(&catalogue->scanner));
    return catalogue->scanner.gathering ? note_visit(catalogue) : INSDEL_OK;
}

/* ---- Gathering a label again ---- */

static insdel_status begin_pooling(void *context, Gathering **gathering, const Find *find,
                                   VisitKind kind) {
    Catalogue *catalogue = context;
    (void)kind;
    const bool is_wanted = find->label == catalogue->wanted.gathering->seen.label;
    if (!is_wanted)
        TRY(hold(&catalogue->other, catalogue->input.stream->kernel, find->format, find->label,
                 PASSES_APART));
    *gathering = (is_wanted ? catalogue->wanted : catalogue->other).gathering;
    return INSDEL_OK;
}

static insdel_status end_pooling(void *context) {
    (void)context;
    return INSDEL_OK;
}

insdel_status isd_catalogue_step_back(InputRange *stretch, const Catalogue *catalogue) {
    return isd_spool_read(stretch, &catalogue->stretches, stretch->before - sizeof *stretch,
                          sizeof *stretch);
}

static insdel_status replay(Scanner *scanner, const Catalogue *catalogue, InputRange stretch) {
    uint8_t piece[PIECE];
    for (;;) {
        const uint64_t end = min_u64(stretch.end, catalogue->input.size);
        for (uint64_t at = stretch.begin; at < end; at += PIECE) {
            const size_t count = min_u64(PIECE, end - at);
            TRY(isd_spool_read(piece, &catalogue->input, at, count));
            TRY(isd_scanner_feed(scanner, piece, count));
        }
        if (!stretch.before)
            return isd_scanner_finish(scanner);
        TRY(isd_catalogue_step_back(&stretch, catalogue));
    }
}

insdel_status isd_catalogue_repair(const Gathering **gathering, Catalogue *catalogue,
                                   const Entry *entry, InputRange stretch) {
    const Kernel *kernel = catalogue->input.stream->kernel;
    TRY(hold(&catalogue->wanted, kernel, entry->format, entry->label, PASSES_POOLED));
    Scanner scanner;
    const insdel_status status =
        isd_scanner_init(&scanner, kernel, (Keeper){begin_pooling, end_pooling, catalogue})
            ? replay(&scanner, catalogue, stretch)
            : INSDEL_NO_MEMORY;
    isd_scanner_clear(&scanner);
    release(&catalogue->other);
    TRY(status);
    Gathering *wanted = catalogue->wanted.gathering;
    *gathering = wanted;
    return wanted->enough ? entry->format->repair(wanted, 0, TRY_EVERYTHING) : INSDEL_DATA_LOST;
}

void isd_catalogue_clear(Catalogue *catalogue) {
    isd_spool_clear(&catalogue->input);
    isd_spool_clear(&catalogue->stretches);
    isd_key_set_clear(&catalogue->labels);
    free(catalogue->entries);
    isd_scanner_clear(&catalogue->scanner);
    release(&catalogue->followed);
    release(&catalogue->wanted);
}
