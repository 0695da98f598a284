#include "kernel/kernel.h"

void isd_plan_binary(TriplePlan *plan, const uint64_t *modulus, unsigned degree,
                     const uint64_t cubic[3]) {
    isd_tower_isomorphism(&plan->enter, &plan->leave, modulus, degree);
    for (int i = 0; i < 3; i++)
        plan->cubic[i] = word_map_at(&plan->enter, (uint16_t)cubic[i]);
}

void isd_plan_prime(TriplePlan *plan, uint32_t p, const uint64_t cubic[3]) {
    uint32_t inverse = p;
    while (p * inverse != 1) /* Newton's iteration doubles the correct bits */
        inverse *= 2 - p * inverse;
    plan->prime = (Prime){p, inverse, to_montgomery(p, 1)};
    for (int i = 0; i < 3; i++)
        plan->cubic[i] = to_montgomery(p, p - cubic[i]);
}
