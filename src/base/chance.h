/* Helpers for calculating chances. */
#ifndef INSDEL_CHANCE_H
#define INSDEL_CHANCE_H

#include <math.h>

/* For a whole n, by Stirling's series. The C library's lgamma is not safe on several threads, and
 * lgamma_r is not declared everywhere. */
static inline double log_factorial(double n) {
    double below = 1;
    while (n < 16)
        below *= ++n;
    double s = 1 / (n * n), half_log_two_pi = 0.91893853320467274178;
    double series =
        (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * (1.0 / 1680 - s / 1188)))) / n;
    return (n + 0.5) * log(n) - n + half_log_two_pi + series - log(below);
}

#endif
