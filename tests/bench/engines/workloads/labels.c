#include <string.h>

#include "twin.h"

static const char* const goods[] = {"Wheat flour", "Rye", "Whole oat flakes", "Semolina"};

static void fill(char* text, const char* field, const char* value) {
    char* place = strstr(text, field);
    const char* rest = place + strlen(field);
    size_t length = strlen(value);
    memmove(place + length, rest, strlen(rest) + 1);
    memcpy(place, value, length);
}

static void fill_number(char* text, const char* field, uint32_t number) {
    char digits[21];
    snprintf(digits, sizeof digits, "%u", number);
    fill(text, field, digits);
}

static void scan(void) {
    char text[121] = "Lot <lot>|<goods>|Net <net> g|Packed on line <line>|", part[41], greatest[41] = "";
    fill_number(text, "<lot>", next_random() / 4096);
    fill(text, "<goods>", goods[seed >> 30]);
    fill_number(text, "<net>", seed / 256 % 2500);
    fill_number(text, "<line>", seed / 65536 % 12);
    for (char* bar; (bar = strchr(text, '|')) != NULL; memmove(text, bar + 1, strlen(bar))) {
        memcpy(part, text, bar - text);
        part[bar - text] = '\0';
        if (strcmp(part, greatest) > 0) strcpy(greatest, part);
        checksum = checksum * 33 + strlen(part);
    }
    checksum = checksum * 33 + strlen(greatest);
}
