/* A circuit run on many states at once. A row holds one node's value in each state, one state to a bit. */
#include <stddef.h>
#include <stdint.h>

#define FTQ_WORDS 16

/* Row `out` is the AND of two operands, each 2 * row + negated. Neither is row `out`. */
typedef struct { uint32_t left, right, out; } ftq_step;

#define ftq_lowest_bit(word) __builtin_ctzll(word)
#define ftq_count_bits(word) __builtin_popcountll(word)

/* Wider vectors where the processor has them. These are integers, so the result is the same. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
__attribute__((target_clones("avx2", "default")))
#endif
static void ftq_run(const ftq_step *steps, size_t count, uint64_t *rows) {
    for (const ftq_step *step = steps; step < steps + count; step++) {
        const uint64_t *left = rows + (size_t)(step->left >> 1) * FTQ_WORDS;
        const uint64_t *right = rows + (size_t)(step->right >> 1) * FTQ_WORDS;
        const uint64_t flip_left = -(uint64_t)(step->left & 1), flip_right = -(uint64_t)(step->right & 1);
        uint64_t *out = rows + (size_t)step->out * FTQ_WORDS;
#pragma GCC ivdep
        for (int i = 0; i < FTQ_WORDS; i++) out[i] = (left[i] ^ flip_left) & (right[i] ^ flip_right);
    }
}
