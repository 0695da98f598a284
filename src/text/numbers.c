/* Single numbers, to text and from it. */
#include "code/code.h"
#include "field/flint_bridge.h"

#include <ctype.h>
#include <errno.h>

static size_t format(char *text, const Code *code, const uint64_t *c) {
    uint64_t q = code ? code->alphabet.field.q : 0;
    if (code_width(code) > SYMBOL_WIDTH || ((c[1] || c[2]) && (!q || q >> 21)))
        return isd_symbol_to_decimal(text, c, code_width(code), q);
    char digits[20];
    size_t first = sizeof digits;
    uint64_t value = (c[2] * q + c[1]) * q + c[0];
    do
        digits[--first] = (char)('0' + value % 10);
    while (value /= 10);
    size_t length = sizeof digits - first;
    memcpy(text, digits + first, length);
    text[length] = '\0';
    return length;
}

size_t insdel_format_wide(char text[INSDEL_WIDE_TEXT_SIZE], const insdel_code *code,
                          const uint64_t *symbol) {
    return format(text, code, symbol);
}

size_t insdel_format_symbol(char text[INSDEL_SYMBOL_TEXT_SIZE], const insdel_code *code,
                            const insdel_symbol *symbol) {
    text[0] = '\0';
    return refuse_wide(code, NULL) ? 0 : format(text, code, symbol->c);
}

/* Values are clamped to this, which is past every valid result and offset. */
#define TOO_BIG ((uint128)1 << 66)

static bool take_digits(uint128 *value, const char **text) {
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    errno = 0;
    *value = strtoull(*text, &end, (*text)[0] == '0' && ((*text)[1] | 0x20) == 'x' ? 16 : 10);
    *value = errno ? TOO_BIG : *value;
    *text = end;
    return true;
}

static uint128 times_power(uint128 value, uint128 base, uint128 exponent) {
    for (uint128 i = 0; i < exponent && i < 70; i++)
        value = base && value > TOO_BIG / base ? TOO_BIG : value * base;
    return value;
}

insdel_status insdel_parse_number(uint64_t *number, const char *text, insdel_error *error) {
    if (!number || !text)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "insdel_parse_number was given a null pointer");
    const char *rest = text + strspn(text, " \t");
    uint128 value = 0, exponent = 0, offset = 0;
    bool valid = take_digits(&value, &rest);
    char sign = '+';
    if (valid && *rest && strchr("^eE", *rest)) {
        bool power = *rest++ == '^';
        valid = take_digits(&exponent, &rest);
        value = power ? times_power(1, value, exponent) : times_power(value, 10, exponent);
        if (valid && (*rest == '+' || *rest == '-')) {
            sign = *rest++;
            valid = take_digits(&offset, &rest) && (sign == '+' || offset <= value);
        }
    }
    if (!valid || rest[strspn(rest, " \t")])
        return FAIL(error, INSDEL_BAD_TEXT, "'%.60s' is not a whole number such as 257 or 2^8",
                    text);
    uint128 result = sign == '+' ? value + offset : value - offset;
    if (value >= TOO_BIG || result > UINT64_MAX)
        return FAIL(error, INSDEL_TOO_LARGE, "%.60s is too large: the limit is 2^64", text);
    *number = (uint64_t)result;
    return INSDEL_OK;
}
