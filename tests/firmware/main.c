/* Runs the vectors through the example on a Cortex-M0, and measures the stack. It talks to qemu by
 * semihosting. */
#include "ops.h"
#include "radio.h"

typedef struct {
    const char *sent, *received;
    uint8_t length;
    int8_t edits; /* -1 if it must fail */
} Vector;

extern const Vector vectors[];
extern const unsigned vector_count;
extern uint32_t data_start[], data_end[], stack_top[];

enum { WRITE_STRING = 4, EXIT = 0x18, EXIT_SUCCESS_CODE = 0x20026 };

#define PAINT 0xA5A5A5A5U

/* A toolchain's C library usually gives these three. */
void *memcpy(void *restrict to, const void *restrict from, size_t size) {
    while (size--)
        ((uint8_t *)to)[size] = ((const uint8_t *)from)[size];
    return to;
}

void *memset(void *to, int byte, size_t size) {
    while (size--)
        ((uint8_t *)to)[size] = (uint8_t)byte;
    return to;
}

int memcmp(const void *a, const void *b, size_t size) {
    int difference = 0;
    for (size_t i = 0; i < size && !difference; i++)
        difference = ((const uint8_t *)a)[i] - ((const uint8_t *)b)[i];
    return difference;
}

static void call_host(uint32_t operation, uint32_t argument) {
    register uint32_t r0 __asm__("r0") = operation, r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

static void print(const char *name, uint32_t number) {
    char digits[] = " 0x00000000\n";
    for (int i = 10; number; number >>= 4)
        digits[i--] = "0123456789abcdef"[number & 15];
    call_host(WRITE_STRING, (uint32_t)name);
    call_host(WRITE_STRING, (uint32_t)digits);
}

static bool passes(const Vector *vector) {
    uint8_t frame[FRAME_BYTES];
    memcpy(frame, vector->sent, MESSAGE_BYTES);
    radio_seal(frame);
    if (memcmp(frame, vector->sent, FRAME_BYTES) != 0)
        return false;
    memset(frame, 0, FRAME_BYTES);
    return radio_open(frame, (const uint8_t *)vector->received, vector->length) == vector->edits &&
           (vector->edits < 0 || memcmp(frame, vector->sent, FRAME_BYTES) == 0);
}

static void reset(void) {
    volatile uint32_t *word = data_start;
    for (; word < data_end; word++)
        *word = 0;
    for (; (uintptr_t)word < (uintptr_t)stack_top - 256; word++)
        *word = PAINT;
    unsigned passed = 0;
    for (unsigned i = 0, count = radio_start() ? vector_count : 0; i < count; i++)
        passed += passes(&vectors[i]);
    for (word = data_end; *word == PAINT;)
        word++;
    print("passed", passed);
    print("ram", (uint32_t)(sizeof *word * (size_t)(stack_top - word + data_end - data_start)));
    call_host(EXIT, EXIT_SUCCESS_CODE);
}

__attribute__((section(".start"), used)) static const struct {
    uint32_t *stack;
    void (*reset)(void);
} start = {stack_top, reset};
