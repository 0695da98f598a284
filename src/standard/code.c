/* Makes a packet code from its sizes and the name of its convention. */
#include "standard/standard.h"

#include <stdio.h>
#include <strings.h>

/* Decimal, or hex after 0x. Takes the separator after it too. */
static bool take_number(unsigned long *number, const char **text, char separator) {
    const char *start = *text + strspn(*text, " ");
    char *end;
    *number = strtoul(start, &end, strncasecmp(start, "0x", 2) == 0 ? 16 : 10);
    const bool has_digits = end != start && *start >= '0' && *start <= '9';
    end += strspn(end, " ");
    *text = end + (*end != 0);
    return has_digits && *end == separator;
}

static insdel_status read_convention(PacketConvention *convention, char name[32], const char *text,
                                     insdel_error *error) {
    const struct {
        const char *name, *usual;
        PacketConvention convention;
    } named[] = {{"qr", "qr", PACKET_QR},          {"dvb", "qr", PACKET_QR},
                 {"reedsolo", "qr", PACKET_QR},    {"datamatrix", "datamatrix", PACKET_DATAMATRIX},
                 {"ccsds", "ccsds", PACKET_CCSDS}, {"ccsds-dual", "ccsds-dual", PACKET_CCSDS_DUAL}};
    for (size_t i = 0; i < COUNT_OF(named); i++)
        if (strcasecmp(text, named[i].name) == 0) {
            *convention = named[i].convention;
            snprintf(name, 32, "%s", named[i].usual);
            return INSDEL_OK;
        }
    unsigned long polynomial, first, step;
    const char *rest = text;
    if (!take_number(&polynomial, &rest, ',') || !take_number(&first, &rest, ',') ||
        !take_number(&step, &rest, 0) || polynomial > UINT16_MAX || first > UINT8_MAX ||
        step > UINT8_MAX)
        return FAIL(error, INSDEL_BAD_ARGUMENT,
                    "the convention is qr, dvb, reedsolo, datamatrix, ccsds, ccsds-dual or "
                    "POLYNOMIAL,FIRST,STEP such as 0x11d,0,1, not '%.40s'",
                    text);
    *convention = (PacketConvention){(uint16_t)polynomial, (uint8_t)first, (uint8_t)step, false};
    snprintf(name, 32, "0x%lx,%lu,%lu", polynomial, first, step);
    return INSDEL_OK;
}

static insdel_status make_code(insdel_packet_code *made, uint64_t n, uint64_t k, const char *name,
                               insdel_error *error) {
    PacketConvention convention;
    const Kernel *kernel;
    TRY(read_convention(&convention, made->convention, name ? name : "qr", error));
    TRY(isd_kernel_choose(&kernel, error));
    switch (isd_packet_code(&made->code, (unsigned)min_u64(n, UINT16_MAX),
                            (unsigned)min_u64(k, UINT16_MAX), convention)) {
    case PACKET_OK:
        made->info = (insdel_packet_info){made->code.n, made->code.k, made->convention};
        return isd_use_kernel(made, kernel) ? INSDEL_OK : FAIL_MEMORY(error);
    case PACKET_BAD_POLYNOMIAL:
        return FAIL(error, INSDEL_BAD_ARGUMENT,
                    "0x%x is not a primitive polynomial of degree 8, as 0x11d is",
                    convention.polynomial);
    case PACKET_BAD_ROOTS:
        return FAIL(error, INSDEL_BAD_ARGUMENT,
                    "the step must have no factor in common with 255, and %u has", convention.step);
    default:
        return FAIL(error, INSDEL_BAD_ARGUMENT,
                    "a byte code needs 0 < k < n <= 255, not n = %" PRIu64 " and k = %" PRIu64, n,
                    k);
    }
}

insdel_status insdel_packet_code_new(insdel_packet_code **code, uint64_t n, uint64_t k,
                                     const char *convention, insdel_error *error) {
    if (!code)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "insdel_packet_code_new was given a null pointer");
    *code = NEW_ZEROED(insdel_packet_code, 1);
    const insdel_status status =
        *code ? make_code(*code, n, k, convention, error) : FAIL_MEMORY(error);
    if (status != INSDEL_OK) {
        insdel_packet_code_free(*code);
        *code = NULL;
    }
    return status;
}

void insdel_packet_code_free(insdel_packet_code *code) {
    if (code)
        free(code->memory);
    free(code);
}

const insdel_packet_info *insdel_packet_code_describe(const insdel_packet_code *code) {
    return code ? &code->info : NULL;
}
