/* Every kernel, the portable one included, against the one-word calls. So all agree bit for bit. */
#include "support.h"

#include "code/planes.h"

#define UNTOUCHED 0xA5

/* Planes that start at an odd address and end with their allocation. */
typedef struct {
    uint8_t *block, *at;
    size_t stride, size; /* in bytes */
} Planes;

static Planes new_planes(size_t planes, size_t element, size_t count, size_t stride,
                         size_t offset) {
    size_t size = ((planes - 1) * stride + count) * element;
    uint8_t *block = memset(must_alloc(offset + size, 1), UNTOUCHED, offset + size);
    return (Planes){block, block + offset, stride * element, size};
}

static void assert_gaps_untouched_and_free(Planes planes, size_t used) {
    for (size_t i = 0; i < planes.size; i++)
        if (i % planes.stride >= used)
            assert_int_equal(planes.at[i], UNTOUCHED);
    free(planes.block);
}

/* Puts one coordinate outside the field, where the planes can hold that. */
static void spoil(Symbol *symbol, const Code *code, Random *random) {
    if (code->info.coordinate_bytes > 2)
        symbol->c[random_below(random, code->alphabet.degree)] =
            random_next(random) % 2 ? code->info.spec.q
                                    : UINT64_MAX >> 8 * (8 - code->info.coordinate_bytes);
}

static void make_triple(Symbol y[3], const Code *code, Random *random) {
    Symbol message[2];
    random_symbols(message, 2, code, random);
    uint64_t kind = random_below(random, 12), kappa[3];
    if (kind == 0)
        message[1] = (Symbol){{0}};
    random_labels(kappa, 3, 1, code->n + 1, random);
    if (kind > 6)
        kappa[0] = 1, kappa[1] = 2 + random_below(random, code->n - 2), kappa[2] = code->n;
    for (size_t i = 0; i < 3; i++)
        assert_ok(insdel_encode(&y[i], code, message, kappa[i], 1, NULL));
    if (kind == 1)
        y[random_below(random, 3)] = y[random_below(random, 3)];
    if (kind == 2 || kind == 3)
        random_symbols(y, 3, code, random);
    if (kind == 4)
        spoil(&y[random_below(random, 3)], code, random);
}

static void check_decoding(const Code *code, size_t count, Random *random) {
    size_t size = code->info.coordinate_bytes, stride = count + random_below(random, 3);
    Planes in = new_planes(9, size, count, stride, count % 7),
           out = new_planes(6, size, count, stride, count % 5);
    Planes places = new_planes(3, size, count, stride, 3),
           statuses = new_planes(1, 1, count, stride, 1);
    Symbol *words = must_alloc(3 * count, sizeof *words);
    for (size_t w = 0; w < count; w++) {
        make_triple(words + 3 * w, code, random);
        for (size_t i = 0; i < 3; i++)
            planes_set_symbol(code, in.at, in.stride, w, i, words[3 * w + i]);
    }
    bool with_positions = count % 3;
    assert_ok(insdel_decode_batch(out.at, with_positions ? places.at : NULL, statuses.at, code,
                                  in.at, count, stride, NULL));
    for (size_t w = 0; w < count; w++) {
        Symbol message[2] = {0};
        uint64_t positions[3] = {0};
        insdel_match match = {.positions = positions};
        assert_int_equal(statuses.at[w],
                         insdel_decode(message, &match, code, words + 3 * w, 3, NULL, NULL));
        for (size_t i = 0; i < 2; i++)
            assert_true(
                symbol_equal(planes_get_symbol(code, out.at, out.stride, w, i), message[i]));
        for (size_t i = 0; with_positions && i < 3; i++)
            assert_int_equal(plane_get(places.at + i * places.stride, w, size),
                             match.constant ? 0 : positions[i]);
    }
    assert_gaps_untouched_and_free(out, count * size);
    assert_gaps_untouched_and_free(places, count * size);
    free(in.block);
    free(statuses.block);
    free(words);
}

static void check_encoding(const Code *code, size_t count, Random *random) {
    size_t size = code->info.coordinate_bytes, stride = count + random_below(random, 3);
    size_t k = code->k, n = code->n, degree = code->alphabet.degree;
    Planes in = new_planes(k * degree, size, count, stride, count % 7);
    Planes out = new_planes(n * degree, size, count, stride, count % 5);
    uint8_t *statuses = must_alloc(count, 1);
    Symbol *messages = must_alloc(k * count, sizeof *messages);
    random_symbols(messages, k * count, code, random);
    for (size_t i = 0; i < k * count; i++) {
        if (random_below(random, 40) == 0)
            spoil(&messages[i], code, random);
        planes_set_symbol(code, in.at, in.stride, i / k, i % k, messages[i]);
    }
    assert_ok(insdel_encode_batch(out.at, statuses, code, in.at, count, stride, NULL));
    for (size_t w = 0; w < count; w++) {
        Symbol c[16] = {0};
        assert_int_equal(statuses[w], insdel_encode(c, code, messages + k * w, 1, n, NULL));
        for (size_t i = 0; i < n; i++)
            assert_true(symbol_equal(planes_get_symbol(code, out.at, out.stride, w, i), c[i]));
    }
    assert_gaps_untouched_and_free(out, count * size);
    free(in.block);
    free(statuses);
    free(messages);
}

static const uint64_t fields[] = {3,     7,      9,      256,        257,       65536,
                                  65537, 131071, 131101, 2147483647, 4294967311};
static const size_t counts[] = {1, 2, 63, 64, 65, 129, 577, 2113};

static void check_counts(void (*check)(const Code *, size_t, Random *), Code *code,
                         Random *random) {
    bool has_kernel = code->info.spec.q != 9 && code->info.spec.q < UINT64_C(1) << 31;
    assert_string_equal(code->info.kernel, has_kernel ? getenv("INSDEL_KERNEL") : "scalar");
    EACH(count, counts) { check(code, *count, random); }
    insdel_code_free(code);
}

/* The user's own deltas and cubic, and for 2^m a modulus that is not the default. */
static Code *custom_code(uint64_t q, uint64_t n, bool with_deltas, Random *random) {
    static const uint64_t aes[] = {1, 1, 0, 1, 1, 0, 0, 0, 1};
    static const uint64_t sixteen[] = {1, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1};
    uint64_t deltas[256], cubic[3];
    insdel_code_spec spec = {.q = q, .n = n, .cubic = cubic, .deltas = with_deltas ? deltas : NULL};
    spec.modulus = q == 256 ? aes : q == 65536 ? sixteen : NULL;
    spec.modulus_length = q == 256 ? 9 : 17;
    random_labels(deltas, n, q % 2 == 0, q, random);
    Code *code;
    do
        random_labels(cubic, 3, 0, q, random);
    while (insdel_code_new(&code, &spec, NULL) != INSDEL_OK);
    return code;
}

TEST(decoding_agrees) {
    for (size_t kernel = 0; next_kernel(&kernel);) {
        Random random = {5};
        EACH(q, fields) {
            uint64_t longest = *q - (*q % 2 == 0), shorter = min_u64(longest, 200);
            check_counts(check_decoding, CODE(.q = *q, .n = longest), &random);
            check_counts(check_decoding, CODE(.q = *q, .n = max_u64(*q / 4 * 3, 3)), &random);
            check_counts(check_decoding, custom_code(*q, shorter, false, &random), &random);
            check_counts(check_decoding, custom_code(*q, shorter, true, &random), &random);
        }
    }
}

TEST(encoding_agrees) {
    for (size_t kernel = 0; next_kernel(&kernel);) {
        Random random = {6};
        EACH(q, fields) {
            uint64_t n = min_u64(*q, 7), points[7];
            check_counts(check_encoding, CODE(.q = *q, .n = n), &random);
            check_counts(check_encoding, custom_code(*q, n, true, &random), &random);
            random_labels(points, n, 0, *q, &random);
            for (uint64_t k = 1; k <= min_u64(n, 4); k++)
                check_counts(check_encoding, CODE(.q = *q, .n = n, .k = k, .points = points),
                             &random);
        }
    }
}

TEST(misuse_is_refused) {
    uint8_t planes[9] = {0}, out[6], status;
    Code *code = CODE(.n = 5), *other;
    assert_int_equal(insdel_decode_batch(out, NULL, &status, code, planes, 2, 1, NULL),
                     INSDEL_BAD_ARGUMENT);
    assert_int_equal(insdel_encode_batch(NULL, &status, code, planes, 1, 1, NULL),
                     INSDEL_BAD_ARGUMENT);
    assert_ok(insdel_decode_batch(NULL, NULL, NULL, code, NULL, 0, 0, NULL));
    setenv("INSDEL_KERNEL", "abacus", 1);
    assert_int_equal(insdel_code_new(&other, &code->info.spec, NULL), INSDEL_UNSUPPORTED);
    unsetenv("INSDEL_KERNEL");
    insdel_code_free(code);
}

RUN_TESTS(CASE(decoding_agrees), CASE(encoding_agrees), CASE(misuse_is_refused))
