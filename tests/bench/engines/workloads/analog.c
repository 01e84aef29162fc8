#include <math.h>

#include "twin.h"

enum { CHANNELS = 32, SCAN_MS = 10, DELAY_MS = 200 };

typedef struct { int16_t raw; float value; bool hot; int64_t hot_since; } Channel;

static const float curve_x[] = {0, 400, 900, 1500, 2100, 2600, 3100, 3600, 4096};
static const float curve_y[] = {-20, -4, 12.5f, 30, 51, 74.5f, 101, 135, 180};
static Channel channels[CHANNELS];
static int64_t now;

static float calibrated(float x) {
    int low = 0, high = 8;
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (curve_x[middle] <= x) low = middle; else high = middle;
    }
    return curve_y[low] + (curve_y[high] - curve_y[low]) * (x - curve_x[low]) / (curve_x[high] - curve_x[low]);
}

static void scan(void) {
    uint32_t alarms = 0, sum = 0;
    for (Channel* c = channels; c < channels + CHANNELS; c++) {
        c->raw = (c->raw + (next_random() >> 28)) % 4096;
        c->value += 0.125f * (calibrated(c->raw) - c->value);
        if (!c->hot) c->hot_since = now;
        c->hot = c->value > 110 || (c->hot && c->value > 100);
        alarms = alarms << 1 | (c->hot && now - c->hot_since >= DELAY_MS);
        float output = c->value * 200;
        sum += lrintf(output < 0 ? 0 : output > 27648 ? 27648 : output);
    }
    checksum = checksum * 33 + alarms + sum;
    now += SCAN_MS;
}
