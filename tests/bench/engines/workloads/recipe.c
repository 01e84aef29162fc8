#include "twin.h"

enum { STEPS = 96 };

static int16_t actions[STEPS], amounts[STEPS];
static bool loaded;
static int32_t level, heat, stir;
static int64_t total;
static uint16_t valves;

static void set_valve(int bit, bool open) { valves = (valves & ~(1 << bit)) | open << bit; }

static void scan(void) {
    for (int n = 0; !loaded && n < STEPS; n++) {
        actions[n] = next_random() >> 28;
        amounts[n] = seed / 4096 % 500;
    }
    loaded = true;
    for (int n = 0; n < STEPS; n++) {
        int32_t amount = amounts[n];
        switch (actions[n]) {
        case 0: level += amount; break;
        case 1: level = level > amount ? level - amount : 0; break;
        case 2: heat += amount / 7; break;
        case 3: heat = heat * 9 / 10; break;
        case 4: stir = amount; break;
        case 5: stir = (stir + amount) % 360; break;
        case 6: set_valve(0, level > 1000); break;
        case 7: set_valve(5, heat > stir); break;
        case 8: valves = valves << 3 | valves >> 13; break;
        case 9: valves ^= amount; break;
        case 10: total += level; break;
        case 11: total += (int64_t)heat * stir; break;
        case 12: total /= 3; break;
        case 13:
        case 14: level = level < 20 * amount ? level : 20 * amount; break;
        default: heat = abs(heat - level) % 5000;
        }
    }
    checksum = checksum * 33 + (uint32_t)total + (uint32_t)(level + heat) + valves;
}
