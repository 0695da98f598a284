#include "stream/scanner.h"

#include "stream/formats.h"

/* A round starts short, since a pause is usually a few damaged rows, and doubles. */
#define FIRST_ROUND ((size_t)128)
#define LONGEST_ROUND ((size_t)16 << 10)

/* All that a hunt, and the gathering after it, can look back on. */
#define HISTORY (LONGEST_ROUND + HUNT_BACK + FIND_REACH + MAX_LOOKBACK)
#define WINDOW_BYTES (4 * HISTORY)

/* Looking back may cost this many times the input, so that forged labels cannot slow us much. */
#define LOOKBACK_PER_BYTE 8

bool isd_scanner_init(Scanner *scanner, const Kernel *kernel, Keeper keeper) {
    *scanner = (Scanner){.keeper = keeper, .round_end = FIRST_ROUND, .round_bytes = FIRST_ROUND};
    scanner->memory = NEW(uint8_t, KERNEL_BLOCK + SCRATCH_BYTES + WINDOW_BYTES + WINDOW_SLACK);
    if (!scanner->memory)
        return false;
    uint8_t *scratch = memset(on_cache_line(scanner->memory), 0, SCRATCH_BYTES + WINDOW_SLACK);
    scanner->window =
        (Window){.kernel = kernel, .scratch = scratch, .bytes = scratch + SCRATCH_BYTES};
    return true;
}

void isd_scanner_clear(Scanner *scanner) { free(scanner->memory); }

/* Takes what the window has room for, and returns how much. */
static size_t take(Scanner *scanner, const uint8_t *bytes, size_t size) {
    Window *window = &scanner->window;
    size_t filled = window->end - window->start, count = min_u64(size, WINDOW_BYTES - filled);
    memcpy(window->bytes + filled, bytes, count);
    memset(window->bytes + filled + count, 0, WINDOW_SLACK);
    window->end += count;
    return count;
}

static void slide_window(Window *window) {
    if (window->end - window->start < WINDOW_BYTES)
        return;
    memcpy(window->bytes, window_at(window, window->end - HISTORY), HISTORY);
    memset(window->bytes + HISTORY, 0, WINDOW_SLACK);
    window->start = window->end - HISTORY;
}

static insdel_status leave(Scanner *scanner, uint64_t horizon) {
    Gathering *gathering = scanner->gathering;
    if (!gathering)
        return INSDEL_OK;
    scanner->gathering = NULL;
    scanner->followed.format->leave(gathering, &scanner->window, horizon);
    scanner->trusted = max_u64(scanner->trusted, gathering->trusted);
    return scanner->keeper.end_visit(scanner->keeper.context);
}

/* Starts a visit as far back as no group has surely been. */
static insdel_status enter(Scanner *scanner, Find find, VisitKind kind) {
    TRY(scanner->keeper.begin_visit(scanner->keeper.context, &scanner->gathering, &find, kind));
    Gathering *gathering = scanner->gathering;
    uint64_t earned = LOOKBACK_PER_BYTE * (find.offset + MAX_LOOKBACK);
    uint64_t lookback = min_u64(MAX_LOOKBACK, minus_or_zero(earned, scanner->lookback_spent));
    uint64_t from = max_u64(max_u64(scanner->trusted, gathering->seen.end),
                            minus_or_zero(find.offset, lookback));
    from = min_u64(from, find.offset);
    scanner->lookback_spent += find.offset - from;
    scanner->followed = find;
    gathering->visit_rows = 0;
    gathering->trusted = from;
    gathering->quiet_at = find.confirmed;
    find.format->enter(gathering, &find, from);
    return INSDEL_OK;
}

static insdel_status gather(Scanner *scanner, uint64_t horizon, Gather how) {
    while (scanner->gathering) {
        Gathering *gathering = scanner->gathering;
        if (scanner->followed.format->gather(gathering, &scanner->window, horizon, how) == GATHERED)
            break;
        Find again = {scanner->followed.format, scanner->followed.label, gathering->restart_at,
                      gathering->quiet_at};
        TRY(leave(scanner, again.offset));
        TRY(enter(scanner, again, VISIT_NEW_PASS));
    }
    return INSDEL_OK;
}

static void start_doubting(Scanner *scanner) {
    const Gathering *gathering = scanner->gathering;
    scanner->state = SCANNER_DOUBTING;
    scanner->hunt_from = max_u64(max_u64(scanner->hunt_from, gathering->trusted),
                                 minus_or_zero(gathering->quiet_at, HUNT_BACK));
    scanner->round_bytes = FIRST_ROUND;
    scanner->round_end = gathering->quiet_at + FIRST_ROUND;
}

/* After a whole round that found nothing. */
static insdel_status end_round(Scanner *scanner) {
    const Gathering *gathering = scanner->gathering;
    const uint64_t now = scanner->round_end;
    scanner->hunt_from = max_u64(scanner->hunt_from, minus_or_zero(now, FIND_REACH));
    scanner->round_bytes = min_u64(2 * scanner->round_bytes, LONGEST_ROUND);
    scanner->round_end += scanner->round_bytes;
    if (gathering && gathering->quiet_at > now) {
        scanner->state = SCANNER_FOLLOWING;
    } else if (gathering && now > visit_deadline(&gathering->seen) + FIND_REACH) {
        scanner->state = SCANNER_SEARCHING;
        return leave(scanner, now);
    }
    return INSDEL_OK;
}

static Find hunt(const Scanner *scanner, uint64_t horizon) {
    Find best = {.confirmed = horizon};
    for (const Format *const *format = isd_formats; *format; format++)
        (*format)->find(&best, &scanner->window, scanner->hunt_from,
                        scanner->gathering ? scanner->followed.label : 0);
    return best;
}

insdel_status isd_scan(Scanner *scanner) {
    const uint64_t end = scanner->window.end;
    for (;;) {
        if (scanner->state == SCANNER_FOLLOWING) {
            TRY(gather(scanner, end, GATHER_UNTIL_QUIET));
            if (scanner->gathering->quiet_at > end)
                break;
            start_doubting(scanner);
        }
        Find find = hunt(scanner, min_u64(scanner->round_end, end));
        TRY(gather(scanner, find.confirmed, GATHER_TO_HORIZON));
        if (find.label) {
            TRY(leave(scanner, find.confirmed));
            TRY(enter(scanner, find, VISIT_CARRIES_ON));
            scanner->hunt_from = find.offset + 1;
            scanner->state = SCANNER_FOLLOWING;
        } else if (scanner->round_end <= end) {
            TRY(end_round(scanner));
        } else {
            break;
        }
    }
    slide_window(&scanner->window);
    return INSDEL_OK;
}

insdel_status isd_scanner_feed(Scanner *scanner, const uint8_t *bytes, size_t size) {
    for (size_t at = take(scanner, bytes, size); at < size;
         at += take(scanner, bytes + at, size - at))
        TRY(isd_scan(scanner));
    return INSDEL_OK;
}

insdel_status isd_scanner_finish(Scanner *scanner) {
    TRY(isd_scan(scanner));
    /* The end of the input is a pause too, however soon it comes. */
    while (scanner->state == SCANNER_FOLLOWING) {
        scanner->gathering->quiet_at = scanner->window.end;
        start_doubting(scanner);
        TRY(isd_scan(scanner));
    }
    return leave(scanner, scanner->window.end);
}
