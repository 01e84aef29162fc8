#include <math.h>

#include "twin.h"

enum { SAMPLES = 64, TAPS = 12 };

typedef struct { double z1, z2; } Biquad;

static double samples[SAMPLES];
static const double taps[TAPS] = {0.01, 0.03, 0.06, 0.1, 0.14, 0.16, 0.16, 0.14, 0.1, 0.06, 0.03, 0.01};
static Biquad high_pass, low_pass;

static void filter(Biquad* f, double b0, double b1, double b2, double a1, double a2) {
    for (int i = 0; i < SAMPLES; i++) {
        double x = samples[i], y = b0 * x + f->z1;
        f->z1 = b1 * x - a1 * y + f->z2;
        f->z2 = b2 * x - a2 * y;
        samples[i] = y;
    }
}

static double rms(void) {
    double sum = 0;
    for (int i = 0; i < SAMPLES; i++) sum += samples[i] * samples[i];
    return sqrt(sum / SAMPLES);
}

static void scan(void) {
    for (int i = 0; i < SAMPLES; i++) samples[i] = (double)(next_random() >> 16) - 32768.0;
    filter(&high_pass, 0.9, -1.8, 0.9, -1.78, 0.8);
    filter(&low_pass, 0.2, 0.4, 0.2, -0.37, 0.2);
    double peak = 0;
    for (int i = TAPS - 1; i < SAMPLES; i++) {
        double sum = 0;
        for (int k = 0; k < TAPS; k++) sum += taps[k] * samples[i - k];
        if (fabs(sum) > peak) peak = fabs(sum);
    }
    checksum = checksum * 33 + (uint32_t)lrint(rms()) + 65536 * (uint32_t)lrint(peak);
}
