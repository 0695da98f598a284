#include "verify/pair_search.h"

static size_t unknowns(const PairSearch *search) { return 2 * search->k - 1; }

static uint64_t *basis_of(const PairSearch *search, size_t dimension) {
    return search->bases + dimension * (dimension - 1) / 2 * search->stride;
}

bool isd_pair_search_init(PairSearch *search, const Field *field, size_t n, size_t k,
                          Meter *meter) {
    *search = (PairSearch){.field = field, .meter = meter, .k = k, .stride = 2 * k - 1 + 2 * n};
    search->bases = NEW(uint64_t, k * (2 * k - 1) * search->stride);
    search->path = NEW(uint64_t, 4 * k);
    search->lcs_row = NEW(uint16_t, n + 1);
    if (search->bases && search->path && search->lcs_row)
        return true;
    isd_job_stop(meter->job, INSDEL_NO_MEMORY);
    return false;
}

void isd_pair_search_clear(PairSearch *search) {
    free(search->bases);
    free(search->path);
    free(search->lcs_row);
}

void isd_pair_search_set_points(PairSearch *search, const uint64_t *points, size_t count) {
    const size_t k = search->k, stride = search->stride, size = unknowns(search);
    uint64_t *basis = memset(basis_of(search, size), 0, size * stride * sizeof *basis);
    search->n = count;
    for (size_t row = 0; row < size; row++)
        basis[row * stride + row] = 1;
    for (size_t i = 0; i < count; i++) {
        uint64_t power = basis[size + i] = 1;
        for (size_t degree = 1; degree < k; degree++) {
            power = field_mul(search->field, power, points[i]);
            basis[degree * stride + size + i] =
                basis[(k - 1 + degree) * stride + size + count + i] = power;
        }
    }
    search->meter->unreported += count * k * search->field->cost;
}

/* An alignment so far, whose next match is at (i, j) or later. */
typedef struct {
    size_t i, j, length, dimension, on_diagonal;
} Node;

ALWAYS_INLINE void eliminate(FieldKind kind, const Field *f, uint64_t *out, const uint64_t *row,
                             uint64_t row_miss, const uint64_t *pivot, uint64_t pivot_miss,
                             size_t from, size_t to) {
    for (size_t x = from; x < to; x++)
        out[x] = kind_minor(kind, f, pivot_miss, row[x], row_miss, pivot[x]);
}

/* Cuts the kernel by the match just before the node, and returns its new dimension. No division is
 * needed, since a vector matters only up to scale. */
ALWAYS_INLINE size_t cut(FieldKind kind, PairSearch *search, Node node) {
    const Field *f = search->field;
    const size_t size = unknowns(search), n = search->n, at_f = size + node.i,
                 at_g = size + n + node.j;
    const uint64_t *row = basis_of(search, node.dimension), *pivot = NULL;
    for (size_t r = 0; !pivot && r < node.dimension; r++)
        if (row[r * search->stride + at_f - 1] != row[r * search->stride + at_g - 1])
            pivot = row + r * search->stride;
    if (!pivot || node.dimension == 1)
        return pivot ? 0 : node.dimension;
    uint64_t *out = basis_of(search, node.dimension - 1);
    uint64_t pivot_miss = kind_sub(kind, f, pivot[at_f - 1], pivot[at_g - 1]);
    for (size_t r = 0; r < node.dimension; r++, row += search->stride) {
        if (row == pivot)
            continue;
        uint64_t miss = kind_sub(kind, f, row[at_f - 1], row[at_g - 1]);
        eliminate(kind, f, out, row, miss, pivot, pivot_miss, 0, size);
        eliminate(kind, f, out, row, miss, pivot, pivot_miss, at_f, size + n);
        eliminate(kind, f, out, row, miss, pivot, pivot_miss, at_g, size + 2 * n);
        out += search->stride;
    }
    search->meter->unreported +=
        (node.dimension - 1) * (size + 2 * n - node.i - node.j) * f->cost / 2;
    return node.dimension - 1;
}

/* A vector of the kernel with f != g, or NULL. */
static const uint64_t *distinct_pair(const PairSearch *search, size_t dimension) {
    const uint64_t *vector = basis_of(search, dimension);
    for (; dimension--; vector += search->stride)
        for (size_t degree = 0; degree < search->k; degree++)
            if (vector[degree] != (degree ? vector[search->k - 1 + degree] : 0))
                return vector;
    return NULL;
}

static size_t lcs_of_rest(PairSearch *search, const uint64_t *vector, Node node) {
    const uint64_t *f = vector + unknowns(search), *g = f + search->n + node.j;
    size_t width = search->n - node.j;
    uint16_t *row = memset(search->lcs_row, 0, (width + 1) * sizeof *row);
    for (size_t i = node.i; i < search->n; i++)
        for (size_t j = 0, diagonal = 0; j < width; j++) {
            size_t above = row[j + 1];
            row[j + 1] = (uint16_t)(f[i] == g[j] ? diagonal + 1 : max_u64(above, row[j]));
            diagonal = above;
        }
    search->meter->unreported += (search->n - node.i) * width / 4;
    return row[width];
}

static bool match(PairSearch *search, Node node, size_t i, size_t j) {
    const size_t size = unknowns(search);
    if (node.length < size) {
        search->path[node.length] = i + 1;
        search->path[size + node.length] = j + 1;
    }
    node = (Node){i + 1, j + 1, node.length + 1, node.dimension, node.on_diagonal + (i == j)};
    if (!meter_spend(search->meter, 4))
        return false;
    /* k matches on the diagonal force f = g, and the condition leaves those out too. */
    if (node.on_diagonal == search->k ||
        !(node.dimension = FOR_KIND(search->field, cut, search, node)))
        return true;
    const uint64_t *pair = distinct_pair(search, node.dimension);
    if (!pair && search->wants_twin && node.length == size)
        return search->found(search->context, search, basis_of(search, node.dimension), size,
                             false);
    if (!pair && !search->wants_twin)
        return true;
    if (pair) {
        size_t length = node.length + (node.dimension == 1 ? lcs_of_rest(search, pair, node) : 0);
        if (length >= search->needed && !search->found(search->context, search, pair, length, true))
            return false;
        if (node.dimension == 1)
            return true;
    }
    /* Each match must leave room for the rest. The first off the diagonal has i < j. */
    bool symmetric = node.on_diagonal == node.length;
    for (i = node.i; i < search->n && i + search->needed <= search->n + node.length; i++)
        for (j = symmetric ? i : node.j;
             j < search->n && j + search->needed <= search->n + node.length; j++)
            if (!match(search, node, i, j))
                return false;
    return true;
}

bool isd_pair_search_from(PairSearch *search, size_t i, size_t j) {
    return match(search, (Node){.dimension = unknowns(search)}, i, j);
}
