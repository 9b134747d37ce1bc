// Breadth-first search and Dijkstra's algorithm on a random graph held as an array of structs.
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#define SEARCHES 10

typedef struct {
    size_t to;
    long weight;
} Edge;

typedef struct {
    Edge *edges;
    size_t degree, capacity;
    long distance;
} Node;

typedef struct {
    long distance;
    size_t node;
} Entry;

typedef struct {
    Entry *entries;
    size_t size, capacity;
} Heap;

static size_t random_below(uint64_t *state, size_t limit) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (*state >> 33) % limit;
}

static void add_edge(Node *node, Edge edge) {
    if (node->degree == node->capacity) {
        node->capacity = node->capacity ? 2 * node->capacity : 4;
        node->edges = realloc(node->edges, node->capacity * sizeof edge);
    }
    node->edges[node->degree++] = edge;
}

static bool is_before(Entry a, Entry b) {
    return a.distance < b.distance || (a.distance == b.distance && a.node < b.node);
}

static void heap_push(Heap *heap, Entry entry) {
    if (heap->size == heap->capacity) {
        heap->capacity = heap->capacity ? 2 * heap->capacity : 16;
        heap->entries = realloc(heap->entries, heap->capacity * sizeof entry);
    }
    size_t hole = heap->size++;
    while (hole > 0 && is_before(entry, heap->entries[(hole - 1) / 2])) {
        heap->entries[hole] = heap->entries[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    heap->entries[hole] = entry;
}

static Entry heap_pop(Heap *heap) {
    Entry *entries = heap->entries;
    Entry least = entries[0], last = entries[--heap->size];
    size_t hole = 0;
    for (size_t child = 1; child < heap->size; child = 2 * hole + 1) {
        if (child + 1 < heap->size && is_before(entries[child + 1], entries[child])) child++;
        if (!is_before(entries[child], last)) break;
        entries[hole] = entries[child];
        hole = child;
    }
    entries[hole] = last;
    return least;
}

static Node *random_graph(size_t n) {
    uint64_t state = 1;
    Node *nodes = calloc(n, sizeof *nodes);
    for (size_t from = 0; from < n; from++) {
        for (int i = 0; i < 3; i++) {
            size_t to = random_below(&state, n);
            long weight = random_below(&state, 100) + 1;
            add_edge(&nodes[from], (Edge){to, weight});
            add_edge(&nodes[to], (Edge){from, weight});
        }
    }
    return nodes;
}

static void reset(size_t n, Node *nodes, size_t start) {
    for (size_t i = 0; i < n; i++) nodes[i].distance = LONG_MAX;
    nodes[start].distance = 0;
}

static void breadth_first(size_t n, Node *nodes, size_t start) {
    reset(n, nodes, start);
    size_t *queue = malloc(n * sizeof *queue);
    size_t head = 0, tail = 0;
    queue[tail++] = start;
    while (head < tail) {
        const Node *from = &nodes[queue[head++]];
        for (size_t i = 0; i < from->degree; i++) {
            size_t to = from->edges[i].to;
            if (nodes[to].distance == LONG_MAX) {
                nodes[to].distance = from->distance + 1;
                queue[tail++] = to;
            }
        }
    }
    free(queue);
}

static void dijkstra(size_t n, Node *nodes, size_t start) {
    reset(n, nodes, start);
    Heap heap = {0};
    heap_push(&heap, (Entry){0, start});
    while (heap.size > 0) {
        Entry nearest = heap_pop(&heap);
        const Node *from = &nodes[nearest.node];
        if (nearest.distance > from->distance) continue;
        for (size_t i = 0; i < from->degree; i++) {
            Edge edge = from->edges[i];
            long through = nearest.distance + edge.weight;
            if (through < nodes[edge.to].distance) {
                nodes[edge.to].distance = through;
                heap_push(&heap, (Entry){through, edge.to});
            }
        }
    }
    free(heap.entries);
}

static long total_distance(size_t n, const Node *nodes) {
    long total = 0;
    for (size_t i = 0; i < n; i++) {
        if (nodes[i].distance != LONG_MAX) total += nodes[i].distance;
    }
    return total;
}

int main(int argc, char **argv) {
    size_t n = argc > 1 ? atol(argv[1]) : 1000;
    Node *nodes = random_graph(n);
    for (size_t search = 0; search < SEARCHES; search++) {
        size_t start = search * n / SEARCHES;
        breadth_first(n, nodes, start);
        long hops = total_distance(n, nodes);
        dijkstra(n, nodes, start);
        printf("from %zu: %ld hops, length %ld\n", start, hops, total_distance(n, nodes));
    }
    for (size_t i = 0; i < n; i++) free(nodes[i].edges);
    free(nodes);
}
