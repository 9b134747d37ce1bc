// The scene and the PNG file of examples/raytracer, for the arguments FILE WIDTH.
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BOUNCES 4
#define SAMPLES 3
#define NEAREST 1e-6
#define LARGEST_BLOCK 0xFFFF

typedef struct { double x, y, z; } Vector;
typedef struct { Vector origin, direction; } Ray;
typedef struct { Vector colour; double mirror; } Material;
typedef struct { Vector centre; double radius; Material material; } Ball;
typedef struct { double distance; Vector normal; Material material; } Hit;

static const Vector EYE = {0, 1.3, -0.5}, WHITE = {1, 1, 1};
static const Vector HAZE = {0.85, 0.88, 0.95}, ZENITH = {0.12, 0.3, 0.75};
static const Ball BALLS[] = {
    {{0, 1, 5}, 1, {{0.8, 0.8, 0.85}, 0.8}},
    {{-1.9, 0.7, 4.4}, 0.7, {{0.8, 0.08, 0.05}, 0.15}},
    {{1.8, 0.6, 4.2}, 0.6, {{0.04, 0.25, 0.8}, 0.2}},
    {{0.6, 0.3, 3.1}, 0.3, {{0.95, 0.6, 0.05}, 0.25}},
    {{-0.75, 0.22, 3.2}, 0.22, {{0.05, 0.6, 0.2}, 0.15}},
};
static Vector sun;

static Vector plus(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y, a.z + b.z}; }
static Vector minus(Vector a, Vector b) { return (Vector){a.x - b.x, a.y - b.y, a.z - b.z}; }
static Vector times(Vector a, double k) { return (Vector){a.x * k, a.y * k, a.z * k}; }
static double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static Vector unit(Vector a) { return times(a, 1 / sqrt(dot(a, a))); }
static Vector blend(Vector a, Vector b, double k) { return plus(times(a, 1 - k), times(b, k)); }
static Vector at(Ray ray, double distance) { return plus(ray.origin, times(ray.direction, distance)); }
static double positive(double x) { return x > 0 ? x : 0; }

static inline bool nearest_hit(Ray ray, Hit *hit) {
    hit->distance = INFINITY;
    double to_floor = ray.direction.y < 0 ? -ray.origin.y / ray.direction.y : 0;
    if (to_floor > NEAREST) {
        Vector point = at(ray, to_floor);
        bool is_dark = (long)(round(point.x) + round(point.z)) % 2;
        *hit = (Hit){to_floor, {0, 1, 0}, {times(WHITE, is_dark ? 0.12 : 0.8), 0.12}};
    }
    for (const Ball *ball = BALLS; ball < BALLS + sizeof BALLS / sizeof *BALLS; ball++) {
        Vector offset = minus(ball->centre, ray.origin);
        double along = dot(offset, ray.direction);
        double half_chord_squared = ball->radius * ball->radius - dot(offset, offset) + along * along;
        if (half_chord_squared < 0) continue;
        double distance = along - sqrt(half_chord_squared);
        if (NEAREST < distance && distance < hit->distance) {
            *hit = (Hit){distance, unit(minus(at(ray, distance), ball->centre)), ball->material};
        }
    }
    return hit->distance < INFINITY;
}

static Vector trace(Ray ray, int bounces) {
    Hit hit, blocker;
    if (!nearest_hit(ray, &hit)) return blend(HAZE, ZENITH, sqrt(positive(ray.direction.y)));
    Vector point = at(ray, hit.distance);
    Vector reflected = minus(ray.direction, times(hit.normal, 2 * dot(ray.direction, hit.normal)));
    double sunlight = nearest_hit((Ray){point, sun}, &blocker) ? 0 : 1;
    Vector colour = times(hit.material.colour, 0.2 + 0.8 * sunlight * positive(dot(hit.normal, sun)));
    if (bounces > 0) {
        colour = blend(colour, trace((Ray){point, reflected}, bounces - 1), hit.material.mirror);
    }
    Vector glint = times(WHITE, sunlight * pow(positive(dot(reflected, sun)), 80));
    return blend(plus(colour, glint), HAZE, 1 - exp(-pow(hit.distance / 30, 2)));
}

static Vector pixel(int column, int row, int width, int height) {
    Vector total = {0, 0, 0};
    for (int sample = 0; sample < SAMPLES * SAMPLES; sample++) {
        double across = (column + (sample % SAMPLES + 0.5) / SAMPLES) / width;
        double down = (row + (sample / SAMPLES + 0.5) / SAMPLES) / height;
        Ray ray = {EYE, unit((Vector){2 * across - 1, 0.33 - down, 1.55})};
        total = plus(total, trace(ray, BOUNCES));
    }
    return times(total, 1.0 / (SAMPLES * SAMPLES));
}

static uint8_t level(double light) { return light < 1 ? 256 * sqrt(light) : 255; }

static uint8_t *big_endian(uint8_t *to, uint32_t n) {
    for (int shift = 24; shift >= 0; shift -= 8) *to++ = n >> shift;
    return to;
}

// `data` starts with the chunk's kind.
static void put_chunk(FILE *file, const uint8_t *data, size_t size) {
    uint32_t table[256], crc = ~0u;
    for (uint32_t i = 0; i < 256; i++) {
        table[i] = i;
        for (int bit = 0; bit < 8; bit++) table[i] = (table[i] & 1 ? 0xEDB88320 : 0) ^ (table[i] >> 1);
    }
    for (size_t i = 0; i < size; i++) crc = table[(uint8_t)crc ^ data[i]] ^ (crc >> 8);
    uint8_t words[8];
    big_endian(big_endian(words, size - 4), ~crc);
    fwrite(words, 1, 4, file);
    fwrite(data, 1, size, file);
    fwrite(words + 4, 1, 4, file);
}

static void put_pixels(FILE *file, const uint8_t *lines, size_t size) {
    uint8_t *chunk = malloc(size + 5 * (size / LARGEST_BLOCK + 1) + 10);
    uint8_t *end = (uint8_t *)memcpy(chunk, "IDAT\x78\x01", 6) + 6;
    uint32_t low = 1, high = 0;
    for (size_t start = 0; start < size; start += LARGEST_BLOCK) {
        size_t part = size - start < LARGEST_BLOCK ? size - start : LARGEST_BLOCK;
        uint8_t header[] = {start + part == size, part, part >> 8, ~part, ~part >> 8};
        memcpy(end, header, 5);
        end = (uint8_t *)memcpy(end + 5, lines + start, part) + part;
    }
    for (size_t i = 0; i < size; i++) {
        low = (low + lines[i]) % 65521;
        high = (high + low) % 65521;
    }
    put_chunk(file, chunk, big_endian(end, high << 16 | low) - chunk);
    free(chunk);
}

int main(int argc, char **argv) {
    FILE *file = argc == 3 ? fopen(argv[1], "w") : NULL;
    if (!file) return 1;
    int width = atoi(argv[2]), height = width / 2;
    size_t line_size = 1 + 3 * width;
    uint8_t *lines = calloc(height, line_size);
    sun = unit((Vector){-0.6, 0.8, -0.5});
#pragma omp parallel for schedule(dynamic)
    for (int row = 0; row < height; row++) {
        uint8_t *end = lines + row * line_size + 1;
        for (int column = 0; column < width; column++) {
            Vector colour = pixel(column, row, width, height);
            *end++ = level(colour.x);
            *end++ = level(colour.y);
            *end++ = level(colour.z);
        }
    }
    uint8_t header[17] = "IHDR........\x08\x02";
    big_endian(big_endian(header + 4, width), height);
    fputs("\x89PNG\r\n\x1A\n", file);
    put_chunk(file, header, sizeof header);
    put_pixels(file, lines, height * line_size);
    put_chunk(file, (const uint8_t *)"IEND", 4);
    free(lines);
    return fclose(file) != 0;
}
