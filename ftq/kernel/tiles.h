/* The product of two small packed matrices: the inner loop of a tensor contraction. */
#include <stddef.h>

#define FTQ_PANEL 8

typedef double ftq_quad __attribute__((vector_size(32), aligned(8), may_alias));

/* `count` rows of one panel of the result. Inlined with a constant count, its sums stay in registers. */
static inline __attribute__((always_inline)) void ftq_rows(
    const double *a, const double *b, double *c, size_t m, size_t n, size_t k, const int count) {
    ftq_quad sums[4][2] = {{{0}}};
    for (size_t i = 0; i < k; i++, a += FTQ_PANEL, b += n)
        for (int row = 0; row < count; row++) {
            sums[row][0] += *(const ftq_quad *)a * b[row];
            sums[row][1] += *(const ftq_quad *)(a + 4) * b[row];
        }
    for (int row = 0; row < count; row++) {
        *(ftq_quad *)(c + row * m) = sums[row][0];
        *(ftq_quad *)(c + row * m + 4) = sums[row][1];
    }
}

/* c[n][m] = the sum over k of a[m / FTQ_PANEL][k][m % FTQ_PANEL] * b[k][n].
   Each sum is taken in the order of k, so the width of the processor's vectors changes no digit. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
__attribute__((target_clones("avx2", "default")))
#endif
static void ftq_multiply(const double *a, const double *b, double *c, size_t m, size_t n, size_t k) {
    for (size_t column = 0; column < m; column += FTQ_PANEL, a += FTQ_PANEL * k) {
        size_t row = 0;
        for (; row + 4 <= n; row += 4) ftq_rows(a, b + row, c + row * m + column, m, n, k, 4);
        for (; row < n; row++) ftq_rows(a, b + row, c + row * m + column, m, n, k, 1);
    }
}
