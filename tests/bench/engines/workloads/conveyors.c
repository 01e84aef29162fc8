#include "twin.h"

enum { ZONES = 48, LENGTH = 600 };

typedef struct { int16_t id, weight, chute; bool present; } Parcel;
typedef struct { bool at_end, jammed; int16_t position, waited; } Zone;

static Zone zones[ZONES];
static Parcel parcels[ZONES + 1];
static int16_t sorted[8], serial;

static void run_zone(Zone* zone, bool blocked, int speed, const Parcel* load) {
    if (!load->present) {
        zone->position = zone->waited = 0;
    } else if (zone->position < LENGTH) {
        zone->position += speed - load->weight / 8;
    } else if (blocked) {
        zone->waited++;
    }
    zone->at_end = load->present && zone->position >= LENGTH;
    zone->jammed = zone->waited > 6;
}

static void scan(void) {
    if (next_random() < 500000000 && !parcels[0].present) {
        serial = serial % 9999 + 1;
        parcels[0] = (Parcel){serial, seed / 1024 % 200, seed / 1048576 % 8, true};
    }
    uint32_t jams = 0;
    for (int i = ZONES - 1; i >= 0; i--) {
        run_zone(&zones[i], parcels[i + 1].present, 91 + i, &parcels[i]);
        if (zones[i].at_end && !parcels[i + 1].present) {
            parcels[i + 1] = parcels[i];
            parcels[i].present = false;
        }
        jams += zones[i].jammed;
    }
    Parcel* last = &parcels[ZONES];
    if (last->present) {
        sorted[last->chute] = (sorted[last->chute] + last->id) % 10000;
        checksum += sorted[last->chute];
        last->present = false;
    }
    checksum = checksum * 33 + jams;
}
