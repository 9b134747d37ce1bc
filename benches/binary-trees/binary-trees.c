// Builds, walks and frees many perfect binary trees.
#include <stdio.h>
#include <stdlib.h>

#define MIN_DEPTH 4

typedef struct Tree {
    struct Tree *left, *right;
} Tree;

// Freed nodes wait here, linked through `left`, for the next tree.
static _Thread_local Tree *spare;

static Tree *new_node(void) {
    Tree *node = spare;
    if (!node) return malloc(sizeof *node);
    spare = node->left;
    return node;
}

static Tree *build(int depth) {
    Tree *tree = new_node();
    tree->left = depth ? build(depth - 1) : NULL;
    tree->right = depth ? build(depth - 1) : NULL;
    return tree;
}

static long count(const Tree *tree) {
    long nodes = 1;
    if (tree->left) nodes += count(tree->left);
    if (tree->right) nodes += count(tree->right);
    return nodes;
}

static void destroy(Tree *tree) {
    if (tree->left) destroy(tree->left);
    if (tree->right) destroy(tree->right);
    tree->left = spare;
    spare = tree;
}

static long count_and_destroy(Tree *tree) {
    long nodes = count(tree);
    destroy(tree);
    return nodes;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 6;
    int deepest = n > MIN_DEPTH + 2 ? n : MIN_DEPTH + 2;
    long stretched = count_and_destroy(build(deepest + 1));
    printf("stretch tree of depth %d\t check: %ld\n", deepest + 1, stretched);
    Tree *long_lived = build(deepest);
    for (int depth = MIN_DEPTH; depth <= deepest; depth += 2) {
        long trees = 1L << (deepest - depth + MIN_DEPTH);
        long nodes = 0;
#pragma omp parallel for schedule(guided) reduction(+ : nodes)
        for (long i = 0; i < trees; i++) nodes += count_and_destroy(build(depth));
        printf("%ld\t trees of depth %d\t check: %ld\n", trees, depth, nodes);
    }
    printf("long lived tree of depth %d\t check: %ld\n", deepest, count_and_destroy(long_lived));
}
