/* What the C twins have in common. Usage: TWIN SCANS */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t checksum, seed = 7;

static inline uint32_t next_random(void) { return seed = seed * 22695477 + 1; }

static void scan(void);

int main(int argc, char** argv) {
    for (long left = argc > 1 ? atol(argv[1]) : 0; left > 0; left--) scan();
    printf("%u\n", checksum);
    return 0;
}
